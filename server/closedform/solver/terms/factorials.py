"""Products with Gamma functions of parameters, written with factorials and binomial coefficients.

That form keeps its value where a parameter is a whole number, as the m in binomial(k, m) usually is.
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations_with_replacement, permutations

import sympy as sp

from closedform.solver.terms.hypergeometric import gamma_form


def has_parametric_gamma(expr: sp.Expr) -> bool:
    return any(gamma.free_symbols for gamma in expr.atoms(sp.gamma))


def with_factorials(product: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The same product. Factorials of the index n alone stay where they are, and so stay defined."""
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
    binomials = _binomials(gammas)
    return sp.Mul(
        _with_signs_cancelled(rest, n),
        *binomials,
        *(sp.factorial(z - 1) ** e for z, e in gammas.items() if e),
    )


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


def _binomials(gammas: Counter[sp.Expr]) -> list[sp.Expr]:
    """Takes the triples a! / (b! c!) with a = b + c out of the Gamma functions."""
    found = []
    for sign in (1, -1):
        below = sorted(
            (z for z in gammas if gammas[z] * sign < 0),
            key=lambda z: (z.could_extract_minus_sign(), sp.count_ops(z), str(z)),
        )
        for b, c in combinations_with_replacement(below, 2):
            top = b + c - 1
            while min(-sign * gammas[b], -sign * gammas[c]) > (b == c) and (
                top == 1 or gammas[top] * sign > 0
            ):
                gammas.subtract({top: sign})
                gammas[b] += sign
                gammas[c] += sign
                found.append(sp.binomial(top - 1, b - 1, evaluate=False) ** sign)
    return found
