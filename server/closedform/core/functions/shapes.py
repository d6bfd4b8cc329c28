"""The shapes in which functions are written with a letter, as the records state them in `written`.

In "P_{n}^{(a,b)}(z)" the letter has one subscript, two superscripts in brackets and one argument. A number
in a slot must stand there, as in "H_{nu}^{(1)}(z)", and "psi(z) n=0" fixes a parameter that has no slot.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from closedform.core.functions import FUNCTIONS
from closedform.core.functions.record import Function
from closedform.core.tree import Call, Node, Num

_SHAPE = re.compile(r"([A-Za-z]+)(?:_\{(.*?)\})?(?:\^\{(\()?(.*?)\)?\})?(?:\((.*)\))?(?: (\w+)=(\d+))?")


class LetterOutline(NamedTuple):
    """A letter with the numbers of its subscripts, superscripts and arguments."""

    letter: str
    lower: int
    upper: int
    arguments: int
    is_bracketed: bool = False  # The superscripts stand in brackets.


@dataclass(frozen=True)
class WrittenShape:
    name: str  # of the function
    outline: LetterOutline
    slots: tuple[str, ...]  # the subscripts, superscripts and arguments, in this order
    fixed: tuple[tuple[str, int], ...]

    @property
    def function(self) -> Function:
        return FUNCTIONS[self.name]

    def call(self, parts: tuple[Node, ...]) -> Call | None:
        """The function at what stands in the slots, unless another number stands where one is fixed."""
        values = {name: Num(value) for name, value in self.fixed} | dict(zip(self.slots, parts, strict=True))
        if any(slot.isdigit() and part != Num(int(slot)) for slot, part in values.items()):
            return None
        return Call(self.name, tuple(values[name] for name in self.function.names if name in values))


def _shape(name: str, text: str) -> WrittenShape:
    found = _SHAPE.fullmatch(text)
    assert found, text
    lower, upper, arguments = (found[i].split(",") if found[i] else [] for i in (2, 4, 5))
    outline = LetterOutline(found[1], len(lower), len(upper), len(arguments), bool(found[3]))
    fixed = ((found[6], int(found[7])),) if found[6] else ()
    return WrittenShape(name, outline, (*lower, *upper, *arguments), fixed)


SHAPES = {name: tuple(_shape(name, text) for text in f.written) for name, f in FUNCTIONS.items() if f.written}
