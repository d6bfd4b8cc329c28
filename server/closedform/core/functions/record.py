"""The shape of what is known of a function. Formulas are text for `core.formula`, in its parameters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from closedform.core.formula import formula
from closedform.core.tree import Node, substitute

_MOST_ARGUMENTS = 32


@dataclass(frozen=True, kw_only=True)
class Singularities:
    """Where a function has no value or is not analytic. Each field may name more places, never fewer.

    The tangent has `poles=("cos(z)",)`, and the logarithm `poles=("z",), cuts=(("-oo", "0"),)`.
    """

    poles: tuple[str, ...] = ()  # The function may have no value where one of these is 0.
    gamma_poles: tuple[str, ...] = ()  # It may have none where one of these is 0, -1, -2, ...
    cuts: tuple[tuple[str, str], ...] = ()  # These segments lie in the plane of the last argument.
    kinks: tuple[str, ...] = ()  # It is analytic only on the real line, between the zeros of these.
    discrete: bool = False  # It jumps, or has values at whole numbers only.


ENTIRE = Singularities()


@dataclass(frozen=True)
class Function:
    """The record of a function that a `Call` can name, as in `Function("erf", "z", ENTIRE)`.

    In `parameters`, `base?` may be left out and `x*` stands for one or more arguments.
    `singularities` is None if they are unknown, and then no prover accepts the function.
    """

    name: str
    parameters: str
    singularities: Singularities | None

    @cached_property
    def arity(self) -> range:
        """The numbers of arguments that the function takes."""
        count = len(self.parameters.split())
        most = _MOST_ARGUMENTS if "*" in self.parameters else count
        return range(count - self.parameters.count("?"), most + 1)

    def at(self, text: str, args: tuple[Node, ...]) -> Node:
        """One of the record's formulas, with the arguments of a call in the place of the parameters."""
        names = (name.rstrip("?*") for name in self.parameters.split())
        return substitute(formula(text), dict(zip(names, args, strict=False)))
