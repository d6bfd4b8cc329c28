"""The named constants, whose letters mean them only where a text says so."""

from __future__ import annotations

from typing import NamedTuple


class NamedConstant(NamedTuple):
    """`words` is a pattern that names it, and `value` a formula.

    Away from the words, a letter is the constant only in a formula with one of the functions in `company`.
    """

    value: str
    letters: tuple[str, ...]
    words: str
    company: str = ""


NAMED_CONSTANTS = (
    NamedConstant(
        "EulerGamma",
        ("gamma",),
        r"mascheroni|euler\S* (constant|konstante)|constante d.euler",
        "ln log exp harmonic gamma polygamma zeta Ei Ci expint",
    ),
    NamedConstant(
        "Catalan", ("G",), r"catalan\S* (constant|konstante)|constante de catalan", "ln log zeta atan"
    ),
    NamedConstant("(1 + sqrt(5))/2", ("varphi", "phi"), r"golden (ratio|mean|section|number)"),
)
