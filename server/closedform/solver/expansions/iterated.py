"""Infinite sums and products whose terms hold ever higher powers, such as Σ x^(n²) and Π (1 - x^n)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.core.limits import DEGREE
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import is_finite


def terms_below(expr: sp.Expr, x: sp.Symbol, power: int) -> Iterator[sp.Expr]:
    """The summands or factors, up to where all later ones are 0 or 1 but for O(x^power)."""
    *inner, (k, first, last) = expr.limits
    term = expr.func(expr.function, *inner) if inner else expr.function
    if (last - first).is_Integer:
        DEGREE.check(last - first)
        yield from (term.subs(k, first + i) for i in range(last - first + 1))
        return
    exponents = _rising_exponents(term, x, k, first, int(isinstance(expr, sp.Product)))
    if last is not sp.oo or not first.is_Integer or not exponents or term.has(AppliedUndef):
        raise Unsupported(f"the {type(expr).__name__.lower()} is not seen to converge as a power series")
    for i in count(int(first)):
        if i > first + 1 and all(e.subs(k, i) >= power for e in exponents):
            return
        DEGREE.check(i - first)
        yield term.subs(k, i)


def _rising_exponents(
    term: sp.Expr, x: sp.Symbol, k: sp.Symbol, first: sp.Expr, neutral: int
) -> list[sp.Expr]:
    """Those of its powers of x that depend on k, if they rise and the term is neutral without them."""
    powers = [p for p in term.atoms(sp.Pow) if p.base == x]
    rising = [p for p in powers if p.exp.free_symbols == {k} and p.exp.is_polynomial(k)]
    steps = (sp.Poly(p.exp.subs(k, k + first + 2), k).all_coeffs()[:-1] for p in rising)
    if any(c < 0 for each in steps for c in each) or any(p.exp.is_negative for p in powers):
        return []
    near = term.xreplace(dict.fromkeys([*powers, x], sp.S.Zero))
    is_small = term.xreplace(dict.fromkeys(rising, sp.S.Zero)) == neutral
    return [p.exp for p in rising] if is_small and is_finite(near) else []
