"""From SymPy expressions to field elements, polynomials and rational functions.

Radicals and other algebraic numbers become algebraic extensions. Any other constant becomes a
parameter, once the rules for exp, log and Gamma have brought it to a normal form.
"""

from __future__ import annotations

from functools import lru_cache, reduce
from math import prod
from operator import add, mul

import sympy as sp
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from closedform.core.limits import DEGREE, EXPONENT, NUMBER_BITS
from closedform.solver.algebra.fields import QQ, Element, RationalPoly, field_of
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import adjoin, depends_on_signs, parameter
from closedform.solver.errors import Unsupported

_SHORT_SUM = 24  # a longer constant sum reads better as it stands


def element(expr: sp.Expr) -> Element:
    """A constant as an element of a field just large enough for it."""
    return fmpq(expr.p, expr.q) if expr.is_Rational else _constant(expr)


@lru_cache(maxsize=4096)
def _letters(expr: sp.Expr) -> frozenset[sp.Symbol]:
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return frozenset().union(*map(_letters, expr.args))
    return frozenset(expr.free_symbols)


def depends_on(expr: sp.Expr, letter: sp.Symbol) -> bool:
    """As SymPy's `has_free`, which first renames every bound letter and is far slower."""
    return letter in _letters(expr)


@lru_cache(maxsize=4096)
def _constant(expr: sp.Expr) -> Element:
    if expr.is_Symbol:
        return parameter(expr)
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, map(element, expr.args))
    if expr.is_Number or expr is sp.zoo:
        raise Unsupported("a value is not defined" if not expr.is_finite else "a decimal is not exact")
    if expr is sp.I:
        return adjoin(QQ.poly([1, 0, 1]), expr)
    if isinstance(expr, sp.Pow | sp.exp):
        return _power(*((sp.E, expr.exp) if isinstance(expr, sp.exp) else expr.args))
    if isinstance(expr, sp.CRootOf):
        return adjoin(QQ.poly(map(element, reversed(expr.poly.all_coeffs()))), expr)
    found = _function_value(expr)
    return parameter(expr) if found is None else found


def _power(base: sp.Expr, exponent: sp.Expr) -> Element:
    if exponent.is_Integer:
        return power(element(base), int(exponent))
    if exponent.is_Rational:
        DEGREE.check(exponent.q)
        radicand = element(base)
        equation, value = field_of(radicand).x ** exponent.q - radicand, base ** sp.Rational(1, exponent.q)
        # √(a²) is a for some a and -a for others, so it stays a constant of its own.
        root = parameter(value) if depends_on_signs(equation, value) else adjoin(equation, value)
        return power(root, exponent.p)
    if base == 0:  # the laws of exponents fail
        return parameter(base**exponent)
    exponent = sp.expand(exponent)
    if exponent.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        raise Unsupported("an exponent is not finite")
    if exponent.is_Add:
        return prod(element(base**term) for term in exponent.args)
    multiple, rest = exponent.as_coeff_Mul()
    if not multiple.is_Rational:
        raise Unsupported("an exponent is not exact")
    if base is sp.E and rest == sp.pi * sp.I:
        return _root_of_unity(2 * multiple.q) ** (multiple.p % (2 * multiple.q))
    if base.is_Rational and base > 0 and not base.is_prime:
        return prod(element(sp.Integer(p) ** (e * exponent)) for p, e in sp.factorrat(base).items())
    generator = base**rest
    if generator.is_Mul or generator.is_Rational:
        return _power(generator, multiple)
    root = parameter(generator)
    if multiple.q > 1:
        root = adjoin(field_of(root).x ** multiple.q - root, base ** (rest / multiple.q))
    return power(root, multiple.p)


def power(base: Element, exponent: int) -> Element:
    """base^exponent, within the limits."""
    EXPONENT.check(abs(exponent))
    if isinstance(base, fmpq):
        NUMBER_BITS.check(base.height_bits() * abs(exponent))
    if exponent < 0 and not base:
        raise Unsupported("a value is not defined")
    return base**exponent


def _root_of_unity(order: int) -> Element:
    DEGREE.check(order)
    return adjoin(RationalPoly(fmpq_poly(fmpz_poly.cyclotomic(order))), sp.exp(2 * sp.pi * sp.I / order))


def rising(base: Element, count: int) -> Element:
    """The rising factorial, for any integer count."""
    DEGREE.check(abs(count))
    if count < 0:
        return power(rising(base + count, -count), -1)
    return prod((base + i for i in range(count)), start=QQ.one)


def _function_value(expr: sp.Expr) -> Element | None:
    """The value in terms of simpler constants, where a functional equation gives it."""
    head, args = expr.func, expr.args
    if head is sp.factorial:
        return element(sp.gamma(args[0] + 1))
    if head is sp.gamma:
        whole = int(sp.floor(sp.expand(args[0]).as_coeff_Add()[0]))
        base = sp.expand(args[0] - whole)
        return parameter(sp.gamma(base)) * rising(element(base), whole)
    if head is sp.rf:
        a, k = args
        return rising(element(a), int(k)) if k.is_Integer else element(sp.gamma(a + k) / sp.gamma(a))
    if head is sp.ff:
        return element(sp.rf(args[0] - args[1] + 1, args[1]))
    if head is sp.binomial:
        top, k = args[0], args[1] if args[1].is_Integer else sp.expand(args[0] - args[1])
        if k.is_Integer:
            return rising(element(top - k + 1), int(k)) / fmpz.fac_ui(int(k)) if k >= 0 else QQ.zero
        return element(sp.gamma(top + 1) / (sp.gamma(args[1] + 1) * sp.gamma(k + 1)))
    if head is sp.harmonic and all(arg.is_Integer and arg > 0 for arg in args):
        return element(head(*args))  # it was kept from being written out
    if head is sp.harmonic and args[0].free_symbols:
        steps, base = sp.expand(args[0]).as_coeff_Add()
        if steps.is_Integer and steps and all(order.is_Integer for order in args[1:]):
            DEGREE.check(abs(steps))
            run = range(min(steps, 0) + 1, max(steps, 0) + 1)
            between = sp.Add(*((base + j) ** -(args[1] if args[1:] else 1) for j in run))
            return element(head(base, *args[1:]) + sp.sign(steps) * between)
    if head is sp.log and args[0].is_Rational and not args[0].is_prime:
        return sum(e * parameter(sp.log(p)) for p, e in sp.factorrat(args[0]).items())
    if head in (sp.cos, sp.sin) and (turn := args[0] / sp.pi).is_Rational:
        return _cosine(turn if head is sp.cos else sp.S.Half - turn)
    if (count := _length(expr)) is not None and count <= _SHORT_SUM:
        return element(_spelled_out(expr, count))
    return None


def _cosine(turn: sp.Rational) -> Element:
    """cos(π·turn), as a Chebyshev polynomial of cos(π/q)."""
    DEGREE.check(turn.q)
    minimal = RationalPoly(fmpq_poly(fmpz_poly.cos_minpoly(2 * turn.q))).compose(QQ.poly([0, 2]))
    chebyshev = RationalPoly(fmpq_poly(fmpz_poly.chebyshev_t(turn.p % (2 * turn.q))))
    return chebyshev(adjoin(minimal, sp.cos(sp.pi / turn.q)))


def _converted(expr: sp.Expr, x: sp.Symbol) -> Element:
    """A scalar, a polynomial or a rational function: the simplest that can hold the expression."""
    if expr.is_Rational:
        return fmpq(expr.p, expr.q)
    if expr == x:
        return QQ.x
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, (_converted(arg, x) for arg in expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        base, exponent = _converted(expr.base, x), int(expr.exp)
        if not isinstance(base, Poly | RationalFunction) or not base:
            return power(base or QQ.zero, exponent)
        return (base if exponent > 0 else RationalFunction.of(base)) ** exponent
    if x in expr.free_symbols:
        return _converted(_as_product(expr, x), x)
    return element(expr)


def _as_product(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A binomial coefficient, factorial power or finite product with a fixed number of factors."""
    if isinstance(expr, sp.binomial | sp.rf | sp.ff) and expr.args[1].is_Integer and expr.args[1] >= 0:
        base, count = expr.args[0], int(expr.args[1])
        DEGREE.check(count)
        product = sp.Mul(*(base + (i if isinstance(expr, sp.rf) else -i) for i in range(count)))
        return product / sp.factorial(count) if isinstance(expr, sp.binomial) else product
    if (length := _length(expr)) is not None:
        DEGREE.check(length)
        return _spelled_out(expr, length)
    raise Unsupported(expr, " is not a rational function of ", x)


def _length(expr: sp.Expr) -> int | None:
    """The number of terms of a single sum or product, if it is fixed."""
    if not (isinstance(expr, sp.Product | sp.Sum) and len(expr.limits) == 1):
        return None
    count = expr.limits[0][2] - expr.limits[0][1] + 1
    return int(count) if count.is_Integer else None


def _spelled_out(expr: sp.Product | sp.Sum, count: int) -> sp.Expr:
    k, low, _ = expr.limits[0]
    parts = (expr.function.xreplace({k: low + i}) for i in range(count))
    return sp.Mul(*parts) if isinstance(expr, sp.Product) else sp.Add(*parts)


def rational_function(expr: sp.Expr, x: sp.Symbol) -> RationalFunction:
    return RationalFunction.of(_converted(expr, x))


def polynomial(expr: sp.Expr, x: sp.Symbol) -> Poly:
    function = rational_function(expr, x)
    if not function.is_polynomial:
        raise Unsupported(expr, " is not a polynomial in ", x)
    return function.num
