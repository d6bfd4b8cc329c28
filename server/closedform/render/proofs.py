"""The proof of a claim as text to put after it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.analysis.facts import ProofStep, Result
from closedform.core import tree
from closedform.core.tree import Node, Ref, Span, refs
from closedform.core.walks import (
    renamed,
)
from closedform.reader.model import Statement
from closedform.reader.source import Language
from closedform.render.fixes import Edit
from closedform.render.insertions import names_in_text, parting
from closedform.render.notation import letters
from closedform.render.placement import Place, place_after
from closedform.render.view import verdict_of

_HEADINGS = {Language.LATEX: r"\emph{Proof.}", Language.MARKDOWN: "*Proof.*", Language.TYPST: "_Proof._"}


def proof_insertion(
    statement: Statement, results: Sequence[Result], text: str, language: Language
) -> Edit | None:
    """None unless the proof has formulas to show, and the claim stands where they can be displayed."""
    verdict = verdict_of(results)
    if verdict is None or not any(step.display for step in verdict.proof) or language not in _HEADINGS:
        return None
    if not statement.formulas or statement.formulas[-1].span.end > len(text):
        return None
    place = place_after(statement.formulas[-1], text, language)
    heading = _HEADINGS[language]
    if place.is_cramped or place.formula.is_argument or text[place.offset :].lstrip().startswith(heading):
        return None
    steps = _with_free_names(verdict.proof, statement, text)
    gap = "\n\n" if language is Language.MARKDOWN else "\n"
    body = "".join(
        _written(step, following, place, gap)
        for step, following in zip(steps, [*steps[1:], None], strict=True)
    )
    proof = place.indented("." * place.needs_stop + f"\n\n{heading} {body.rstrip()}")
    is_followed = bool(text[place.offset :].split("\n", 1)[0].strip())
    ending = place.indented("\n\n") if is_followed else parting(proof, place, text)
    return Edit("Insert proof", Span(place.offset, place.offset), proof + ending)


def _written(step: ProofStep, following: ProofStep | None, place: Place, gap: str) -> str:
    words = "".join(p if isinstance(p, str) else place.inline(place.source(p)) for p in step.words)
    if step.display is None:
        return words + "\n"
    goes_on = following is not None and str(following.words[0])[:1].islower()
    return words + gap + place.displayed(place.source(step.display) + "." * (not goes_on)) + gap


def _with_free_names(steps: Sequence[ProofStep], statement: Statement, text: str) -> list[ProofStep]:
    """The names that the proof brings in must not redefine any of the document."""
    task = statement.task
    own = {definition.name for definition in task.uses}
    nodes = [part for step in steps for part in (*step.words, step.display) if isinstance(part, Node)]
    new = dict.fromkeys(p.name for p in refs(*nodes) if p.name not in own)
    in_text = names_in_text(text)
    taken = in_text | letters(task.subject, *nodes) | set(new)
    names = {}
    for name in (name for name in new if name in in_text):
        names[name] = tree.fresh_name(taken, "UVWPQRT" if name.isupper() else "uvwyhg")
        taken.add(names[name])

    return [
        replace(
            step,
            words=tuple(part if isinstance(part, str) else renamed(part, Ref, names) for part in step.words),
            display=step.display and renamed(step.display, Ref, names),
        )
        for step in steps
    ]
