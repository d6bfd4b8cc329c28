"""How firmly the text stands behind a claim. In doubt, it does not."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from closedform.core.task import Claim, Stance
from closedform.core.tree import (
    Add,
    Call,
    Const,
    Div,
    Dots,
    Iterated,
    Matrix,
    Mul,
    Neg,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Relation,
    Sym,
    free_names,
    holds,
    letters,
    refs,
    terms_of,
)
from closedform.reader.meaning.cues import Cue, Cues, Environment
from closedform.reader.meaning.doubts import LONG_PARAGRAPH, Doubts
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.notation import is_ambiguous
from closedform.reader.meaning.shapes import INDEX_LETTERS, VARIABLE_LETTERS, is_closed, is_equation

_FIRMNESS = (Stance.DOUBTFUL, Stance.STATED, Stance.ASSERTED)
_LABEL = 5  # words, as in "The case n = 2."


def weakest(*stances: Stance) -> Stance:
    return min(stances, key=_FIRMNESS.index)


class _Assumption(NamedTuple):
    sentence: Sentence
    value: Node | None
    narrow: bool  # the letter has one value or a few, so that false formulas turn true


class Stances:
    def __init__(self, sentences: Sequence[Sentence], cues: Cues) -> None:
        self._cues = cues
        self._assumed: dict[str, _Assumption] = {}
        self.doubts = Doubts(sentences, cues)

    def assume(
        self, name: str, sentence: Sentence, value: Node | None = None, *, narrow: bool = True
    ) -> None:
        """Note that the letter is not free here, and its value if it has one."""
        self._assumed[name] = _Assumption(sentence, value, narrow)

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

    def of(self, claim: Claim, item: Item, *, inserted: bool, defined: bool) -> Stance:
        """`inserted` says that the claim follows a definition that it uses, with no word between.

        `defined` says that its left side is a constant with a definition.
        """
        sentence = item.sentence
        assumptions = list(self._assumptions(claim, sentence))
        narrowed = any(a.narrow for a in assumptions) or any(
            letters(claim.sides) & s.fixed for s in sentence.scope.chain
        )
        if narrowed or self.doubts.deny(item) or is_ambiguous(claim.sides):
            return Stance.DOUBTFUL
        if assumptions and not (_is_summed(claim) or isinstance(claim.sides[0], Ref)):
            return Stance.DOUBTFUL
        if _is_subtracted(claim, item) or any(holds(side, Matrix) for side in claim.sides):
            return Stance.DOUBTFUL
        if item.mood is Cue.SUPPOSE or self.doubts.touch(item):
            return Stance.STATED if self._outweighs_doubt(claim, item) else Stance.DOUBTFUL
        universal = bool(claim.conditions) or self._cues.within(Cue.UNIVERSAL, item.around())
        if not defined and _is_plain_algebra(claim) and not (universal and item.mood is not Cue.DEFINE):
            stands_out = item.formula.display or (item.mood is not Cue.DEFINE and self._is_cited(claim, item))
            balanced = letters(claim.sides[:1]) == letters(claim.sides[1:]) and stands_out
            return (
                Stance.STATED
                if balanced or len(claim.sides) > 2 or not letters(claim.sides)
                else Stance.DOUBTFUL
            )
        if not self._cues.known:
            return Stance.STATED if item.formula.display else Stance.DOUBTFUL
        if assumptions:
            return Stance.STATED
        theorem = sentence.scope.within(Environment.THEOREM)
        # "We obtain" also leads to equations to solve, and to estimates written with an equals sign.
        concluded = item.mood is Cue.CONCLUDE and (defined or not letters(claim.sides) or refs(*claim.sides))
        return Stance.ASSERTED if inserted or universal or theorem or concluded else Stance.STATED

    def disowns(self, claim: Claim, item: Item) -> bool:
        """Whether the claim may differ from an identity by one small edit, and be meant so."""
        loose = "to" in claim.operators  # on the way to a limit, n + 1 passes for n
        return loose or self.doubts.disown(item) or _is_subtracted(claim, item)

    def _is_cited(self, claim: Claim, item: Item) -> bool:
        """Whether a bit of algebra in the running text is meant for all values."""
        indexed = letters(claim.sides) <= set(INDEX_LETTERS)
        return _splits_fraction(claim) or (indexed and self._cues.within(Cue.KNOWN, item.lead.strip()))

    def _outweighs_doubt(self, claim: Claim, item: Item) -> bool:
        """Whether a formula that is supposed, wanted or hedged is an identity all the same."""
        if not letters(claim.sides) or all(map(is_closed, claim.sides)):
            return False
        if self.doubts.in_induction(item):
            return True
        if not _is_summed(claim) or refs(*claim.sides) or self.doubts.raised(item, Cue.SOUGHT):
            return False
        return item.mood is not Cue.SUPPOSE or _follows_the_hypothesis(item)

    def _assumptions(self, claim: Claim, here: Sentence) -> Iterator[_Assumption]:
        """Those on the claim's letters that are still in force."""
        series = any(holds(side, Order, Dots, Iterated) for side in claim.sides)
        names = letters(claim.sides)
        general = isinstance(claim.sides[0], Ref) and bool(letters(claim.sides[1:]))
        for name in names & self._assumed.keys():
            sentence, value, _ = assumption = self._assumed[name]
            if value == Num(0) and series and name in VARIABLE_LETTERS:
                continue  # the point of expansion
            earlier_index = name in INDEX_LETTERS and sentence is not here
            if (
                value
                and earlier_index
                and (general or free_names(value) - names or self.doubts.begins_step(here))
            ):
                continue  # a change of index or a trial value, which is over
            lasting = name not in INDEX_LETTERS or self._opens_case(sentence)
            reach = LONG_PARAGRAPH if here.shares_passage(sentence) and lasting else 1
            if here.number - sentence.number <= reach and sentence.scope in here.scope.chain:
                expanded = general or any(map(_is_expansion, claim.sides))
                formal = name in VARIABLE_LETTERS and sentence is not here and expanded
                divides = general and value is None and self._cues.within(Cue.POWER, sentence.words)
                yield assumption._replace(narrow=False) if formal or divides else assumption

    def _opens_case(self, sentence: Sentence) -> bool:
        words = sentence.words
        labels = len(words.split()) <= _LABEL and len(sentence.items) == 1
        return labels and self._cues.within(Cue.CASE, words) and not self._cues.within(Cue.BASE, words)


def _is_subtracted(claim: Claim, item: Item) -> bool:
    """Whether it is a row of a subtraction table."""
    return item.unintroduced and isinstance(claim.sides[0], Neg)


def _is_summed(claim: Claim) -> bool:
    return any(holds(side, Iterated, Dots) for side in claim.sides)


def _is_expansion(side: Node) -> bool:
    endless = isinstance(side, Add) and holds(side.terms[-1], Dots, Order)
    return endless or (isinstance(side, Iterated) and isinstance(side.upper, Const))


def _follows_the_hypothesis(item: Item) -> bool:
    """In "When |x| < 1, ..." and "If all is well, ..." the comma ends what is supposed."""
    start = max(end for end, _ in item.sentence.moods if end <= item.offset + 1)
    clause = re.match(r"([^,，、]*)[,，、]", item.sentence.words[start : item.offset])
    if clause is None:
        return False
    supposed = [other.node for other in item.sentence.items if start <= other.offset < start + clause.end()]
    ranges = all(isinstance(node, Relation) and not is_equation(node) for node in supposed)
    return ranges and (bool(supposed) or len(clause[1].split()) >= 3)


def _splits_fraction(claim: Claim) -> bool:
    """Whether it has the look of partial fractions."""
    whole, parts = claim.sides[0], [t.operand if isinstance(t, Neg) else t for t in terms_of(claim.sides[1])]
    fractions = all(isinstance(part, Div) and free_names(part.denominator) for part in (whole, *parts))
    return fractions and len(parts) > 1 and holds(whole, Mul, Pow)


def _is_plain_algebra(claim: Claim) -> bool:
    """Such an equation is more often one to solve than an identity."""
    if any(isinstance(side, Sym) for side in claim.sides):
        return True
    return all(is_closed(side) and not holds(side, Call) for side in claim.sides)
