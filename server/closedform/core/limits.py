"""The sizes past which the product refuses to work, all well above real use."""

from __future__ import annotations

from dataclasses import dataclass

_OVER = " is over the limit of "


class LimitExceeded(Exception):
    """An input is larger than a stated limit. The message names the limit."""


def names_a_limit(message: str) -> bool:
    """For a refusal of which only the words were kept."""
    return _OVER in message


@dataclass(frozen=True)
class SizeLimit:
    subject: str
    most: int

    def check(self, size: float) -> None:
        if size > self.most:
            raise LimitExceeded(f"{self.subject}{_OVER}{self.most:,}")


FILE_SIZE = SizeLimit("the file's size in bytes", 20_000_000)
INCLUDED_FILES = SizeLimit("the number of included files", 2_000)
PROJECT_TEXT = SizeLimit("the text of other files that is searched for definitions", 1_000_000)
FORMULA_SIZE = SizeLimit("the formula's length in tokens", 100_000)
NESTING = SizeLimit("the depth of nesting", 60)
MACRO_SIZE = SizeLimit("the length of a macro's body", 5_000)
MACRO_EXPANSIONS = SizeLimit("the number of macro expansions in a formula", 5_000)
DIGITS = SizeLimit("the number of digits written in a number", 10_000)
EXPONENT = SizeLimit("the exponent", 1_000_000)
NUMBER_BITS = SizeLimit("the size of a number in bits", 20_000_000)
ORDER = SizeLimit("the order of the equation", 200)
DEGREE = SizeLimit("the degree of a polynomial", 5_000)
STEPS = SizeLimit("the number of steps of a recurrence", 100_000)
NESTED_ENTRIES = SizeLimit("the number of entries of a table with a nested rule", 25_000)
TERMS = SizeLimit("the number of terms", 1_000_000)
