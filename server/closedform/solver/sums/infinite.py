"""The values of infinite series: limits of partial sums, generating functions at 1, classical theorems.

No value is given before convergence is proved, or stated as a condition on the parameters.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from flint import ctx, fmpq

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import radical_roots
from closedform.solver.domain import line
from closedform.solver.domain.branches import inside_unit_disc, stays_on_its_branch
from closedform.solver.errors import Unsupported
from closedform.solver.generating.closed_form import closed_form as generating_function
from closedform.solver.holonomic.from_expression import MOST_SPELLED_OUT, Resolver, sequence_of
from closedform.solver.holonomic.hypergeometric import eventual_term
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.sums.constants import LARGE, rational_product, rational_series
from closedform.solver.sums.theorems import classical_sum
from closedform.solver.telescoping.indefinite import in_ring
from closedform.solver.telescoping.ring import ALTERNATING, PLAIN, Ring
from closedform.solver.terms.hypergeometric import HypergeometricTerm

_DIVERGES = "the series is not known to converge"
_SMALL_BASE = 10**9  # it is factored at once


@dataclass(frozen=True)
class Conditional:
    """A formula, and the inequalities under which it holds. One that is not proved needs a check."""

    expr: sp.Expr
    conditions: tuple[sp.Expr, ...] = ()
    is_proved: bool = True


def infinite_sum(body: sp.Expr, k: sp.Symbol, first: int, resolve: Resolver | None = None) -> Conditional:
    """Σ body over k ≥ first."""
    if (found := _zeta_series(body, k, first)) is not None:
        return found
    with suppress(Unsupported):
        return _limit_of_partial_sums(body, k, first)
    sequence = minimized(sequence_of(body, k, first, resolve)).shifted(first)
    if (term := eventual_term(sequence)) is None:
        return _at_one(sequence, _inside_the_disc(sequence))
    try:
        conditions = _falls(term.ratio, faster_than=0 if term.ratio.num.leading == -1 else 1)
    except Unsupported as reason:  # for real terms Gauss's test decides
        raise Unsupported("the series diverges") if term.ratio.field is QQ else reason from None
    with suppress(Unsupported):
        if (tail := classical_sum(term)) is not None:
            return Conditional(tail + to_sympy(sum(sequence.terms(term.start), QQ.zero)), conditions)
    return _at_one(sequence, conditions)


def _zeta_series(body: sp.Expr, k: sp.Symbol, first: int) -> Conditional | None:
    """Σ c/(k + j)^s, also alternating or over the odd numbers, for an s that is not a whole number."""
    weight, varying = body.as_independent(k, as_Add=False)
    signs = [f for f in sp.Mul.make_args(varying) if f.is_Pow and f.base == -1 and (f.exp - k).is_Integer]
    base, exponent = sp.Mul(*(f for f in sp.Mul.make_args(varying) if f not in signs[:1])).as_base_exp()
    if exponent.has(k) or exponent.is_Integer or (exponent.is_number and not exponent.is_real):
        return None
    step, least = base.diff(k), base.xreplace({k: sp.Integer(first)})
    if not (least.is_Integer and 0 < least <= MOST_SPELLED_OUT):
        return None
    if step == 1 and signs:
        weight *= signs[0].xreplace({k: first + 1 - least})
        share, sign, bound = 1 - 2 ** (1 + exponent), -1, 0
    elif not signs and (step == 1 or (step == 2 and least % 2)):
        share, sign, bound = 1 - (step - 1) * 2**exponent, 1, 1
    else:
        return None
    head = sp.Add(*(sign ** (j - 1) * sp.Integer(j) ** exponent for j in range(1, least, step)))
    return Conditional(weight * (share * sp.zeta(-exponent) - head), _required(-exponent > bound))


def _required(*conditions: sp.Expr) -> tuple[sp.Expr, ...]:
    """Those that depend on parameters; the others must hold."""
    if any(c != sp.true and not c.free_symbols for c in conditions):
        raise Unsupported(_DIVERGES)
    return tuple(c for c in conditions if c != sp.true)


def _exponent(ratio: RationalFunction) -> Element:
    """The s for which a term with this ratio, of degree 0, grows like z^n n^s."""
    d = ratio.den.degree
    return ratio.num[d - 1] / ratio.num.leading - ratio.den[d - 1] if d else QQ.zero


def _falls(ratio: RationalFunction, faster_than: int) -> tuple[sp.Expr, ...]:
    """The conditions under which a term with this ratio is O(n^-s) for some s > faster_than."""
    if ratio.degree:
        return _required(sp.Lt(ratio.degree, 0))
    if ratio.num.leading not in (1, -1):
        return _required(inside_unit_disc(to_sympy(ratio.num.leading)))
    excess = sp.expand(-to_sympy(_exponent(ratio)) - faster_than)
    return _required((excess if excess.free_symbols else sp.re(excess)) > 0)


def _inside_the_disc(sequence: HolonomicSequence) -> tuple[sp.Expr, ...]:
    if sp.oo in (rates := growth_rates(sequence)):
        raise Unsupported(_DIVERGES)
    return _required(*map(inside_unit_disc, rates))


def growth_rates(sequence: HolonomicSequence) -> list[sp.Expr]:
    """Σ sequence[n] zⁿ converges where |rate · z| < 1 for each rate. 1/n! has none, and n! has ∞.

    The terms grow no faster than the largest characteristic root (Poincaré and Perron).
    """
    operator = sequence.operator
    if operator.leading.degree < operator.degree:
        return [sp.oo]
    characteristic = operator.field.poly(c[operator.degree] for c in operator.coeffs)
    rates = [rate for factor, _ in characteristic.factor() for rate in _roots_or_bound(factor) if rate != 0]
    largest = sorted((abs(rate) for rate in rates if rate.is_number), key=lambda rate: rate.evalf(50))[-1:]
    return [*largest, *(rate for rate in rates if not rate.is_number)]


def _roots_or_bound(irreducible: Poly) -> list[sp.Expr]:
    """The roots in radicals, or else a fraction just above the largest modulus."""
    is_hard = irreducible.degree > 2 and irreducible.field is QQ
    if not is_hard and (roots := radical_roots(irreducible)) is not None:
        return roots
    if not is_hard:
        raise Unsupported(_DIVERGES)
    with ctx.workdps(line.DIGITS):
        largest = max(abs(root).upper() for root, _ in irreducible.components()[0].complex_roots())
    return [to_sympy(line.fraction(largest))]


def converges_at(sequence: HolonomicSequence, z: sp.Expr) -> bool | None:
    """Gauss's test of Σ sequence[n] zⁿ. None unless z and the ratio of the terms are rational."""
    term = eventual_term(sequence) if z.is_Rational and z != 0 else None
    if term is None or term.ratio.field is not QQ:
        return None
    ratio = term.ratio * fmpq(z.p, z.q)
    try:
        return not _falls(ratio, faster_than=0 if ratio.num.leading == -1 else 1)
    except Unsupported:
        return False


def _at_one(sequence: HolonomicSequence, conditions: tuple[sp.Expr, ...]) -> Conditional:
    """The value of a convergent series is the limit of its generating function (Abel)."""
    x = sp.Dummy("x")
    function = generating_function(sequence, x, hyper=False)
    value = function.xreplace({x: sp.S.One})
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Integral):
        raise Unsupported("the value of the series was not found")
    value = min(value, _with_prime_bases(value) if value.free_symbols else sp.expand(value), key=sp.count_ops)
    return Conditional(value, conditions, stays_on_its_branch(function, x, conditions))


def _with_prime_bases(product: sp.Expr) -> sp.Expr:
    """Then powers such as 3^n (2/3)^n cancel."""
    powers: list[sp.Expr] = []
    rest: list[sp.Expr] = []
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if base.is_Rational and base > 0 and base.p * base.q < _SMALL_BASE and exponent.free_symbols:
            powers += (sp.Integer(p) ** sp.expand(e * exponent) for p, e in sp.factorrat(base).items())
        else:
            rest.append(factor)
    return sp.powsimp(sp.Mul(*powers), combine="exp") * sp.Mul(*rest)


def _limit_of_partial_sums(body: sp.Expr, k: sp.Symbol, first: int) -> Conditional:
    n = sp.Dummy("n")
    ring, partial = in_ring(sp.Sum(body, (k, first, n)), n, first)
    parts: list[sp.Expr] = []
    conditions: list[sp.Expr] = []
    for (number, monomial), coefficient in partial.items():
        term = ring.terms[number] * coefficient
        if term.ratio.degree or term.ratio.num.leading != 1 or _exponent(term.ratio):
            conditions += _falls(term.ratio, 0)
            for i in monomial:  # these must not outgrow a power of the logarithm
                if ring.sums[i].monomial or ring.sums[i].term > ALTERNATING:
                    _sum_limit(ring, i)
        else:
            parts.append(_term_limit(term) * sp.Mul(*(_sum_limit(ring, i) for i in monomial)))
    value = sp.Add(*parts)
    if value.has(LARGE) or not value.free_symbols:
        value = sp.expand(value)
    if value.has(LARGE):
        value = sp.Add(*(sp.factor(c) * part for part, c in sp.collect(value, LARGE, evaluate=False).items()))
    if value.has(LARGE):
        raise Unsupported(_DIVERGES)
    return Conditional(value, tuple(dict.fromkeys(conditions)))


def _term_limit(term: HypergeometricTerm) -> sp.Expr:
    if term.kernel == 1:
        return to_sympy(term.coefficient.num.leading)
    first = past_roots(term.coefficient.num, term.start)
    return to_sympy(term(first)) * rational_product(term.ratio, first)


def _sum_limit(ring: Ring, number: int) -> sp.Expr:
    """As a polynomial in `LARGE`, with an error like a power of log n over n."""
    nested = ring.sums[number]
    function, first = nested.coefficient, nested.first
    if nested.term == PLAIN and not nested.monomial:
        return rational_series(function, first)
    if nested.term == ALTERNATING and not nested.monomial and function.degree < 0:
        pair = (function - function.shift()).compose(QQ.poly([first, 2]))
        return (-1) ** first * rational_series(pair, 0)
    factors = [nested, *(ring.sums[i] for i in nested.monomial)]
    powers = [-each.coefficient.degree for each in factors]
    is_plain = (
        (each.term, each.first) == (PLAIN, 1) and each.coefficient == RationalFunction(QQ.x) ** -power
        for each, power in zip(factors, powers, strict=True)
    )
    if len(factors) == 2 and not factors[1].monomial and all(is_plain):
        return _euler_sum(*powers)
    raise Unsupported("the value of the series was not found")


def _euler_sum(outer: int, inner: int) -> sp.Expr:
    """Σ H(k, inner) / k^outer for different powers (Flajolet and Salvy, Euler sums, 1998, sections 2, 3)."""
    weight, zeta = outer + inner, sp.zeta
    if inner == 1:
        products = (zeta(j + 1) * zeta(outer - j) for j in range(1, outer - 1))
        return ((outer + 2) * zeta(weight) - sp.Add(*products)) / 2
    if outer == 1:
        return LARGE * zeta(inner) + zeta(weight) - _euler_sum(inner, 1)
    if weight % 2 == 0:
        raise Unsupported("the value of the series was not found")
    p, q, sign = inner, outer, (-1) ** inner
    products = (
        (sp.binomial(weight - 2 * j - 1, q - 1) + sp.binomial(weight - 2 * j - 1, p - 1))
        * zeta(2 * j)
        * zeta(weight - 2 * j)
        for j in range(1, weight // 2)
    )
    leading = (1 - sign * (sp.binomial(weight - 1, p) + sp.binomial(weight - 1, q))) / 2
    return leading * zeta(weight) + (p % 2) * zeta(p) * zeta(q) + sign * sp.Add(*products)
