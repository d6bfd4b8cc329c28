"""Words beside a rule that change what it defines, and that are not read: "if n is prime", "modulo 16"."""

from __future__ import annotations

from closedform.core.task import Kind
from closedform.core.tree import Iterated, Mul, Node, Num, Ref, Relation, Sym, free_names, holds, refs, walk
from closedform.reader.meaning.conditions import thins_out
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.ranges import Ranges
from closedform.reader.meaning.rules import CandidateRule, RuleForm, divides
from closedform.reader.meaning.shapes import is_equation, is_fixed

_IN_WORDS = "a condition of this rule is not understood"
_PRIME = "the prime may mark another quantity, and no derivative"
_NUMBERS = frozenset("abcdijklmn")  # letters that are seldom functions
_REACH = 24  # items
_NOT_NUMBERS = "this rule is not one of ordinary arithmetic"


def unread_rider(rule: CandidateRule, item: Item, ranges: Ranges, cues: Cues) -> str | None:
    """Why the rule, as read, is not what the text defines."""
    trail = item.trail.lstrip(", (")
    if rule.kind is not Kind.SEQUENCE:
        return _IN_WORDS if _is_piece(item, ranges, cues) else _PRIME if _renames(rule, item, cues) else None
    if cues.opens(Cue.RIDER, trail) or _is_thinned(rule, item, ranges):
        return _IN_WORDS
    items = item.sentence.items
    position = item.position
    following = items[position + 1] if position + 1 < len(items) else None
    if following and not divides(rule.equation, rule.name) and not ranges.states(following):
        if cues.opens(Cue.ONLY_IF, trail) and _is_about_terms(following.node, rule):
            return _IN_WORDS
        is_index = isinstance(following.node, Sym) and following.node.name in rule.variables
        is_tied = cues.opens(Cue.ONLY_IF, trail) or cues.opens(Cue.FOR, trail)
        if is_index and is_tied and cues.within(Cue.SPARSE, following.around(before=12, after=30)):
            return _IN_WORDS
    if rule.form is not RuleForm.IMPLICIT:
        return None
    if position and _is_parity_of_term(items[position - 1], rule, cues):
        return _IN_WORDS
    if cues.opens(Cue.OTHERWISE, trail) and not rule.equation.conditions:
        earlier = (other.node.sides[0] for other in items[:position] if isinstance(other.node, Relation))
        if rule.equation.lhs in earlier:
            return _IN_WORDS
    return _NOT_NUMBERS if _has_other_arithmetic(rule, item, cues) else None


def _is_piece(item: Item, ranges: Ranges, cues: Cues) -> bool:
    """Whether the sentence gives a function by several formulas, each for a range of its own."""

    def is_ranged(other: Item) -> bool:
        return ranges.owns(other) or cues.opens(Cue.OTHERWISE, other.trail.lstrip(", "))

    if not (isinstance(item.node, Relation) and is_ranged(item)):
        return False
    return any(
        other is not item and other.node.sides[0] == item.node.sides[0] and is_ranged(other)
        for other in item.sentence.items[:_REACH]
        if isinstance(other.node, Relation) and other.mood is item.mood and not holds(other.node, Iterated)
    )


def _renames(rule: CandidateRule, item: Item, cues: Cues) -> bool:
    """Whether it reads `n' = n - 1`, and nothing in its sentence points to a derivative."""
    match rule.equation.lhs:
        case Ref(name, (Sym(span=None),), 0, Num(1)):
            terms = refs(*(other.node for other in item.sentence.items[:_REACH]))
            if any(ref.name == name and is_fixed(ref) for ref in terms) or cues.warns(
                Cue.DERIVATIVE, item.around()
            ):
                return False
            primed = {ref.name for ref in terms if ref.order == Num(1)}
            return (
                name in _NUMBERS
                or "t" in primed
                or cues.within(Cue.RENAMING, item.around(before=60, after=30))
            )
    return False


def _is_thinned(rule: CandidateRule, item: Item, ranges: Ranges) -> bool:
    """Whether the words keep a sum to some of its terms."""
    if not holds(rule.equation, Iterated):
        return False
    bound = {part.variable for part in walk(rule.equation) if isinstance(part, Iterated)}
    return any(map(thins_out, ranges.own(item, bound - free_names(rule.equation))))


def _is_about_terms(node: Node, rule: CandidateRule) -> bool:
    """As `a_n > 0` is, and the `a_n` of "is even". That a term is not zero only keeps the rule defined."""
    if rule.form is not RuleForm.IMPLICIT or (isinstance(node, Relation) and node.operators == ("!=",)):
        return False
    own = {ref for ref in refs(node) if ref.name == rule.name and not is_fixed(ref)}
    return len(own) == 1 or (bool(own) and not is_equation(node))


def _is_parity_of_term(item: Item, rule: CandidateRule, cues: Cues) -> bool:
    is_term = isinstance(item.node, Ref) and item.node.name == rule.name and item.mood is Cue.SUPPOSE
    return is_term and (cues.opens(Cue.EVEN, item.trail) or cues.opens(Cue.ODD, item.trail))


def _has_other_arithmetic(rule: CandidateRule, item: Item, cues: Cues) -> bool:
    """That of a finite field, or the concatenation of words."""
    value = rule.equation.rhs
    if isinstance(value, Mul) and all(isinstance(factor, Ref) for factor in value.factors):
        return cues.within(Cue.WORDS, item.around())
    is_plain = free_names(rule.equation) <= set(rule.variables)
    return item.sentence.in_finite_ring and is_plain and not cues.within(Cue.COUNTED, item.around())
