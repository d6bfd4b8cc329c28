"""Letters that stand for matrices or operators. A formula with one of them is not about numbers."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict

from closedform.core.tree import Matrix, Relation, Sym, Unreadable, factors_of
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item
from closedform.reader.syntax.commands import OF_MATRICES

_RECENT = 12  # sentences
_NAME = 60  # characters


class Matrices:
    """Items are noted in order."""

    def __init__(self, cues: Cues, context: SectionContext) -> None:
        self._context = context
        self._cues = cues
        self._places: dict[str, list[Item]] = defaultdict(list)

    def note(self, item: Item) -> None:
        node = item.node
        letter = node.sides[0] if isinstance(node, Relation) else node
        if isinstance(letter, Sym) and letter.name[0].isupper() and self._is_matrix(item):
            self._places[letter.name].append(item)
            self._context.leave(("matrix", letter.name), True, item.sentence)

    def _is_matrix(self, item: Item) -> bool:
        match item.node:
            case Relation((_, Unreadable(reason)), ("in",)):
                return reason == OF_MATRICES
            case Relation((_, value, *_), ("=" | ":=", *_)):
                return isinstance(factors_of(value)[-1], Matrix)
            case Sym():
                return self._cues.within(Cue.MATRIX, item.lead[-_NAME:] + "§") or self._cues.opens(
                    Cue.IS_MATRIX, item.around(before=0, after=_NAME)
                )
        return False

    def has(self, name: str, item: Item) -> bool:
        """Whether the text has said so lately, or does in the next sentence."""
        places = self._places.get(name, ())
        end = bisect_right(places, item.sentence.number + 1, key=lambda place: place.sentence.number)
        earlier = self._context.recall(("matrix", name)) if not end and name[0].isupper() else None
        if not (end or earlier):
            return False
        here, there = item.sentence, earlier[1] if earlier else places[end - 1].sentence
        recent = here.scope.section is there.scope.section and here.number - there.number <= _RECENT
        return recent or here.shares_passage(there)
