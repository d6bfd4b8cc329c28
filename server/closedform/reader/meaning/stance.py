"""How firmly the text stands behind a claim. In doubt, it does not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from closedform.reader.meaning.cues import Cue, Cues, Environment
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import INDEX_LETTERS, holds, is_closed, letters
from closedform.reader.model import Claim, Stance
from closedform.reader.tree import Call, Dots, Iterated, Matrix, Order, Sym

_AFTERMATH = 3  # sentences for which a doubt or an assumption outlasts its paragraph
_LONG_PARAGRAPH = 8
_CLAUSE = 300  # characters on either side in which a word of doubt counts
_FIRMNESS = (Stance.DOUBTFUL, Stance.STATED, Stance.ASSERTED)


def weakest(*stances: Stance) -> Stance:
    return min(stances, key=_FIRMNESS.index)


class Stances:
    def __init__(self, sentences: Sequence[Sentence], cues: Cues) -> None:
        self._cues = cues
        self._assumed: dict[str, tuple[Sentence, bool]] = {}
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
        if sentence.number in self._overcast or any(
            s.role is Environment.FALSE for s in sentence.scope.chain
        ):
            return True
        return self._cues.within(
            Cue.DOUBT, sentence.words[max(0, item.offset - _CLAUSE) : item.offset + _CLAUSE]
        )

    def assume(self, names: Iterable[str], sentence: Sentence, *, origin: bool = False) -> None:
        """Note that the letters are not free here. `origin` is for `x = 0`, where series are expanded."""
        self._assumed.update(dict.fromkeys(names, (sentence, origin)))

    def of(self, claim: Claim, item: Item, *, inserted: bool) -> Stance:
        """`inserted` says that the claim follows a definition that it uses, with no word between."""
        sentence = item.sentence
        if self.doubts(item) or item.mood is Cue.SUPPOSE or self._rests_on_assumption(claim, sentence):
            return Stance.DOUBTFUL
        if any(holds(side, Matrix) for side in claim.sides):
            return Stance.DOUBTFUL
        universal = bool(claim.conditions) or self._cues.within(
            Cue.UNIVERSAL, sentence.words[max(0, item.offset - _CLAUSE) : item.offset + _CLAUSE]
        )
        if _is_plain_algebra(claim) and not (universal and item.mood is not Cue.DEFINE):
            balanced = letters(claim.sides[:1]) == letters(claim.sides[1:]) and item.formula.display
            return (
                Stance.STATED
                if balanced or len(claim.sides) > 2 or not letters(claim.sides)
                else Stance.DOUBTFUL
            )
        if not self._cues.known:
            return Stance.STATED if item.formula.display else Stance.DOUBTFUL
        theorem = any(scope.role is Environment.THEOREM for scope in sentence.scope.chain)
        firm = inserted or universal or theorem or item.mood is Cue.CONCLUDE
        return Stance.ASSERTED if firm else Stance.STATED

    def _rests_on_assumption(self, claim: Claim, here: Sentence) -> bool:
        series = any(holds(side, Order, Dots, Iterated) for side in claim.sides)
        for name in letters(claim.sides) & self._assumed.keys():
            sentence, origin = self._assumed[name]
            distance = here.number - sentence.number
            reach = _LONG_PARAGRAPH if here.shares_passage(sentence) and name not in INDEX_LETTERS else 1
            if distance <= reach and sentence.scope in here.scope.chain and not (origin and series):
                return True
        return False


def _is_plain_algebra(claim: Claim) -> bool:
    """Such an equation is more often one to solve than an identity."""
    if any(isinstance(side, Sym) for side in claim.sides):
        return True
    return all(is_closed(side) and not holds(side, Call) for side in claim.sides)
