"""Gives a relation that defines nothing its conditions and its stance."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from closedform.core.task import Claim, Kind, Stance
from closedform.core.tree import (
    Iterated,
    Limit,
    Listing,
    Node,
    Num,
    Ref,
    Relation,
    Sym,
    Unreadable,
    free_names,
    holds,
    letters,
    refs,
    walk,
)
from closedform.reader.meaning.bindings import Bindings, Draft
from closedform.reader.meaning.conditions import thins_out
from closedform.reader.meaning.cues import Cue
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.ranges import Ranges
from closedform.reader.meaning.rules import RuleForm
from closedform.reader.meaning.shapes import INDEX_LETTERS, is_closed, is_equation, is_fixed, unwrapped_list
from closedform.reader.meaning.stance import Stances, weakest

_DISTANT = 40  # sentences
_REMARKS = 3
_OPENING = 20  # characters that hold no more than a "Hence we get"


@dataclass(frozen=True, slots=True)
class Assertion:
    """A claim whose letters are still to be looked up."""

    claim: Claim
    item: Item


class Assertions:
    def __init__(self, bindings: Bindings, ranges: Ranges, stances: Stances) -> None:
        self.found: list[Assertion] = []
        self._bindings = bindings
        self._ranges = ranges
        self._stances = stances

    def add(self, relation: Relation, item: Item, firmest: Stance = Stance.ASSERTED) -> None:
        used = [draft for ref in refs(relation) if (draft := self._bindings.of(ref, item)) and draft.rules]
        trust = [self._trust(draft, item, relation) for draft in dict.fromkeys(used)]
        if Stance.DOUBTFUL in trust and len(relation.sides) > 2 and not refs(*relation.sides[1:]):
            # Whatever the name in front means here, the rest of the chain stands on its own.
            rest = replace(relation, sides=relation.sides[1:], operators=relation.operators[1:])
            self.add(rest, item, firmest)
            return
        claim = self._with_conditions(relation, item)
        first = claim.sides[0]
        worked_out = isinstance(first, Sym) and self._bindings.constant(first.name, item) is not None
        inserted = item.unintroduced and any(draft.last.number + 2 >= item.number for draft in used)
        stance = weakest(
            firmest,
            claim.stance,
            self._stances.of(claim, item, inserted=inserted, defined=worked_out),
            *trust,
            *(self._bearing_on(used, claim, item, inserted) if used else ()),
        )
        gives_formula = isinstance(first, Ref) and letters(claim.sides) and is_closed(claim.sides[-1])
        if used and gives_formula and stance is not Stance.DOUBTFUL:
            used[0].solved = True
        for draft in used:
            if draft.is_near(item) and item.number > draft.last.number:
                draft.last = item
        disowned = stance is Stance.DOUBTFUL and (
            claim.stance is Stance.DOUBTFUL
            or self._stances.disowns(claim, item)
            or (bool(used) and self._is_about_variant(item, used))
        )
        self.found.append(Assertion(replace(claim, stance=stance, disowned=disowned), item))

    def _with_conditions(self, relation: Relation, item: Item) -> Claim:
        """The relation as a claim with the ranges of its letters, and the firmest stance that those allow."""
        sides = tuple(map(unwrapped_list, relation.sides))
        names = letters(sides)
        listed = any(isinstance(side, Listing) for side in sides)
        found = self._ranges.own(item, names) if listed else self._ranges.in_force(item, names)
        known = [condition for condition in found if not _is_unknown_set(condition)]
        bound = {part.variable for part in walk(relation) if isinstance(part, Iterated)}
        stance = Stance.ASSERTED
        if ":=" in relation.operators or any(map(thins_out, self._ranges.own(item, bound - names))):
            stance = Stance.DOUBTFUL
        elif len(known) < len(found) or letters(known) - names - bound:
            stance = Stance.STATED
        operators = tuple("=" if operator == ":=" else operator for operator in relation.operators)
        conditions = tuple(condition for condition in known if free_names(condition) <= names)
        return Claim(sides, operators, conditions, stance, span=relation.span)

    def _bearing_on(self, used: list[Draft], claim: Claim, item: Item, inserted: bool) -> Iterator[Stance]:
        """The signs that the claim is not about the objects as they were defined."""
        if self._is_about_variant(item, used):
            yield Stance.DOUBTFUL
        if _is_criterion(claim) and not (item.mood is Cue.CONCLUDE and _shares_paragraph(item, used)):
            yield Stance.DOUBTFUL
        if inserted:
            return
        general = bool(letters(claim.sides))
        if item.mood is Cue.DEFINE:
            initial = not general and any(draft.form is RuleForm.IMPLICIT for draft in used)
            yield Stance.DOUBTFUL if initial else Stance.STATED
        listed = isinstance(claim.sides[-1], Listing)
        if general and isinstance(claim.sides[0], Ref) and not (claim.conditions or listed):
            yield self._as_restatement(claim, used[0], item)
            if _follows_remark(item, used[0]):
                yield Stance.STATED

    def _as_restatement(self, claim: Claim, draft: Draft, item: Item) -> Stance:
        """A second formula or a second recurrence under one name may be that of a second object."""
        alike = draft.form is RuleForm.IMPLICIT and draft.rules[0][0].lhs == claim.sides[0]
        recurrence = alike and any(ref.name == draft.name for ref in refs(claim.sides[1]))
        if draft.sentence is item.sentence or not (recurrence or draft.solved):
            return Stance.ASSERTED
        # A bare "Hence" leaves no room to turn to something else.
        turned = item.offset > _OPENING or (item.offset > 0 and item.mood is not Cue.CONCLUDE)
        turned |= item.sentence.scope.kind == "label" and item.sentence.scope is not draft.sentence.scope
        in_passing = turned and not item.formula.display and len(claim.sides) == 2
        return (
            Stance.DOUBTFUL if in_passing and not self._stances.doubts.in_induction(item) else Stance.STATED
        )

    def _is_about_variant(self, item: Item, used: list[Draft]) -> bool:
        """Whether the words turn from what was defined to something like it."""
        apart = all(draft.sentence is not item.sentence for draft in used)
        resolved = any(draft.solved for draft in used) and _sets_parameter(item)
        return apart and (resolved or self._stances.doubts.raised(item, Cue.VARIANT))

    def _trust(self, draft: Draft, item: Item, relation: Relation) -> Stance:
        """How sure it is that the letter still means this, and that this is one sequence or function."""
        differential = any(ref.order for rule, _ in draft.rules[:1] for ref in refs(rule))
        is_started = any(isinstance(value.lhs, Ref) for value, _ in draft.values)
        family = draft.lacks_values and not is_started and (draft.kind is Kind.SEQUENCE or differential)
        if family and draft.is_near(item) and _relates_terms(relation):
            return Stance.STATED
        if family or draft.tentative or draft.is_constant:
            return Stance.DOUBTFUL
        if item.number < draft.item.number and draft.form is RuleForm.CLOSED:
            return Stance.DOUBTFUL  # an exception to the formula: `a_0 = 3, and all other a_k = 0`
        if draft.is_near(item):
            # A formula that was itself a result may hold in its own case only.
            concluded = draft.form is RuleForm.CLOSED and draft.item.mood is Cue.CONCLUDE
            return Stance.STATED if concluded else Stance.ASSERTED
        distant = item.sentence.number - draft.last.sentence.number > _DISTANT
        return Stance.DOUBTFUL if distant and self._bindings.meanings(draft.name) > 2 else Stance.STATED


def _is_criterion(claim: Claim) -> bool:
    """Whether it gives a limit as 0 or 1, as the tests of convergence do of any sequence."""
    is_limit = isinstance(claim.sides[0], Limit) or "to" in claim.operators
    return is_limit and claim.sides[-1] in (Num(0), Num(1))


def _shares_paragraph(item: Item, used: list[Draft]) -> bool:
    return all(draft.last.sentence.paragraph == item.sentence.paragraph for draft in used)


def _follows_remark(item: Item, draft: Draft) -> bool:
    """Whether a sentence with no equation in it, which may have changed the problem, leads up to it."""
    sentence = draft.last.sentence
    if not 1 < item.sentence.number - sentence.number <= _REMARKS or sentence.following is None:
        return False
    return not any(isinstance(other.node, Relation) for other in sentence.following.items)


def _sets_parameter(item: Item) -> bool:
    """Whether its sentence gives a value to a letter that is no index."""
    nodes = (other.node for other in item.sentence.items if other.number < item.number)
    firsts = (node.sides[0] for node in nodes if isinstance(node, Relation) and is_equation(node))
    return any(isinstance(first, Sym) and first.name not in INDEX_LETTERS for first in firsts)


def _relates_terms(relation: Relation) -> bool:
    """Whether it reads `a_{2k} = a_0/k!` or `y(x) = a_0(1 + ...)`, as follows from a rule alone."""
    terms = (ref for ref in refs(relation) if ref is not relation.sides[0])
    return all(map(refs, relation.sides[:2])) and all(map(is_fixed, terms))


def _is_unknown_set(condition: Node) -> bool:
    """Most sets that only the author's macros name are sets of whole numbers."""
    return isinstance(condition, Relation) and condition.operators == ("in",) and holds(condition, Unreadable)
