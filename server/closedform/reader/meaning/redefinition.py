"""Whether an equation about a letter that has a meaning adds to it, replaces it, or is a claim."""

from __future__ import annotations

from closedform.reader.meaning.bindings import Draft
from closedform.reader.meaning.cues import Cue
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.rules import Form, Rule, is_edge, is_partial
from closedform.reader.meaning.shapes import shift
from closedform.reader.model import Kind

_DERIVATION = 40  # sentences that may lie between a recurrence and its solution
_NEXT = 2


def is_concluded_from(item: Item, earlier: Item) -> bool:
    """Whether a word such as "then" leads from the earlier item to this one."""
    if item.mood is not Cue.CONCLUDE:
        return False
    if item.sentence is not earlier.sentence:
        return True
    return any(earlier.offset + 1 < end <= item.offset + 1 for end, _ in item.sentence.moods)


def extends(rule: Rule, item: Item, draft: Draft) -> bool:
    """Whether the rule is one more case or edge of the definition."""
    if not draft.rules or draft.kind is not Kind.SEQUENCE or is_concluded_from(item, draft.item):
        return False
    distance = item.sentence.number - draft.rules[-1][1].sentence.number
    new, old = rule.equation, [equation for equation, _ in draft.rules]
    if distance > _NEXT or any((new.lhs, new.conditions) == (e.lhs, e.conditions) for e in old):
        return False
    if is_edge(new):
        return draft.form is Form.IMPLICIT or all(map(is_partial, old))
    return all(map(is_partial, old)) and (is_partial(new) or distance == 0 or all(map(is_edge, old)))


def redefines(rule: Rule, item: Item, draft: Draft, *, has_values: bool, doubted: bool) -> bool:
    """`has_values` says that the rule comes with values, `doubted` that it is a guess or the like."""
    implicit = rule.form is Form.IMPLICIT
    if draft.standard:
        return rule.solved and _is_plain(rule) and (implicit or item.mood is not Cue.CONCLUDE)
    if not draft.rules or draft.form is Form.EXPANSION:
        return True
    near = draft.is_near(item)
    if doubted and near and not (implicit and (has_values or not draft.values)):
        return False
    if item.mood is Cue.DEFINE:
        return True
    if item.mood is Cue.SUPPOSE:
        return implicit or not near
    follows_on = item.unintroduced or item.mood is Cue.CONCLUDE
    if implicit and has_values:
        return not (near and follows_on and draft.form is not Form.IMPLICIT)
    if implicit:
        return _starts_afresh(rule, item, draft)
    if not _is_plain(rule):
        return False
    if rule.form is draft.form:
        return not (near and item.mood is Cue.CONCLUDE)
    return not (near or _is_late_solution(rule, item, draft))


def _is_plain(rule: Rule) -> bool:
    """Whether the left side is the general term, unlike that of `F_{2n} = ...`."""
    return all(shift(arg) is not None for arg in rule.pattern.args)


def _starts_afresh(rule: Rule, item: Item, draft: Draft) -> bool:
    """Of a recurrence that comes without values."""
    if draft.lacks_values and not draft.values:
        return not (item.mood is Cue.CONCLUDE and draft.is_near(item))
    if not (rule.solved and _is_plain(rule)):
        return False
    if item.mood is Cue.CONCLUDE or item.unintroduced or item.sentence.scope.unit:
        return not draft.is_near(item)
    return draft.form is Form.IMPLICIT or not draft.is_near(item)


def _is_late_solution(rule: Rule, item: Item, draft: Draft) -> bool:
    if draft.lacks_values or (draft.form is Form.CLOSED and rule.form is Form.BUILT):
        return False
    if item.sentence.number - draft.last.sentence.number > _DERIVATION:
        return False
    return item.mood is Cue.CONCLUDE or (item.formula.display and draft.form is not Form.CLOSED)
