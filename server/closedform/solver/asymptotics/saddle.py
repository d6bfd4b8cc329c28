"""The growth of the coefficients of q(x) exp(p(x)), for polynomials p and q, by the saddle-point method.

Hayman, A generalisation of Stirling's formula (1956), gives exp(p(r)) r^-n / √(2πdn) at the saddle
r p'(r) = n, where d is the degree of p. With φ(u) = u^d (x p')(1/u), Lagrange's inversion expands the
exponent as  -(n/d) log(n/(e φ(0))) + Σ d/(k(d - k)) [u^k] φ^(k/d) n^(1 - k/d) - [u^d] φ log(φ)/d.
"""

from __future__ import annotations

from fractions import Fraction

import sympy as sp

from closedform.solver.algebra.border import element, polynomial
from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.asymptotics.estimate import POWER, SELF_POWER, Term, dominant
from closedform.solver.errors import Unsupported

_LARGEST_DEGREE = 12
_UNKNOWN = "the growth of this entire function's coefficients is not known"


def saddle_terms(expr: sp.Expr, x: sp.Symbol) -> tuple[list[Term], bool]:
    """The dominant terms, and whether Hayman's theorem covers the case: p has no negative coefficient."""
    factors = sp.Mul.make_args(expr)
    exponent = sp.Add(*(f.exp for f in factors if isinstance(f, sp.exp)))
    factor = sp.Mul(*(f for f in factors if not isinstance(f, sp.exp)))
    if not (exponent.is_polynomial(x) and factor.is_polynomial(x)):
        raise Unsupported(_UNKNOWN)
    p, q = polynomial(exponent, x), polynomial(factor, x)
    if not q or not 0 < p.degree <= _LARGEST_DEGREE or not to_sympy(p.leading).is_real:
        raise Unsupported(_UNKNOWN)
    d, size = p.degree, abs(to_sympy(p.leading))
    turns = (sp.Rational(2 * j + int(size != to_sympy(p.leading)), d) for j in range(d))
    terms = dominant(_term(p, q, sp.expand_complex(sp.exp(sp.I * sp.pi * turn))) for turn in turns)
    return terms, all(to_sympy(c).is_nonnegative for c in p.coeffs()[1:])


def _term(p: Poly, q: Poly, direction: sp.Expr) -> Term:
    """The share of the saddle in a direction in which the leading term of p is positive."""
    d, top = p.degree, abs(to_sympy(p.leading)) * p.degree
    excess = p.field.poly([0, *(p[d - k] * (d - k) / (p.leading * d) for k in range(1, d))])  # φ/φ(0) - 1
    radius = direction * top ** sp.Rational(-1, d)  # of the saddle, over n^(1/d)
    exponent = {SELF_POWER: sp.Rational(-1, d), POWER: sp.Rational(q.degree, d) - sp.S.Half}
    for k in range(1, d):
        binomials = [element(sp.binomial(sp.Rational(k, d), j)) for j in range(k + 1)]
        share = QQ.poly(binomials).compose(excess)[k] * d / (k * (d - k))
        exponent[Fraction(d - k, d), 0] = sp.expand_complex(to_sympy(share) * radius**-k)
    # (1 + w) log(1 + w) = w + Σ (-w)^j / (j (j - 1))
    entropy = QQ.poly([0, 1, *(QQ((-1) ** j) / (j * (j - 1)) for j in range(2, d + 1))]).compose(excess)[d]
    constant = sp.exp(to_sympy(p[0] - entropy * p.leading)) * to_sympy(q.leading) * radius**q.degree
    return Term(constant / sp.sqrt(2 * sp.pi * d), sp.exp(sp.Rational(1, d)) / radius, exponent)
