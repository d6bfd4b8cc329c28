"""Accounts for every display, and every inline formula with a relation: what it is, or why it is unchecked.

`$n \\ge 2$` is "a condition on n", and `$f(n) \\le g(n)$` may be unread because "f is not defined here".
The step of reading that drops an item records its reason there, in `Item.reason`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from closedform.core.task import Definition
from closedform.core.tree import Relation, Span, Unreadable, holds
from closedform.core.walks import nodes_of
from closedform.reader.meaning.layout import Item
from closedform.reader.model import LocalAccount, LocalStatement, Role
from closedform.reader.source import Formula

_RELATION_SIGN = re.compile(r"[=<>≤≥≡≈]|\\(?:[lg]eq?(?:slant)?|equiv|approx|sim)(?![a-zA-Z])")


def accounts(
    formulas: Iterable[Formula], items: Iterable[Item], statements: Iterable[LocalStatement], text: str
) -> Iterator[LocalAccount]:
    parts: dict[Span, list[Item]] = defaultdict(list)
    ends: dict[Span, Span] = {}
    for item in items:
        parts[item.formula.span].append(item)
        ends |= dict.fromkeys(item.begun_in, item.formula.span)
    made: dict[Span, list[LocalStatement]] = defaultdict(list)
    for local in statements:
        for formula in local.statement.formulas:
            made[formula.span].append(local)
    for formula in formulas:
        if formula.display or _has_relation(formula, text) or any(map(_is_claim, made[formula.span])):
            spans = dict.fromkeys((formula.span, ends.get(formula.span, formula.span)))
            own = tuple(local for span in spans for local in made[span])
            role, reason = _role([item for span in spans for item in parts[span]], own)
            yield LocalAccount(formula.span, formula.display, role, reason, own)


def _has_relation(formula: Formula, text: str) -> bool:
    return any(
        isinstance(part, Relation) or (holds(part, Unreadable) and _RELATION_SIGN.search(text, *formula.body))
        for part in formula.parts
    )


def _is_claim(local: LocalStatement) -> bool:
    return not isinstance(local.statement.task.subject, Definition)


def _role(items: Sequence[Item], statements: Sequence[LocalStatement]) -> tuple[Role, str | None]:
    """A claim or a definition has a reason only if a part of its formula was left unread."""
    unreadable = (part.reason for item in items for part in nodes_of(Unreadable, item.node)[:1])
    gap = next(unreadable, None) or next((i.reason for i in items if i.role is Role.UNREAD), None)
    if any(map(_is_claim, statements)):
        return Role.CLAIM, gap
    if any(local.definition.name for local in statements):
        return Role.DEFINITION, gap
    if gap:
        return Role.UNREAD, gap
    if defining := [item for item in items if item.role is Role.DEFINITION]:
        return Role.DEFINITION, next((item.reason for item in defining if item.reason), None)
    if reason := next((item.reason for item in items if item.reason), None):
        return Role.OTHER, reason
    has_relation = any(isinstance(item.node, Relation) for item in items)
    return Role.OTHER, "it states nothing that can be tested" if has_relation else "it states no relation"
