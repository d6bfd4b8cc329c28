"""Any linear rule of first order, by a product and a sum (Petkovšek 1991, section 2.7).

The ratio need not be rational: it may be 2^n, q^n, √n or n!.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.recurrences.equation import linear_parts
from closedform.solver.sums.general_bounds import closed_form
from closedform.solver.terms.products import without_product


@dataclass(frozen=True)
class FirstOrderRule:
    """a(n + 1) = ratio · a(n) + right. Its n is the author's index plus `offset`."""

    ratio: sp.Expr
    right: sp.Expr
    n: sp.Symbol
    offset: int

    @staticmethod
    def read(expr: sp.Expr, unknown: sp.FunctionClass, n: sp.Symbol) -> FirstOrderRule | None:
        """`expr = 0`, if it is such a rule."""
        parts = linear_parts(expr, [unknown])
        if not parts or len(parts[0]) != 2 or any(len(value.args) != 1 for value in parts[0]):
            return None
        by_shift = {value.args[0] - n: weight for value, weight in parts[0].items()}
        if not all(shift.is_Integer for shift in by_shift) or (low := min(by_shift)) + 1 not in by_shift:
            return None
        ratio, right = ((-e / by_shift[low + 1]).xreplace({n: n - low}) for e in (by_shift[low], parts[1]))
        return FirstOrderRule(ratio, right, n, int(low))

    def is_regular_from(self, start: int) -> bool:
        """Whether it is evident that the ratio and the right side have values, for generic parameters."""
        powers = sp.Tuple(self.ratio, self.right).atoms(sp.Pow)
        return all(self._is_nonzero(power.base, start) for power in powers if power.exp.is_negative)

    def _is_nonzero(self, expr: sp.Expr, start: int) -> bool:
        later = expr.xreplace({self.n: start + sp.Dummy(integer=True, nonnegative=True)})
        if expr.is_Mul or expr.is_Pow:
            factors = sp.Mul.make_args(expr) if expr.is_Mul else expr.args[:1]
            return all(self._is_nonzero(factor, start) for factor in factors)
        # One value that is not zero shows that a function of the parameters is generically not.
        positive = {letter: sp.Dummy(positive=True) for letter in expr.free_symbols - {self.n}}
        samples = (positive, dict.fromkeys(positive, sp.Integer(2)), dict.fromkeys(positive, sp.S.Zero))
        return any(later.xreplace(sample).is_zero is False for sample in samples)

    def product(self, start: int) -> sp.Expr:
        """The solution of the homogeneous rule that is 1 at `start`."""
        k = sp.Dummy("k")
        factors = sp.Mul.make_args(self.ratio.xreplace({self.n: k}))
        done = [self._product(factor, k, start) for factor in factors]
        left = sp.Mul(*(factor for factor, found in zip(factors, done, strict=True) if found is None))
        rest = sp.Product(left, (k, start, self.n - 1)) if left != 1 else 1
        return sp.Mul(*(found for found in done if found is not None), rest)

    def _product(self, factor: sp.Expr, k: sp.Symbol, start: int) -> sp.Expr | None:
        base, exponent = factor.as_base_exp()
        limits = (k, start, self.n - 1)
        if not base.has(k):
            total = self._summed(sp.Sum(exponent, limits), start)
            return base ** sp.factor(total)
        is_positive = base.xreplace({k: start + sp.Dummy(nonnegative=True)}).is_positive
        if not exponent.has(k) and (exponent.is_Integer or is_positive):
            with suppress(Unsupported):
                return self._summed(without_product(base, *limits), start) ** exponent
        return None

    def _summed(self, expr: sp.Expr, start: int) -> sp.Expr:
        with suppress(SolverError):
            if (found := closed_form(expr, self.n, start)).start <= start:
                return found.expr
        return expr

    def solution(self, start: int, value: sp.Expr) -> sp.Expr:
        """The solution with this value at `start`."""
        n, product = self.n, self.product(start)
        if self.right == 0:
            return value * product
        if not self._is_nonzero(self.ratio, start):
            raise Unsupported("the coefficient of the earlier term may vanish")
        k = sp.Dummy("j")
        summand = sp.powsimp(self.right.xreplace({n: k - 1}) / product.xreplace({n: k}), combine="exp")
        summand = summand.replace(lambda e: e.is_Pow and e.exp.has(k), lambda e: e.base ** sp.expand(e.exp))
        return product * (value + self._summed(sp.Sum(summand, (k, start + 1, n)), start))
