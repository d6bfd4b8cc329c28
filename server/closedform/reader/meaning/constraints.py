"""Letters that are not free for a while: after "let n = 2", "p is prime" or "where a + b = 1"."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from closedform.core.evidence import Signal
from closedform.core.task import Claim
from closedform.core.tree import (
    Add,
    Call,
    Const,
    Div,
    Dots,
    Iterated,
    Node,
    Num,
    Order,
    Ref,
    Relation,
    free_names,
    holds,
    letters,
)
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.passages import LONG_PARAGRAPH, Passages
from closedform.reader.meaning.shapes import INDEX_LETTERS, VARIABLE_LETTERS, is_closed, is_equation

_MEMORY = 15  # For so many sentences an author may go on using the value of a letter.
_LABEL = 5  # A label such as "The case n = 2." has at most so many words.


class _Constraint(NamedTuple):
    sentence: Sentence
    value: Node | None
    narrow: bool  # The letter has one value or a few, so that false formulas turn true.


class Constraints:
    def __init__(self, passages: Passages, cues: Cues) -> None:
        self._cues = cues
        self._passages = passages
        self._assumed: dict[str, _Constraint] = {}

    def assume(
        self, name: str, sentence: Sentence, value: Node | None = None, *, narrow: bool = True
    ) -> None:
        """Note that the letter is not free here, and its value if it has one."""
        self._assumed[name] = _Constraint(sentence, value, narrow)

    def note_equation(self, relation: Relation, item: Item) -> None:
        """An equation such as `a + b = 1` or `r^2 = r + 1` may be a constraint on its letters."""
        if not (is_equation(relation) and is_closed(relation)) or len(relation.sides) > 2:
            return
        lopsided = free_names(relation.sides[0]) != free_names(relation.sides[1])
        posed = item.mood in (Cue.DEFINE, Cue.SUPPOSE)
        polynomial = not holds(relation, Div, Call)
        if (posed and (lopsided or polynomial)) or (lopsided and polynomial and not item.formula.display):
            for name in free_names(relation):
                self.assume(name, item.sentence, narrow=len(free_names(relation)) == 1)

    def signals(self, claim: Claim, item: Item) -> Iterator[Signal]:
        for sentence, _, narrow in self._in_force(claim, item.sentence):
            place = sentence.items[0].span if sentence.items else item.span
            yield Signal("letter_fixed" if narrow else "letter_constrained", place)
        earlier = (self._assumed[name] for name in letters(claim.sides) & self._assumed.keys())
        if any(each.value and item.sentence.number - each.sentence.number <= _MEMORY for each in earlier):
            yield Signal("letter_assigned", item.span)
        if any(letters(claim.sides) & scope.fixed for scope in item.sentence.scope.chain):
            yield Signal("letter_fixed", item.span)

    def _in_force(self, claim: Claim, here: Sentence) -> Iterator[_Constraint]:
        """The constraints on the letters of the claim that still hold in the sentence."""
        series = any(holds(side, Order, Dots, Iterated) for side in claim.sides)
        given = letters(c.sides[0] for c in claim.conditions if isinstance(c, Relation) and is_equation(c))
        names = letters(claim.sides) - given  # A claim is tested at a value that is among its conditions.
        general = isinstance(claim.sides[0], Ref) and bool(letters(claim.sides[1:]))
        for name in sorted(names & self._assumed.keys()):
            sentence, value, _ = constraint = self._assumed[name]
            if value == Num(0) and series and name in VARIABLE_LETTERS:
                continue  # the point of expansion
            earlier_index = name in INDEX_LETTERS and sentence is not here
            if (
                value
                and earlier_index
                and (general or free_names(value) - names or self._passages.begins_step(here))
            ):
                continue  # a change of index or a trial value, which is over
            lasting = name not in INDEX_LETTERS or self._opens_case(sentence)
            reach = LONG_PARAGRAPH if here.shares_passage(sentence) and lasting else 1
            if here.number - sentence.number <= reach and sentence.scope in here.scope.chain:
                expanded = general or any(map(_is_expansion, claim.sides))
                formal = name in VARIABLE_LETTERS and sentence is not here and expanded
                divides = general and value is None and self._cues.within(Cue.POWER, sentence.words)
                yield constraint._replace(narrow=False) if formal or divides else constraint

    def _opens_case(self, sentence: Sentence) -> bool:
        words = sentence.words
        labels = len(words.split()) <= _LABEL and len(sentence.items) == 1
        return labels and self._cues.within(Cue.CASE, words) and not self._cues.within(Cue.BASE, words)


def _is_expansion(side: Node) -> bool:
    endless = isinstance(side, Add) and holds(side.terms[-1], Dots, Order)
    return endless or (isinstance(side, Iterated) and isinstance(side.upper, Const))
