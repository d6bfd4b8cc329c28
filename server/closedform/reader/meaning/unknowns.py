"""Picks the unknown for which an equation stands. In a system, each unknown gets one equation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from closedform.core.task import Equation
from closedform.core.tree import Iterated, Matrix, Ref, Relation, holds, letters, refs
from closedform.reader.meaning.cues import Cue
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.rules import CandidateRule, as_rule
from closedform.reader.meaning.shapes import INDEX_LETTERS, is_fixed

_REACH = 40  # items of a sentence that one system may span


def read_rule(
    equation: Equation, item: Item, *, headed: Collection[str], is_open: Callable[[Ref], bool], whole: bool
) -> CandidateRule | None:
    """`headed` names have a rule in this sentence already, and `is_open` ones await one."""
    patterns = {ref.name: ref for ref in refs(equation) if not is_fixed(ref)}
    if not patterns or holds(equation, Matrix):
        return None
    name = next(iter(patterns))
    waiting = [other for other, ref in patterns.items() if other not in headed and is_open(ref)]
    if waiting and not _keeps_left_side(equation, item, headed, waiting):
        name = waiting[0]
    discrete = all(ref.subscripts or letters(ref.args) <= set(INDEX_LETTERS) for ref in patterns.values())
    partners = any(other != name and (other in waiting or other in headed) for other in patterns)
    return as_rule(
        equation, name, whole=whole, coupled=discrete and partners and not holds(equation, Iterated)
    )


def _keeps_left_side(equation: Equation, item: Item, headed: Collection[str], waiting: Sequence[str]) -> bool:
    left = equation.lhs
    if not isinstance(left, Ref) or is_fixed(left):
        return False
    if left.name not in headed or len(left.args) > 1 or item.mood is Cue.CONCLUDE:
        return True
    position = item.position
    later = (
        i.node.sides[0]
        for i in item.sentence.items[position : position + _REACH]
        if isinstance(i.node, Relation)
    )
    return set(waiting) <= {side.name for side in later if isinstance(side, Ref) and not is_fixed(side)}
