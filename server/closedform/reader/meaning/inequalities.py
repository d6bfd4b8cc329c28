"""Tells an inequality that the text asserts from one that is a range.

In "for x > 0 we have sin x < x" the first is a range and the second a claim. So is `3^7 > 2^11`.
"""

from __future__ import annotations

from closedform.core.tree import Call, Listing, Num, Pow, Relation, Sym, free_names, holds, letters, ungrouped
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item

_ORDER = frozenset({"<", "<=", ">", ">="})
_CONDITIONAL = (Cue.ATTACHES, Cue.SUPPOSE, Cue.DEFINE)


def claims_inequality(item: Item, cues: Cues) -> bool:
    """Whether it compares numbers, or two expressions in one letter as the point of its sentence."""
    node = item.node
    if not (isinstance(node, Relation) and _ORDER.issuperset(node.operators)) or holds(node, Listing):
        return False
    if not free_names(node):
        return not all(isinstance(side, Num) for side in node.sides)
    shared = free_names(node.sides[0]) & letters(node.sides[1:])
    if not (shared and holds(node, Call, Pow)) or all(isinstance(ungrouped(s), Sym) for s in node.sides):
        return False
    lead = item.lead.strip()
    if any(len(lead) in cues.ends(cue, lead) for cue in _CONDITIONAL):
        return False
    opens_display = item.formula.display and node.span == item.formula.parts[0].span
    is_quantified = cues.within(Cue.UNIVERSAL, item.around()) and item.mood is None and lead in ("", ",")
    return item.mood is Cue.CONCLUDE or is_quantified or (opens_display and item.mood is None)
