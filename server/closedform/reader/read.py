"""Reads a text into what it says: definitions and claims, each with the definitions it uses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from closedform.reader.markup.scan import scan
from closedform.reader.meaning.cues import Cues
from closedform.reader.meaning.directives import problems_in
from closedform.reader.meaning.families import simplify_families
from closedform.reader.meaning.layout import Item, sentences
from closedform.reader.meaning.letters import resolve_letters
from closedform.reader.meaning.linker import Linker
from closedform.reader.meaning.sorter import Sorter
from closedform.reader.meaning.survey import holds
from closedform.reader.model import Document, Options, Problem
from closedform.reader.source import Directive, Formula, Language, Prose
from closedform.reader.tree import Unreadable, walk

_DEFAULTS = Options()


def read(text: str, language: Language, options: Options = _DEFAULTS) -> Document:
    blocks = scan(text, language)
    cues = Cues(block.text for block in blocks if isinstance(block, Prose))
    passage = sentences(blocks, text, cues)
    items = [item for sentence in passage for item in sentence.items]
    resolve_letters(passage)
    hidden = simplify_families(items)
    found = Sorter(passage, cues, standalone=language is Language.PLAIN)
    linker = Linker(found.bindings, hidden, options)
    statements = [s for draft in (*found.bindings.drafts, *found.bare) if (s := linker.definition(draft))]
    statements += (
        statement for assertion in found.assertions.found for statement in linker.claims(assertion)
    )
    problems = (
        *_not_understood(items),
        *linker.problems(),
        *problems_in(b for b in blocks if isinstance(b, Directive)),
    )
    return Document(
        language,
        tuple(block for block in blocks if isinstance(block, Formula)),
        tuple(sorted(statements, key=lambda statement: statement.span)),
        tuple(linker.mentions(items)),
        tuple(sorted(problems, key=lambda problem: problem.span)),
    )


def _not_understood(items: Iterable[Item]) -> Iterator[Problem]:
    for item in items:
        if holds(item.node, Unreadable):
            part = next(node for node in walk(item.node) if isinstance(node, Unreadable))
            yield Problem(part.span or item.span, "not-understood", part.reason)
