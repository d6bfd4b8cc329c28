"""Reads a text into what it says: definitions and claims, each with the definitions it uses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from closedform.core.limits import names_a_limit
from closedform.core.task import Claim, Options
from closedform.core.tree import Span, Unreadable, walk
from closedform.reader.indices import with_paired_indices
from closedform.reader.markup.scan import scan
from closedform.reader.meaning.directives import problems_in, with_settled_readings
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.linker import Linker
from closedform.reader.meaning.survey import holds
from closedform.reader.model import Document, Problem, Statement
from closedform.reader.project import Project
from closedform.reader.relatives import with_relatives
from closedform.reader.silence import covers, disjoint, silenced
from closedform.reader.source import Directive, Formula, Language
from closedform.reader.splicing import Splice, splice
from closedform.reader.understanding import understand

_DEFAULTS = Options()


def read(
    text: str, language: Language, options: Options = _DEFAULTS, project: Project | None = None
) -> Document:
    """Without a `project`, inclusions are not followed."""
    whole = splice(text, language, project) if project else Splice(text, scan(text, language))
    blocks = with_settled_readings(with_paired_indices(whole.blocks))
    items, hidden, found, unnamed = understand(blocks, whole.text, standalone=language is Language.PLAIN)
    linker = Linker(found.bindings, hidden, unnamed, options)
    statements = [s for draft in (*found.bindings.drafts, *found.bare) if (s := linker.definition(draft))]
    statements += (
        whole.hedged(claim) for assertion in found.assertions.found for claim in linker.claims(assertion)
    )
    statements.sort(key=lambda statement: statement.span)
    paired = dict(zip(map(id, statements), with_relatives(statements), strict=True))
    mentions = [
        replace(m, definition=paired.get(id(m.definition), m.definition)) for m in linker.mentions(items)
    ]
    statements = list(paired.values())

    own = [block for block in blocks if block.span.start < len(text)]
    formulas = tuple(block for block in own if isinstance(block, Formula))
    directives = [block for block in own if isinstance(block, Directive)]
    quiet, idle = silenced(directives, formulas, text)
    problems = (*_not_understood(items), *linker.problems(), *problems_in(directives), *idle)
    return Document(
        language,
        formulas,
        tuple(s for s in statements if s.span.start <= len(text) and not _is_waived(s, quiet)),
        tuple(mention for mention in mentions if mention.span.start <= len(text)),
        tuple(sorted((p for p in problems if p.span.start <= len(text)), key=lambda problem: problem.span)),
        tuple(disjoint([*quiet, *linker.unsure])),
        tuple(whole.annexes.values()),
        tuple(s for s in statements if s.span.start > len(text) and not isinstance(s.task.subject, Claim)),
    )


def _is_waived(statement: Statement, quiet: list[Span]) -> bool:
    return isinstance(statement.task.subject, Claim) and covers(quiet, statement.formulas[-1].span.start)


def _not_understood(items: Iterable[Item]) -> Iterator[Problem]:
    for item in items:
        if holds(item.node, Unreadable):
            part = next(node for node in walk(item.node) if isinstance(node, Unreadable))
            code = "limit" if names_a_limit(part.reason) else "not-understood"
            yield Problem(part.span or item.span, code, part.reason)
