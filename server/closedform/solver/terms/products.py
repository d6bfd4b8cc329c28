"""A hypergeometric term as a textbook writes it: powers, factorials, binomials, rising factorials.

This module alone writes terms as SymPy expressions. Gamma functions of parameters become factorials and
binomials too, which keep their values where a parameter is whole, as the m in binomial(k, m) usually is.
"""

from __future__ import annotations

from collections import Counter
from itertools import permutations

import sympy as sp
from flint import fmpq

from closedform.core.affine import Affine
from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import lowered, radical_roots
from closedform.solver.errors import Unsupported
from closedform.solver.terms.hypergeometric import HypergeometricTerm, factor_counts
from closedform.solver.terms.pieces import FactorialPiece, Piece, RisingPiece, factorization
from closedform.solver.terms.proper import ProperTerm, form_size, take_binomials
from closedform.solver.terms.reading import gamma_form

_LONG_RUN = 5  # this many consecutive linear factors are written as one rising factorial


def term_formula(term: HypergeometricTerm, n: sp.Expr) -> sp.Expr:
    """A formula in n that gives the term at every n ≥ term.start."""
    if not term.coefficient:
        return sp.S.Zero
    constant, base, rational, binomials, pieces = factorization(term)
    scale, rational_factors = _rational_formula(rational, n)
    has_gammas = has_parametric_gamma(to_sympy(constant))
    base, product_factors = (
        (base, [_plain_formula(p, n) for p in pieces]) if has_gammas else _piece_formulas(pieces, base, n)
    )
    formula = sp.Mul(
        *_exponential(lowered(constant * scale), lowered(base), n),
        *rational_factors,
        *product_factors,
        *(sp.binomial(a.at(n), b.at(n), evaluate=False) ** a.sign for a, b, _ in binomials),
    )
    return with_factorials(formula, n) if has_gammas else formula


def _piece_formulas(pieces: list[Piece], base: Element, n: sp.Expr) -> tuple[Element, list[sp.Expr]]:
    """The pieces' formulas, where (-a)_n / n! becomes binomial(a, n) and changes the sign of the base.

    A lone (a + 1)_n / n! becomes binomial(a + n, n).
    """
    rest, formulas = list(pieces), []
    for piece in pieces:
        partner = FactorialPiece(1, 0, -piece.sign)
        if isinstance(piece, RisingPiece) and piece.factor.degree == 1 and partner in rest:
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
    risings = [piece for piece in pieces if isinstance(piece, RisingPiece)]
    if len(risings) == 1 and (only := risings[0]) in rest and only.factor.degree == 1:
        partner, lowest = FactorialPiece(1, 0, -only.sign), sp.expand(to_sympy(only.factor[0]))
        if partner in rest and lowest.free_symbols and lowest.as_coeff_Add()[0] in range(1, _LONG_RUN):
            rest.remove(only)
            rest.remove(partner)
            formulas.append(sp.binomial(lowest + n - 1, n, evaluate=False) ** only.sign)
    return base, formulas + [_plain_formula(piece, n) for piece in rest]


def _plain_formula(piece: Piece, n: sp.Expr) -> sp.Expr:
    if isinstance(piece, FactorialPiece):
        return sp.factorial(piece.at(n)) ** piece.sign
    if (roots := radical_roots(piece.factor)) is not None:
        return sp.Mul(*(sp.rf(sp.expand(-root), n, evaluate=False) for root in roots)) ** piece.sign
    k = sp.Dummy("k")
    return sp.Product(piece.factor.to_sympy(k), (k, 0, n - 1)) ** piece.sign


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


def rational_part_formula(term: ProperTerm) -> sp.Expr:
    parts = ((to_sympy(factor), exponent) for factor, exponent in term.rational)
    return sp.Mul(*((sp.expand(f) if f.has(*term.indices) else f) ** exponent for f, exponent in parts))


def proper_formula(term: ProperTerm) -> sp.Expr:
    """A formula for the term where its Gamma functions have no poles. n! / (k! (n - k)!) is C(n, k)."""

    def written(form: Affine[int]) -> sp.Expr:
        return form.change(term.indices) + to_sympy(form.constant)

    factorials = term.factorials
    return sp.Mul(
        rational_part_formula(term),
        *(sp.factor(to_sympy(base)) ** written(form) for base, form in term.powers),
        *(sp.binomial(written(a), written(b)) for a, b, _ in take_binomials(factorials, form_size, [1])),
        *(sp.factorial(written(form)) ** exponent for form, exponent in factorials.items()),
    )


def has_parametric_gamma(expr: sp.Expr) -> bool:
    return any(gamma.free_symbols for gamma in expr.atoms(sp.gamma))


def with_factorials(product: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The product with factorials and binomials for Γ: Γ(n + m + 1) / (Γ(m + 1) n!) is C(n + m, n).

    Factorials of the index n alone stay where they are, and so stay defined.
    """
    gammas: Counter[sp.Expr] = Counter()
    rest = sp.S.One
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if exponent.is_Integer and (form := gamma_form(base)):
            for argument, sign in form:
                gammas[sp.expand(argument)] += sign * int(exponent)
        else:
            rest *= factor
    rest *= _reflected(gammas, n)
    movable = [z for z in gammas if z.free_symbols - n.free_symbols]
    for z, w in permutations(movable, 2):
        if (z - w).is_Integer and gammas[z] > 0 > gammas[w]:
            times = min(gammas[z], -gammas[w])
            rest *= sp.rf(w, z - w) ** times
            gammas.update({z: -times, w: times})
    for z in movable:
        for _ in range(abs(gammas[z])):
            sign = 1 if gammas[z] > 0 else -1
            moved, rest = _absorbing(z, sign, rest)
            gammas[z] -= sign
            gammas[moved] += sign
    factorials = Counter({z - 1: exponent for z, exponent in gammas.items()})
    binomials = take_binomials(factorials, lambda a: _plainness(a + 1))
    return sp.Mul(
        _with_signs_cancelled(rest, n),
        *(sp.binomial(top, bottom, evaluate=False) ** sign for top, bottom, sign in binomials),
        *(sp.factorial(a) ** e for a, e in factorials.items() if e),
    )


def _plainness(z: sp.Expr) -> tuple[bool, int, str]:
    return z.could_extract_minus_sign(), sp.count_ops(z), str(z)


def _with_signs_cancelled(product: sp.Expr, n: sp.Expr) -> sp.Expr:
    """Without factors such as (a - b)/(b - a) and (-1)^(2n)."""
    for base, exponent in dict(product.as_powers_dict()).items():
        if base.is_Add and sp.S(exponent).is_Integer and -base in product.as_powers_dict():
            product *= (-1) ** exponent * (-base) ** exponent / base**exponent
    return product.xreplace({(-1) ** (2 * n): sp.S.One}) if n.is_Symbol else product


def _reflected(gammas: Counter[sp.Expr], n: sp.Expr) -> sp.Expr:
    """Removes Γ(w) Γ(1 - w), which has no value at whole w, and returns the sign that this costs.

    If z - w is a whole number, Γ(z)/Γ(w) = (-1)^(z - w) Γ(1 - w)/Γ(1 - z).
    """
    sign = sp.S.One
    for w, z in permutations(list(gammas), 2) if n.is_Symbol else ():
        gap = sp.expand(z - w)
        if w.has(n) or not w.free_symbols or not (gap.coeff(n).is_Integer and gap.coeff(n, 0).is_Integer):
            continue
        has_mirror = any((v + w).is_Integer and gammas[v] * gammas[w] > 0 for v in gammas)
        if has_mirror and gammas[z] * gammas[w] < 0:
            step = 1 if gammas[z] > 0 else -1
            gammas.update({z: -step, w: step, 1 - w: step, 1 - z: -step})
            sign *= (-1) ** (gap.coeff(n) % 2 * n) * (-1) ** gap.coeff(n, 0)
    return sign


def _absorbing(z: sp.Expr, sign: int, rest: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Moves the argument of Γ(z)^sign for as long as that takes a factor out of the rest."""
    powers = rest.as_powers_dict()
    for step, line, exponent in ((1, z, sign), (-1, z - 1, -sign)):
        for unit in (1, -1):
            if (found := sp.S(powers.get(unit * line, 0))).is_Integer and found * exponent > 0:
                return _absorbing(z + step, sign, unit * (rest * (unit * line) ** -exponent))
    return z, rest


def without_product(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Π body from low to high ≥ low - 1, as rising factorials and powers whose exponents may be sums."""
    count, parts = sp.expand(high - low + 1), []
    for factor in sp.Mul.make_args(body):
        base, exponent = factor.as_base_exp()
        if not factor.has_free(k):
            parts.append(factor**count)
        elif not base.has_free(k):
            parts.append(base ** sp.Sum(exponent, (k, low, high)))
        else:
            function = rational_function(factor, k)
            parts.append(to_sympy(function.num.leading) ** count)
            for line, times in factor_counts(function).items():
                if line.degree > 1:
                    raise Unsupported("a factor of the product is not linear")
                parts.append(sp.rf(sp.expand(low + to_sympy(line[0])), count) ** times)
    return sp.Mul(*parts)
