"""Proper hypergeometric terms in any number of indices, such as 2^k binomial(n, k) / (n + 1).

The arguments are affine forms whose atoms are the positions of the indices, and whose constants may hold
parameters. Binomial coefficients follow Concrete Mathematics, section 5.1: they vanish for a negative
lower index. `reading` makes such a term from a formula, and `products` writes it as one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import combinations_with_replacement
from math import prod
from operator import mul
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from closedform.core.affine import Affine
from closedform.core.limits import TERMS
from closedform.solver.algebra.border import power, rising
from closedform.solver.algebra.fields import QQ, Element, as_integer
from closedform.solver.algebra.towers import as_function_of
from closedform.solver.errors import Unsupported

Argument = Any
"""What a factorial is taken of: an affine form, or a formula."""

GAMMA_FORMS: dict[str, Callable[..., list[tuple[Argument, int]]]] = {
    "gamma": lambda a: [(a, 1)],
    "factorial": lambda a: [(a + 1, 1)],
    "binomial": lambda a, k: [(a + 1, 1), (k + 1, -1), (a - k + 1, -1)],
    "rf": lambda a, k: [(a + k, 1), (a, -1)],
    "ff": lambda a, k: [(a + 1, 1), (a - k + 1, -1)],
}
"""Each function as Π Γ(argument)^sign."""

Namer = Callable[[str, Sequence[Element]], Element]
"""Gives a function's value that is no finite product, such as Γ(1/3), as a constant of a field."""


class GammaFactor(NamedTuple):
    """A power of `gamma`, `binomial` or `rf`. The last two keep values where their Gammas have poles."""

    name: str
    args: tuple[Affine[int], ...]
    exponent: int

    @staticmethod
    def of(name: str, args: Sequence[Affine[int]], exponent: int) -> GammaFactor:
        """The factor for any function of `GAMMA_FORMS`."""
        if name == "factorial":
            return GammaFactor("gamma", (args[0] + 1,), exponent)
        if name == "ff":
            return GammaFactor("rf", (args[0] - args[1] + 1, args[1]), exponent)
        return GammaFactor(name, tuple(args), exponent)


@dataclass(frozen=True)
class ProperTerm:
    """The product of the `rational` factors, the `powers` base^form and the Gamma `factors`.

    A rational factor is a power of a field element in which the `indices` are parameters. These factors
    are not cancelled against each other, so that n/n has no value at n = 0.
    """

    indices: tuple[Hashable, ...]
    rational: tuple[tuple[Element, int], ...] = ()
    powers: tuple[tuple[Element, Affine[int]], ...] = ()
    factors: tuple[GammaFactor, ...] = ()
    _values: dict[tuple[Element, ...], Element] = field(default_factory=dict, init=False, compare=False)

    def __mul__(self, other: ProperTerm) -> ProperTerm:
        return ProperTerm(
            self.indices,
            self.rational + other.rational,
            self.powers + other.powers,
            self.factors + other.factors,
        )

    @cached_property
    def gammas(self) -> list[tuple[Affine[int], int]]:
        """The arguments and exponents of the Gamma functions: n + 1, k + 1 and n - k + 1 for C(n, k)."""
        return [(z, sign * f.exponent) for f in self.factors for z, sign in GAMMA_FORMS[f.name](*f.args)]

    @property
    def factorials(self) -> Counter[Affine[int]]:
        """The exponent of each form's factorial."""
        counts: Counter[Affine[int]] = Counter()
        for argument, exponent in self.gammas:
            counts[argument - 1] += exponent
        return counts

    def quotient(self, point: Sequence[Element], step: Sequence[int]) -> tuple[Element, Element]:
        """Numerator and denominator of the formal term(point + step) / term(point).

        The point may hold parameters and polynomials. For C(n, k) and the step (0, 1) it is n - k, k + 1.
        """
        num = prod((power(base, form.change(step)) for base, form in self.powers), start=QQ.one)
        den = QQ.one
        for form, exponent in self.gammas:
            if count := form.change(step):
                line = form.at(point)
                run = reduce(mul, (line + i for i in range(min(count, 0), max(count, 0)))) ** abs(exponent)
                num, den = (num * run, den) if count * exponent > 0 else (num, den * run)
        for factor, exponent in self.rational:
            moved = [x + h for x, h in zip(point, step, strict=True)]
            above, below = (_at(factor, self.indices, p) ** abs(exponent) for p in (moved, point))
            num, den = (num * above, den * below) if exponent > 0 else (num * below, den * above)
        return num, den

    def value(self, point: Sequence[int], named: Namer) -> Element:
        """The exact value. It is zero where the Gamma factors have more zeros than poles."""
        calls = [(f.name, *[form.at(point) for form in f.args]) for f in self.factors]
        orders = [_order(*call) * f.exponent for call, f in zip(calls, self.factors, strict=True)]
        if sum(orders) > 0:
            return QQ.zero
        if any(orders):
            raise Unsupported("a term of the sum is not defined")
        value = prod((power(base, int(form.at(point))) for base, form in self.powers), start=QQ.one)
        for call, factor in zip(calls, self.factors, strict=True):
            if (known := self._values.get(call)) is None:
                known = self._values[call] = _value(call[0], call[1:], named)
            value *= known**factor.exponent
        return prod((power(_at(f, self.indices, point), e) for f, e in self.rational), start=value)


def _at(function: Element, indices: Sequence[Hashable], point: Sequence[Element]) -> Element:
    """A rational function with all its indices replaced at once."""
    if not indices:
        return function
    in_first = as_function_of(function, indices[0])
    num, den = (
        sum((_at(c, indices[1:], point[1:]) * point[0] ** i for i, c in enumerate(poly.coeffs())), QQ.zero)
        for poly in (in_first.num, in_first.den)
    )
    return num * power(den, -1)


def _order(name: str, a: Element, b: Element = None) -> int:
    """1 where the function vanishes, -1 where it has a pole, else 0."""
    x = as_integer(a)
    if name == "gamma":
        return -(x is not None and x <= 0)
    y = as_integer(b)
    if name == "binomial":
        y = as_integer(a - b) if y is None else y
        return int(y is not None and (y < 0 or (x is not None and 0 <= x < y)))
    return 0 if x is None or y is None else (x <= 0) - (x + y <= 0)


def _value(name: str, args: Sequence[Element], named: Namer) -> Element:
    a, count = args[0], as_integer(args[-1])
    if count is None:
        return named(name, args)
    TERMS.check(count)
    if name == "gamma":
        return fmpq(fmpz.fac_ui(count - 1))
    if name == "rf":
        return rising(a, count)
    if (top := as_integer(a)) is not None and top >= 0:
        return fmpq(fmpz.bin_uiui(top, count))
    return rising(a - count + 1, count) / fmpz.fac_ui(count)


def binomial_triples(
    factorials: Counter[Argument], key: Callable[[Argument], Any], signs: Sequence[int] = (1, -1)
) -> Iterator[tuple[Argument, Argument, Argument, int]]:
    """Each (a, b, c, sign) with a = b + c for which the factorials hold (a! / (b! c!))^sign.

    The factorials are given with their exponents, and 0! is always there. `key` puts b before c.
    """
    for sign in signs:
        below = sorted((b for b, exponent in factorials.items() if b and exponent * sign < 0), key=key)
        for b, c in combinations_with_replacement(below, 2):
            if (b != c or abs(factorials[b]) > 1) and (not (a := b + c) or factorials[a] * sign > 0):
                yield a, b, c, sign


def take_binomials(
    factorials: Counter[Argument], key: Callable[[Argument], Any], signs: Sequence[int] = (1, -1)
) -> list[tuple[Argument, Argument, int]]:
    """Removes binomial coefficients from the factorials, and returns (top, bottom, exponent) for each."""
    found = []
    while triple := next(binomial_triples(factorials, key, signs), None):
        a, b, c, sign = triple
        for argument, change in ((a, -sign if a else 0), (b, sign), (c, sign)):
            factorials[argument] += change
        found.append((a, b, sign))
    return found


def form_size(form: Affine[int]) -> tuple[object, ...]:
    """A key that puts forms in the later indices first: k before n - k."""
    first = min(form.multiples, default=0)
    slopes = [abs(form.slope(i)) for i in range(first, max(form.multiples, default=0) + 1)]
    return -first, slopes, abs(form.constant) if isinstance(form.constant, int | fmpq) else 0
