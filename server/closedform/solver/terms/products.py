"""A hypergeometric term as a textbook writes it: powers, factorials, binomials, rising factorials.

Each class of shifted factors of the ratio is one Gamma function. Gauss's multiplication formula joins
those at rational points into factorials (mn + s)!, and offsets are then moved to swallow as much of
the rational part as they can. The constant comes last, from one value.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from math import factorial, gcd, prod

import sympy as sp
from flint import fmpq

from closedform.solver.algebra.dispersion import shift_class
from closedform.solver.algebra.fields import QQ, Element, as_rational, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import lowered, radical_roots
from closedform.solver.holonomic.sequence import past_roots
from closedform.solver.terms.factorials import has_parametric_gamma, with_factorials
from closedform.solver.terms.hypergeometric import HypergeometricTerm, factor_counts, telescoped

_LONG_RUN = 5  # this many consecutive linear factors are written as one rising factorial


@dataclass(frozen=True)
class _Factorial:
    """(slope·n + offset)!, to the power `sign`."""

    slope: int
    offset: int
    sign: int

    def ratio_factors(self) -> list[Poly]:
        return [QQ.x + fmpq(self.offset + i + 1, self.slope) for i in range(self.slope)]

    def moves(self, start: int) -> list[tuple[_Factorial, Poly, int]]:
        """Neighbours, each with the factor and exponent that the rational part gains."""
        up = replace(self, offset=self.offset + 1), QQ.x + fmpq(self.offset + 1, self.slope), -self.sign
        down = replace(self, offset=self.offset - 1), QQ.x + fmpq(self.offset, self.slope), self.sign
        return [up, down] if self.slope * start + self.offset > 0 else [up]

    def value(self, n: int) -> Element:
        return fmpq(factorial(self.slope * n + self.offset)) ** self.sign

    def argument(self, n: sp.Expr) -> sp.Expr:
        return self.slope * n + self.offset


@dataclass(frozen=True)
class _Rising:
    """Π_{k=0}^{n-1} factor(k), to the power `sign`; the factor has no integer root."""

    factor: Poly
    sign: int

    def ratio_factors(self) -> list[Poly]:
        return [self.factor]

    def moves(self, start: int) -> list[tuple[_Rising, Poly, int]]:
        below = self.factor.shift(-1)
        return [
            (replace(self, factor=self.factor.shift()), self.factor, -self.sign),
            (replace(self, factor=below), below, self.sign),
        ]

    def value(self, n: int) -> Element:
        value = prod((self.factor(k) for k in range(min(n, 0), max(n, 0))), start=QQ.one)
        return value ** (self.sign if n >= 0 else -self.sign)

    def formula(self, n: sp.Expr) -> sp.Expr:
        if (roots := radical_roots(self.factor)) is not None:
            return sp.Mul(*(sp.rf(sp.expand(-root), n, evaluate=False) for root in roots)) ** self.sign
        k = sp.Dummy("k")
        return sp.Product(self.factor.to_sympy(k), (k, 0, n - 1)) ** self.sign


_Piece = _Factorial | _Rising


def term_formula(term: HypergeometricTerm, n: sp.Expr) -> sp.Expr:
    """A formula in n that gives the term at every n ≥ term.start."""
    if not term.coefficient:
        return sp.S.Zero
    field = term.kernel.field.join(term.coefficient.field)
    ratio = factor_counts(term.kernel.over(field))
    pieces = _pieces(ratio, term.start)
    base = term.kernel.num.leading
    for piece in pieces:
        for factor in piece.ratio_factors():
            ratio[factor] -= piece.sign
        if isinstance(piece, _Factorial):
            base /= fmpq(piece.slope**piece.slope) ** piece.sign
    rational = telescoped(ratio)
    assert rational is not None
    rational.update(factor_counts(term.coefficient.over(field)))
    pieces = _settled(pieces, rational, term.start)
    binomials, pieces = _binomials(pieces, rational, term.start)

    index = past_roots(term.coefficient.num, term.start)
    known = prod((piece.value(index) for group in (*binomials, pieces) for piece in group), start=base**index)
    constant = term(index) / prod((f(index) ** e for f, e in rational.items() if e), start=known)
    scale, rational_factors = _rational_formula(rational, n)
    has_gammas = has_parametric_gamma(to_sympy(constant))
    base, product_factors = (
        (base, _plain_formulas(pieces, n)) if has_gammas else _piece_formulas(pieces, base, n)
    )
    formula = sp.Mul(
        *_exponential(lowered(constant * scale), lowered(base), n),
        *rational_factors,
        *product_factors,
        *(sp.binomial(a.argument(n), b.argument(n), evaluate=False) ** a.sign for a, b, _ in binomials),
    )
    return with_factorials(formula, n) if has_gammas else formula


def _pieces(ratio: Counter[Poly], start: int) -> list[_Piece]:
    totals: Counter[Poly] = Counter()
    members: dict[Poly, Poly] = {}
    for factor, exponent in ratio.items():
        representative = shift_class(factor)[0]
        totals[representative] += exponent
        members.setdefault(representative, factor)
    points = {q: f for f in totals if f.degree == 1 and (q := as_rational(f[0])) is not None}
    pieces: list[_Piece] = []
    for m in range(max((int(q.q) for q in points if q.q <= 4 * len(points) + 2), default=1), 0, -1):
        classes = [QQ.x + fmpq(j, m) for j in range(m)]
        primitive = [f for j, f in enumerate(classes) if gcd(j, m) == 1]
        for sign in (1, -1):
            while all(sign * totals[f] > 0 for f in primitive):
                pieces.append(_Factorial(m, max(0, -m * start), sign))
                totals.subtract(dict.fromkeys(classes, sign))
    for representative, total in totals.items():
        factor = members.get(representative, representative)
        pieces += [_Rising(factor, 1 if total > 0 else -1)] * abs(total)
    return pieces


def _settled(pieces: list[_Piece], rational: Counter[Poly], start: int) -> list[_Piece]:
    """Move offsets while that cancels a factor of the rational part."""
    pieces, moved = list(pieces), True
    while moved:
        moved = False
        for i, piece in enumerate(pieces):
            for neighbour, factor, change in piece.moves(start):
                if rational[factor] * change < 0:
                    rational[factor] += change
                    pieces[i], moved = neighbour, True
                    break
    return pieces


def _binomials(
    pieces: list[_Piece], rational: Counter[Poly], start: int
) -> tuple[list[tuple[_Factorial, _Factorial, _Factorial]], list[_Piece]]:
    """Triples a! / (b! c!) with a = b + c, where need be at the price of a linear factor; and the rest."""
    rest, found = list(pieces), []
    for top in sorted((p for p in pieces if isinstance(p, _Factorial)), key=lambda p: -p.slope):
        others = [p for p in rest if isinstance(p, _Factorial) and p.sign == -top.sign]
        pairs = [
            (b, c) for i, b in enumerate(others) for c in others[i + 1 :] if b.slope + c.slope == top.slope
        ]
        if top not in rest or not pairs:
            continue
        pair = min(pairs, key=lambda bc: abs(top.offset - bc[0].offset - bc[1].offset))
        triple = [top, *sorted(pair, key=lambda p: (p.slope, p.offset))]
        adjusted = _balanced(triple, rational, start)
        if adjusted is not None:
            found.append((adjusted[0], adjusted[1], adjusted[2]))
            for piece in triple:
                rest.remove(piece)
    return found, rest


def _balanced(triple: list[_Factorial], rational: Counter[Poly], start: int) -> list[_Factorial] | None:
    """The triple after at most one move, such that its offsets add up. Smaller offsets are preferred."""
    options: list[tuple[list[_Factorial], Poly, int]] = [(triple, QQ.x, 0)]
    for i, piece in enumerate(triple):
        options += [([*triple[:i], moved, *triple[i + 1 :]], f, e) for moved, f, e in piece.moves(start)]
    options = [
        option for option in options if option[0][0].offset == option[0][1].offset + option[0][2].offset
    ]
    if not options:
        return None
    chosen, factor, change = min(options, key=lambda option: sum(abs(p.offset) for p in option[0]))
    rational[factor] += change
    return chosen


def _piece_formulas(pieces: list[_Piece], base: Element, n: sp.Expr) -> tuple[Element, list[sp.Expr]]:
    """The pieces' formulas, where (-a)_n / n! becomes binomial(a, n) and changes the sign of the base.

    A lone (a + 1)_n / n! becomes binomial(a + n, n).
    """
    rest, formulas = list(pieces), []
    for piece in pieces:
        partner = _Factorial(1, 0, -piece.sign)
        if isinstance(piece, _Rising) and piece.factor.degree == 1 and partner in rest:
            upper = sp.expand(to_sympy(-piece.factor[0]))
            varying = upper.as_coeff_Add()[1]
            if (
                upper > 0
                if upper.is_Rational
                else upper.free_symbols and not varying.could_extract_minus_sign()
            ):
                rest.remove(piece)
                rest.remove(partner)
                formulas.append(sp.binomial(upper, n, evaluate=False) ** piece.sign)
                base = -base
    risings = [piece for piece in pieces if isinstance(piece, _Rising)]
    if len(risings) == 1 and (only := risings[0]) in rest and only.factor.degree == 1:
        partner, lowest = _Factorial(1, 0, -only.sign), sp.expand(to_sympy(only.factor[0]))
        if partner in rest and lowest.free_symbols and lowest.as_coeff_Add()[0] in range(1, _LONG_RUN):
            rest.remove(only)
            rest.remove(partner)
            formulas.append(sp.binomial(lowest + n - 1, n, evaluate=False) ** only.sign)
    return base, formulas + _plain_formulas(rest, n)


def _plain_formulas(pieces: list[_Piece], n: sp.Expr) -> list[sp.Expr]:
    return [
        sp.factorial(p.argument(n)) ** p.sign if isinstance(p, _Factorial) else p.formula(n) for p in pieces
    ]


def _rational_formula(counts: Counter[Poly], n: sp.Expr) -> tuple[Element, list[sp.Expr]]:
    """The factors without denominators, and the scalar that this takes out."""
    counts = Counter({f: e for f, e in counts.items() if e})
    scale, formulas = QQ.one, []
    for factor in list(counts):
        sign = 1 if counts[factor] > 0 else -1
        if factor.degree == 1 and counts[factor.shift(-1)] * sign <= 0:
            length = 0
            while counts[factor.shift(length)] * sign > 0:
                length += 1
            if length >= _LONG_RUN:
                formulas.append(sp.rf(factor.to_sympy(n), length, evaluate=False) ** sign)
                counts.subtract({factor.shift(i): sign for i in range(length)})
    for factor, exponent in counts.items():
        if exponent:
            content = factor.content()
            scale *= content**exponent
            formulas.append((factor / content).to_sympy(n) ** exponent)
    return scale, formulas


def _exponential(constant: Element, base: Element, n: sp.Expr) -> list[sp.Expr]:
    """constant · base^n, as base^(n + k) where the constant is such a power."""
    if base == 1:
        return [to_sympy(constant)]
    if base == -1:
        return [to_sympy(constant), sp.S.NegativeOne**n]
    rational = isinstance(base, fmpq)
    if rational and base < 0 and base.q > 1:
        return [sp.S.NegativeOne**n, *_exponential(constant, -base, n)]
    step = next((k for k in (0, 1, -1, 2, -2) if constant in (base**k, -(base**k))), 0)
    constant /= base**step
    if rational and base.p == 1:
        return [to_sympy(constant), sp.Integer(int(base.q)) ** (-n - step)]
    return [to_sympy(constant), to_sympy(base) ** (n + step)]
