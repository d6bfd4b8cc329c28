"""Definitions while they are being gathered, and which of them a letter means at a place."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from closedform.core.task import Equation, Kind
from closedform.core.tree import Call, Const, Iterated, Ref
from closedform.reader.meaning.cues import Environment
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.matrices import Matrices
from closedform.reader.meaning.rules import Form, is_edge, values_needed
from closedform.reader.meaning.shapes import VARIABLE_LETTERS
from closedform.reader.meaning.survey import free_names, holds, letters

_LOOK_BACK = 40  # meanings of one letter; an older one is taken to be forgotten
_NEAR = 2  # sentences
_PRIVATE = (Environment.EXAMPLE, Environment.SEQUEL, Environment.FALSE)


@dataclass(eq=False, slots=True)
class Draft:
    """One meaning of a letter. Without rules it is only described in words, or else `standard`."""

    name: str
    item: Item  # where its main rule stands
    kind: Kind | None = None
    form: Form | None = None
    variables: tuple[str, ...] = ()
    arity: int | None = None
    subscripts: int = 0
    rules: list[tuple[Equation, Item]] = field(default_factory=list)
    values: list[tuple[Equation, Item]] = field(default_factory=list)
    standard: str | None = None  # a name in `reader.functions`
    last: Item = field(init=False)  # the latest equation about it
    withdrawn: bool = False
    tentative: bool = False  # a guess
    obstacle: str | None = None  # why its rules do not say all that the text does

    def __post_init__(self) -> None:
        self.last = self.item

    @property
    def sentence(self) -> Sentence:
        return self.item.sentence

    @property
    def lacks_values(self) -> bool:
        if self.form is not Form.IMPLICIT or any(is_edge(rule) for rule, _ in self.rules):
            return False
        return len(self.values) < values_needed(self.name, [rule for rule, _ in self.rules])

    @property
    def is_constant(self) -> bool:
        """Whether it reads `a_k = 0`, which is more often said of some k than of all."""
        if self.form is not Form.CLOSED or self.kind is Kind.CONSTANT or len(self.rules) != 1:
            return False
        return not free_names(self.rules[0][0].rhs) & set(self.variables)

    def fits(self, ref: Ref) -> bool:
        """`a_n` and `a(n)` are one sequence, but `a(x)` is not that sequence."""
        if self.kind is Kind.CONSTANT or self.arity not in (None, len(ref.args)):
            return False
        if self.kind is Kind.FUNCTION:
            return ref.subscripts == self.subscripts
        continuous = ref.order is not None or bool(letters(ref.args) & set(VARIABLE_LETTERS))
        return not (self.subscripts and not ref.subscripts and continuous)

    def is_near(self, item: Item) -> bool:
        """Whether the text at the item is still speaking of it."""
        here, there = item.sentence, self.last.sentence
        if here.scope.section is not there.scope.section:
            return False
        return here.shares_passage(there) or here.number - there.number <= _NEAR

    def is_visible(self, item: Item) -> bool:
        """Examples, proofs and items keep their letters. Theorems and sections do not."""
        here = item.sentence
        for scope in self.sentence.scope.chain:
            if scope in here.scope.chain:
                return True
            if scope.kind == "item":
                after_list = here.scope.kind != "item" and here.number - self.last.sentence.number <= _NEAR
                if not after_list:
                    return False
            elif scope.kind == "label" or scope.role in _PRIVATE:
                return False
        return True


class Bindings:
    def __init__(self, matrices: Matrices) -> None:
        self.matrices = matrices
        self.drafts: list[Draft] = []
        self._by_name: dict[str, list[Draft]] = defaultdict(list)

    def add(self, draft: Draft) -> Draft:
        self.drafts.append(draft)
        self._by_name[draft.name].append(draft)
        return draft

    def meanings(self, name: str) -> int:
        """How many definitions the letter has had lately."""
        return sum(bool(draft.rules) for draft in self._by_name.get(name, [])[-_LOOK_BACK:])

    def latest(self, name: str) -> Draft | None:
        """The letter's latest meaning, visible or not."""
        return next((d for d in self._by_name.get(name, [])[:-_LOOK_BACK:-1] if not d.withdrawn), None)

    def of(self, ref: Ref, item: Item) -> Draft | None:
        return self.find(ref.name, item, lambda draft: draft.fits(ref))

    def constant(self, name: str, item: Item) -> Draft | None:
        """A letter keeps a plain number for one passage, a surd for its section, and in Greek for good."""
        draft = self.find(name, item, lambda draft: draft.kind in (Kind.CONSTANT, None))
        if draft is None or not draft.rules:
            return None
        remembered = (
            name.isalpha() and len(name) > 1
        ) or draft.sentence.scope.section is item.sentence.scope.section
        notable = remembered and holds(draft.rules[0][0], Call, Const, Iterated)
        return draft if notable or draft.is_near(item) else None

    def find(self, name: str, item: Item, wanted: Callable[[Draft], bool]) -> Draft | None:
        """The meaning given in the item's sentence, else the latest before it, else one right after."""
        drafts = self._by_name.get(name)
        if not drafts:
            return None
        here = item.sentence
        end = bisect_right(drafts, here.number, key=lambda draft: draft.sentence.number)
        usable = (
            d for d in reversed(drafts[max(0, end - _LOOK_BACK) : end]) if not d.withdrawn and wanted(d)
        )
        same: list[Draft] = []
        for draft in usable:
            if draft.sentence is here:
                same.append(draft)
            elif same:
                break
            elif draft.is_constant and not here.shares_passage(draft.sentence):
                continue
            elif draft.is_visible(item):
                return draft
        if same:
            return min(same, key=lambda d: (d.item.number > item.number, abs(d.item.number - item.number)))
        for draft in drafts[end : end + _NEAR]:
            follows = draft.sentence.number == here.number + 1 and draft.sentence.shares_passage(here)
            if follows and not draft.withdrawn and wanted(draft):
                return draft
        return None
