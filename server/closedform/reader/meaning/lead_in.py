"""Lays a section out in sentences, under the headings and after the last words of the text before it.

Those words, the lead-in, come without their formulas. They let a cue such as "by induction" or a heading
such as "Common mistakes" bear on the formulas of the next section.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.tree import Span
from closedform.reader.meaning.context import Note, SectionContext
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Sentence, SentenceCutter, TextScope
from closedform.reader.meaning.wording import moods_in
from closedform.reader.source import Block, Boundary

_OVER_HEADING, _OVER_PARAGRAPH = 3, 25  # sentences, as far as any doubt reaches
_LASTING = (Cue.DIFFERENCE, Cue.FORWARD, Cue.BACKWARD, Cue.VECTOR_CALCULUS)  # up to the next heading


def lay_out(
    blocks: Sequence[Block], text: str, goes_on: bool, cues: Cues, context: SectionContext
) -> tuple[list[Sentence], list[TextScope]]:
    """The sentences, with the lead-in first, and the section's own headings."""
    level = blocks[0].level if blocks and isinstance(blocks[0], Boundary) else 0
    for outer, name, fixed in context.earlier(("headings", level)) or ():
        context.scope = TextScope("heading", context.scope, name, outer, fixed=fixed)
    lead_in = [
        Sentence(number, -2 - number, context.scope_of(note), words, tags=tags, in_finite_ring=in_ring)
        for number, note in enumerate(context.earlier("lead-in") or ())
        for words, tags, in_ring in [note.value]
    ]
    context.first = len(lead_in)
    cutter = SentenceCutter(text, context.scope, lead_in, context.earlier("directives") or ())
    for block in blocks:
        cutter.add(block)
    for sentence in cutter.sentences:
        if sentence.items or (sentence.number < context.first and "§" in sentence.words):
            sentence.moods = moods_in(sentence.words, cues)
    context.leave("directives", tuple(replace(d, span=Span(0, 0)) for d in cutter.directives))
    _leave_headings(cutter.scope, context)
    context.leave("lead-in", _last_words(cutter.sentences, cutter.scope, goes_on, cues))
    return cutter.sentences, cutter.headings


def _leave_headings(scope: TextScope, context: SectionContext) -> None:
    """A section that opens with a heading depends on the outer headings only, and not on their titles."""
    chain = [heading for heading in reversed(scope.chain) if heading.kind == "heading"]
    context.leave(("headings", 0), tuple((h.level, h.name, h.fixed) for h in chain))
    for level in range(1, 8):
        context.leave(("headings", level), tuple((h.level, "", h.fixed) for h in chain if h.level < level))


def _last_words(
    sentences: Sequence[Sentence], scope: TextScope, goes_on: bool, cues: Cues
) -> tuple[Note, ...]:
    kept = list(sentences[-(_OVER_PARAGRAPH if goes_on else _OVER_HEADING) :])
    if goes_on:
        latest = {
            (s.is_title, cues.named(s.words), *(cues.warns(cue, s.words) for cue in _LASTING)): s
            for s in sentences[:-_OVER_PARAGRAPH]
            if s.scope.section is scope.section
        }
        kept[:0] = sorted((s for said, s in latest.items() if any(said)), key=lambda s: s.number)
    return tuple(
        Note(
            (s.words, s.tags, s.in_finite_ring),
            0,
            s.scope.section.level if s.scope.section in scope.chain else None,
            s.scope is not s.scope.section,
        )
        for s in kept
    )
