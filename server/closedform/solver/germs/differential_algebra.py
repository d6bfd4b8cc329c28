"""An algebra over K(x), closed under differentiation, in which holonomic formulas have coordinates.

Its basis is the products of radicals, of transcendental generators (logarithms, integrals, solutions
of linear equations) and of one exponential. Only true relations are used, so a dependency among
coordinates is an identity of functions. Radicals of distinct irreducible polynomials are independent,
and so are exponentials whose quotient is not algebraic (Risch's structure theorem).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple

from flint import fmpq

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import QQ, Element, field_of
from closedform.solver.algebra.linear import first_dependency
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported

_MOST_STEPS = 400


class NotHolonomic(Unsupported):
    """The formula is not built by the rules under which holonomic functions are closed."""

    def __init__(self, reason: str, subject: str = "formula") -> None:
        super().__init__(f"no linear differential equation was found: the {subject} {reason}")


@dataclass(eq=False)
class Radical:
    """Stands for base^e with 0 < e < 1. `slope` is base'/base."""

    base: Combination
    slope: Combination
    is_positive: bool


@dataclass(eq=False)
class Transcendental:
    """Stands for whole powers of a function with this derivative. A logarithm knows its argument."""

    derivative: Combination
    argument: Radical | None = None


@dataclass(eq=False)
class Exponential:
    """exp(exponent). `slope` is the exponent's derivative."""

    exponent: Combination
    slope: Combination


class GeneratorProduct(NamedTuple):
    powers: frozenset[tuple[Radical | Transcendental, Fraction | int]] = frozenset()
    exponential: Exponential | None = None

    @property
    def is_algebraic(self) -> bool:
        return self.exponential is None and all(isinstance(g, Radical) for g, _ in self.powers)


UNIT = GeneratorProduct()


class Combination:
    """A linear combination of monomials over K(x)."""

    __slots__ = ("algebra", "terms")

    def __init__(
        self, algebra: Algebra, terms: Iterable[tuple[GeneratorProduct, RationalFunction]] = ()
    ) -> None:
        collected: dict[GeneratorProduct, RationalFunction] = {}
        for monomial, c in terms:
            collected[monomial] = collected[monomial] + c if monomial in collected else c
        DEGREE.check(len(collected))
        self.algebra = algebra
        self.terms = {monomial: c for monomial, c in collected.items() if c}

    @property
    def is_algebraic(self) -> bool:
        return all(monomial.is_algebraic for monomial in self.terms)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Combination) and self.terms == other.terms

    def __add__(self, other: Combination) -> Combination:
        return Combination(self.algebra, [*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> Combination:
        return Combination(self.algebra, ((monomial, -c) for monomial, c in self.terms.items()))

    def __sub__(self, other: Combination) -> Combination:
        return self + -other

    def scaled(self, factor: RationalFunction | Poly | Element) -> Combination:
        return Combination(self.algebra, ((monomial, c * factor) for monomial, c in self.terms.items()))

    def __mul__(self, other: Combination) -> Combination:
        terms = []
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                product = a * b
                for monomial, c in self.algebra.product(left, right).terms.items():
                    terms.append((monomial, product if c is _ONE else product * c))
        return Combination(self.algebra, terms)

    def __pow__(self, exponent: int) -> Combination:
        if exponent < 0:
            return self.inverse() ** -exponent
        if self.terms.keys() == {UNIT}:
            return self.algebra.rational(self.terms[UNIT] ** exponent)
        if exponent < 2:
            return self if exponent else self.algebra.one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def derivative(self) -> Combination:
        terms = [(monomial, c.derivative()) for monomial, c in self.terms.items()]
        for monomial, c in self.terms.items():
            terms += [(m, c * d) for m, d in self.algebra.derivative(monomial).terms.items()]
        return Combination(self.algebra, terms)

    def derivatives(self) -> Iterator[Combination]:
        current = self
        while True:
            yield current
            current = current.derivative()

    def without_exponential(self) -> tuple[Combination, Combination]:
        """(a, w) with an algebraic a, if this is a·exp(w). Only those have holonomic reciprocals."""
        if not self:
            raise Unsupported("the formula divides by zero")
        exponential, *others = {monomial.exponential for monomial in self.terms}
        rest = Combination(self.algebra, ((GeneratorProduct(m.powers), c) for m, c in self.terms.items()))
        if others or not rest.is_algebraic:
            raise NotHolonomic("takes a reciprocal, root or logarithm of a transcendental function")
        return rest, exponential.exponent if exponential else self.algebra.zero

    def inverse(self) -> Combination:
        """By the minimal polynomial."""
        algebra = self.algebra
        if self.terms.keys() == {UNIT}:
            return algebra.rational(1 / self.terms[UNIT])
        rest, exponent = self.without_exponential()
        if exponent:
            return rest.inverse() * algebra.exponential(-exponent)
        relation = first_dependency(p.terms for p in accumulate(repeat(self), mul, initial=algebra.one))
        if not relation or not relation[0]:
            raise Unsupported("the formula divides by a sum of radicals that may vanish")
        cofactor = reduce(lambda total, c: total * self + algebra.rational(c), relation[:0:-1], algebra.zero)
        return cofactor.scaled(-1 / RationalFunction(relation[0]))


_ONE = RationalFunction.of(1)


class Algebra:
    """The generators met so far, and their multiplication table.

    `exp_of_constant` gives exp(c) for a combination with derivative 0, or None if c is not known.
    """

    def __init__(self, exp_of_constant: Callable[[Combination], Combination | None]) -> None:
        self.zero, self.one = Combination(self), self.monomial(UNIT)
        self._exp_of_constant = exp_of_constant
        self._radicals: list[Radical] = []
        self._exponentials: list[Exponential] = []
        self._logarithms: dict[Radical, Transcendental] = {}
        self.product, self.derivative = cache(self._product), cache(self._derivative)

    def rational(self, value: RationalFunction | Poly | Element) -> Combination:
        return Combination(self, [(UNIT, RationalFunction.of(value))])

    def monomial(self, monomial: GeneratorProduct) -> Combination:
        return Combination(self, [(monomial, _ONE)])

    def generator(self, generator: Transcendental) -> Combination:
        return self.monomial(GeneratorProduct(frozenset([(generator, 1)])))

    def radical(self, base: Combination, is_positive: bool = False) -> Radical:
        """The generator of the principal powers of an algebraic function."""
        for known in self._radicals:
            if known.base == base:
                return known
        slope = base.derivative()
        self._radicals.append(Radical(base, slope and slope * base.inverse(), is_positive))
        return self._radicals[-1]

    def power(self, radical: Radical, exponent: Fraction | int) -> Combination:
        whole, rest = divmod(exponent, 1)
        root = self.monomial(GeneratorProduct(frozenset([(radical, rest)]))) if rest else self.one
        return root * radical.base**whole if whole else root

    def logarithm(self, radical: Radical) -> Combination:
        return self.generator(self._logarithms.setdefault(radical, Transcendental(radical.slope, radical)))

    def exponential(self, exponent: Combination) -> Combination:
        """For an exponent free of rational multiples of logarithms, which belong to radicals."""
        if not exponent:
            return self.one
        slope = exponent.derivative()
        if not slope.is_algebraic:
            raise NotHolonomic("takes an exponential or a sine of a transcendental function")
        if not slope and (value := self._exp_of_constant(exponent)):
            return value
        alike = [known for known in self._exponentials if known.slope == slope]
        for known in sorted(alike, key=lambda known: known.exponent != exponent):
            if factor := self._exp_of_constant(exponent - known.exponent):
                return Combination(
                    self, ((GeneratorProduct(m.powers, known), c) for m, c in factor.terms.items())
                )
        self._exponentials.append(Exponential(exponent, slope))
        return self.monomial(GeneratorProduct(exponential=self._exponentials[-1]))

    def _product(self, left: GeneratorProduct, right: GeneratorProduct) -> Combination:
        powers, carried = dict(left.powers), []
        for generator, exponent in right.powers:
            powers[generator] = powers.get(generator, 0) + exponent
            if isinstance(generator, Radical) and powers[generator] >= 1:
                powers[generator] -= 1
                carried.append(generator.base)
        exponential = left.exponential or right.exponential
        if left.exponential and right.exponential:
            carried.append(self.exponential(left.exponential.exponent + right.exponential.exponent))
            exponential = None
        kept = GeneratorProduct(frozenset(item for item in powers.items() if item[1]), exponential)
        return reduce(mul, carried, self.monomial(kept))

    def _derivative(self, monomial: GeneratorProduct) -> Combination:
        slope, total = monomial.exponential.slope if monomial.exponential else self.zero, self.zero
        for generator, exponent in monomial.powers:
            if isinstance(generator, Radical):
                slope += generator.slope.scaled(_ONE * exponent.numerator / exponent.denominator)
            else:
                lower = {**dict(monomial.powers), generator: exponent - 1}
                rest = monomial._replace(powers=frozenset(item for item in lower.items() if item[1]))
                total += self.monomial(rest) * generator.derivative.scaled(exponent)
        return total + slope * self.monomial(monomial)


class _Ordering:
    """Orders exponentials as products require: by a linear form in the coordinates of their exponents."""

    def __init__(self) -> None:
        self._weights: dict[GeneratorProduct, tuple[int, Element]] = {}

    def height(self, exponential: Exponential | None) -> fmpq:
        total = QQ.zero
        for monomial, c in exponential.exponent.terms.items() if exponential else ():
            value = c(fmpq(1013, 65537))
            # The first value is the unit, so that multiples of π or of a parameter have heights too.
            weight, unit = self._weights.setdefault(monomial, (1009 ** len(self._weights), value))
            total += weight * field_of(value / unit).rational_part(value / unit)
        return total

    def heights(self, u: Combination) -> list[fmpq]:
        return [self.height(monomial.exponential) for monomial in u.terms]

    def leading(self, u: Combination) -> Combination:
        top = max((monomial.exponential for monomial in u.terms), key=self.height)
        return Combination(u.algebra, (term for term in u.terms.items() if term[0].exponential is top))


def exact_quotient(dividend: Combination, divisor: Combination) -> Combination:
    """Long division of sums of exponentials, as in sin(3x)/sin(x) = 1 + 2 cos(2x)."""
    ordering, quotient = _Ordering(), dividend.algebra.zero
    reciprocal = ordering.leading(divisor).inverse()
    lowest = min(ordering.heights(dividend), default=0) - min(ordering.heights(divisor))
    for _ in range(_MOST_STEPS):
        if not dividend:
            return quotient
        step = ordering.leading(dividend) * reciprocal
        if min(ordering.heights(step)) < lowest:
            break
        quotient, dividend = quotient + step, dividend - step * divisor
    raise NotHolonomic("divides by a transcendental function")
