"""The growth of a hypergeometric sequence, with its exact constant, by Stirling's formula.

With the ratio z ∏(n + aᵢ)/∏(n + bⱼ), the term is a constant times zⁿ ∏Γ(n + aᵢ)/∏Γ(n + bⱼ), and
Γ(n + a) ~ Γ(n) nᵃ. See Kauers and Paule, The Concrete Tetrahedron, section 5.2.
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations
from math import gcd

import sympy as sp

from closedform.solver.algebra.border import power
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import root_values, written_roots
from closedform.solver.asymptotics.estimate import Estimate, NoEstimate
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences.problem import InitialValueProblem


def hypergeometric_growth(problem: InitialValueProblem, n: sp.Symbol) -> Estimate | None:
    """The estimate of a sequence of order 1, such as √(2πn) (n/e)ⁿ for n!."""
    if (sequence := problem.sequence) is None or sequence.order != 1:
        return None
    ratio, index = sequence.operator.ratio, sequence.regular_from
    if not sequence[index] or not ratio or any(root >= index for root in ratio.num.integer_roots()):
        raise NoEstimate("the sequence is eventually zero")
    base, top, bottom = ratio.num.leading, ratio.num.monic(), ratio.den
    gammas = Counter(_gamma_arguments(bottom, index))
    gammas.subtract(_gamma_arguments(top, index))
    constant = to_sympy(sequence[index] * power(base, -index)) * _gamma_product(gammas)
    degree = sp.Integer(ratio.degree)
    exponent = to_sympy(top[top.degree - 1] - bottom[bottom.degree - 1]) - degree / 2
    stirling = (2 * sp.pi) ** (degree / 2) * (n / sp.E) ** (degree * n)
    return Estimate(constant * stirling * to_sympy(base) ** n * n**exponent)


def _gamma_arguments(polynomial: Poly, index: int) -> list[sp.Expr]:
    if (roots := written_roots(polynomial, root_values)) is None:
        raise Unsupported("the roots of the ratio of consecutive terms cannot be written out")
    return [sp.expand(index - root) for root in roots]


def _gamma_product(powers: Counter[sp.Expr]) -> sp.Expr:
    """∏ Γ(argument)^power, with rational arguments reduced to (0, 1) and combined where they can be."""
    product = sp.S.One
    fractions: Counter[sp.Rational] = Counter()
    for z, w in combinations([argument for argument in powers if not argument.is_Rational], 2):
        if z.is_number and (z + w).is_Integer and (exponent := _shared([powers[z], powers[w]])):
            product *= (
                sp.expand(sp.rf(1 - z, z + w - 1) / sp.sin(sp.pi * z).expand(trig=True)) * sp.pi
            ) ** exponent
            powers.subtract({z: exponent, w: exponent})
    for argument, exponent in powers.items():
        if argument.is_Rational and not argument.is_Integer:
            fractions[argument % 1] += exponent
            product *= sp.rf(argument % 1, sp.floor(argument)) ** exponent
        else:
            product *= sp.gamma(argument) ** exponent
    for q in {fraction.q for fraction in fractions}:
        # By Gauss's multiplication formula, the product of Γ(j/q) over the j prime to q.
        units = [sp.Rational(j, q) for j in range(1, q) if gcd(j, q) == 1] if q <= 6 * len(fractions) else []
        exponent = _shared([fractions[unit] for unit in units])
        primes = sp.primefactors(q) if exponent else []
        product *= sp.sqrt((2 * sp.pi) ** len(units) / (primes[0] if len(primes) == 1 else 1)) ** exponent
        fractions.subtract(dict.fromkeys(units, exponent))
    for fraction in [fraction for fraction in fractions if fraction < sp.S.Half]:
        exponent = _shared([fractions[fraction], fractions[1 - fraction]])
        product *= (sp.pi / sp.sin(sp.pi * fraction)) ** exponent
        fractions.subtract({fraction: exponent, 1 - fraction: exponent})
    return product * sp.Mul(*(sp.gamma(fraction) ** exponent for fraction, exponent in fractions.items()))


def _shared(exponents: list[int]) -> int:
    """The power that all have in common."""
    if all(e > 0 for e in exponents) or all(e < 0 for e in exponents):
        return min(exponents, key=abs, default=0)
    return 0
