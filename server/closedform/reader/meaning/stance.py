"""How firmly the text stands behind a claim. In doubt, it does not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from closedform.reader.meaning.cues import Cue, Cues, Environment
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import INDEX_LETTERS, VARIABLE_LETTERS, is_closed, is_equation
from closedform.reader.meaning.survey import free_names, holds, letters
from closedform.reader.model import Claim, Stance
from closedform.reader.tree import (
    Call,
    Div,
    Dots,
    Iterated,
    Matrix,
    Neg,
    Node,
    Num,
    Order,
    Ref,
    Relation,
    Sym,
)

_AFTERMATH = 3  # sentences for which a doubt or an assumption outlasts its paragraph
_LONG_PARAGRAPH = 8
_FIRMNESS = (Stance.DOUBTFUL, Stance.STATED, Stance.ASSERTED)


def weakest(*stances: Stance) -> Stance:
    return min(stances, key=_FIRMNESS.index)


class Stances:
    def __init__(self, sentences: Sequence[Sentence], cues: Cues) -> None:
        self._cues = cues
        self._assumed: dict[str, tuple[Sentence, Node | None]] = {}
        self._overcast: set[int] = set()
        for sentence in sentences:
            if cues.within(Cue.LASTING_DOUBT, sentence.words):
                self._overcast.update(self._reach(sentence, sentences))

    @staticmethod
    def _reach(source: Sentence, sentences: Sequence[Sentence]) -> Iterable[int]:
        """The sentences of the source's paragraph and lists, and the next few of its section."""
        for other in sentences[max(0, source.number - 1) : source.number + 5 * _LONG_PARAGRAPH]:
            distance = other.number - source.number
            same = other.paragraph == source.paragraph
            if (same and (distance <= _LONG_PARAGRAPH or other.scope.kind == "item")) or (
                0 < distance <= _AFTERMATH and source.scope in other.scope.chain
            ):
                yield other.number

    def doubts(self, item: Item) -> bool:
        """Whether the words say that the item need not be an identity."""
        sentence = item.sentence
        if sentence.number in self._overcast or sentence.scope.within(Environment.FALSE):
            return True
        return any(self._cues.within(cue, item.around()) for cue in (Cue.DOUBT, Cue.TRIAL))

    def assume(self, name: str, sentence: Sentence, value: Node | None = None) -> None:
        """Note that the letter is not free here, and its value if it has one."""
        self._assumed[name] = (sentence, value)

    def note_equation(self, relation: Relation, item: Item) -> None:
        """An equation such as `a + b = 1` or `r^2 = r + 1` may be a constraint on its letters."""
        if not (is_equation(relation) and is_closed(relation)) or len(relation.sides) > 2:
            return
        lopsided = free_names(relation.sides[0]) != free_names(relation.sides[1])
        posed = item.mood in (Cue.DEFINE, Cue.SUPPOSE)
        polynomial = not holds(relation, Div, Call)
        if (posed and (lopsided or polynomial)) or (lopsided and polynomial and not item.formula.display):
            for name in free_names(relation):
                self.assume(name, item.sentence)

    def of(self, claim: Claim, item: Item, *, inserted: bool, defined: bool) -> Stance:
        """`inserted` says that the claim follows a definition that it uses, with no word between.

        `defined` says that its left side is a constant with a definition.
        """
        sentence = item.sentence
        if self.doubts(item) or item.mood is Cue.SUPPOSE or self._rests_on_assumption(claim, sentence):
            return Stance.DOUBTFUL
        subtracted = item.unintroduced and isinstance(claim.sides[0], Neg)  # a row of a subtraction table
        if subtracted or any(holds(side, Matrix) for side in claim.sides):
            return Stance.DOUBTFUL
        universal = bool(claim.conditions) or self._cues.within(Cue.UNIVERSAL, item.around())
        if not defined and _is_plain_algebra(claim) and not (universal and item.mood is not Cue.DEFINE):
            balanced = letters(claim.sides[:1]) == letters(claim.sides[1:]) and item.formula.display
            return (
                Stance.STATED
                if balanced or len(claim.sides) > 2 or not letters(claim.sides)
                else Stance.DOUBTFUL
            )
        if not self._cues.known:
            return Stance.STATED if item.formula.display else Stance.DOUBTFUL
        theorem = sentence.scope.within(Environment.THEOREM)
        firm = inserted or universal or theorem or item.mood is Cue.CONCLUDE
        return Stance.ASSERTED if firm else Stance.STATED

    def _rests_on_assumption(self, claim: Claim, here: Sentence) -> bool:
        series = any(holds(side, Order, Dots, Iterated) for side in claim.sides)
        names = letters(claim.sides)
        general = isinstance(claim.sides[0], Ref) and bool(letters(claim.sides[1:]))
        for name in names & self._assumed.keys():
            sentence, value = self._assumed[name]
            if value == Num(0) and series and name in VARIABLE_LETTERS:
                continue  # the point of expansion
            if (
                value
                and name in INDEX_LETTERS
                and sentence is not here
                and (general or free_names(value) - names)
            ):
                continue  # a change of index or a trial value, which is over
            reach = _LONG_PARAGRAPH if here.shares_passage(sentence) and name not in INDEX_LETTERS else 1
            if here.number - sentence.number <= reach and sentence.scope in here.scope.chain:
                return True
        return False


def _is_plain_algebra(claim: Claim) -> bool:
    """Such an equation is more often one to solve than an identity."""
    if any(isinstance(side, Sym) for side in claim.sides):
        return True
    return all(is_closed(side) and not holds(side, Call) for side in claim.sides)
