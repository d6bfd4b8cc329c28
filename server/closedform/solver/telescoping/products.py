"""Finite products of rational functions and powers, by rising factorials and sums of exponents."""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.terms.hypergeometric import factor_counts


def without_product(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Π body from low to high ≥ low - 1, as rising factorials and powers whose exponents may be sums."""
    count, parts = sp.expand(high - low + 1), []
    for factor in sp.Mul.make_args(body):
        base, exponent = (sp.E, factor.exp) if isinstance(factor, sp.exp) else factor.as_base_exp()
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
