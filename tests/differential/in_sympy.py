"""The value that a user of the JSON output gets: principal branches, and sums that may be empty."""

import mpmath
import sympy as sp

DIGITS = 60


def number(text, bindings):
    """None if SymPy finds no number."""
    result = _value(sp.sympify(text), {sp.Symbol(name): sp.Rational(str(v)) for name, v in bindings.items()})
    parts = sp.N(result, DIGITS).as_real_imag()
    return parts if all(part.is_Number and part.is_finite for part in parts) else None


@mpmath.workdps(DIGITS)
def _value(expr, env):
    if isinstance(expr, sp.CRootOf):
        return expr.eval_approx(DIGITS)
    if not expr.args:
        return env.get(expr, expr)
    if isinstance(expr, sp.Piecewise):
        return next((_value(branch, env) for branch, holds in expr.args if _value(holds, env)), sp.nan)
    if isinstance(expr, sp.Sum | sp.Product):
        *inner, (k, lower, upper) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        indices = range(sp.ceiling(_value(lower, env)), sp.floor(_value(upper, env)) + 1)
        terms = (_value(body, env | {k: sp.Integer(i)}) for i in indices)
        return sp.Add(*terms) if isinstance(expr, sp.Sum) else sp.Mul(*terms)
    if isinstance(expr, sp.RootSum):
        polynomial = sp.Poly([_value(c, env) for c in expr.poly.all_coeffs()], sp.Dummy())
        roots = polynomial.nroots(DIGITS, maxsteps=500)
        return sp.Add(*(_value(expr.fun.expr, env | {expr.fun.variables[0]: root}) for root in roots))
    result = expr.func(*(_value(arg, env) for arg in expr.args))
    if isinstance(result, sp.hyper):  # mpmath does not settle on a value that is exactly zero
        return sp.sympify(mpmath.hyper(result.ap, result.bq, result.argument, zeroprec=400))
    is_exact = not isinstance(result, sp.Expr) or result.is_Rational or (result / sp.pi).is_Rational
    return result if is_exact else result.evalf(DIGITS)
