"""Closed forms of the nonlinear recurrences that a substitution makes linear.

A Möbius map acts linearly on numerator and denominator (Riccati), logarithms make a product of
powers linear, and some quadratic maps are conjugate to squaring or to doubling an angle.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

import sympy as sp

from closedform.solver.algebra.border import element, rational_function
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.nonlinear.iteration import NonlinearRecurrence, Pole
from closedform.solver.recurrences.solving import Solution, solve

_LONGEST_PERIOD = 12
_LONGEST_FACTORED = 64  # bits


def closed_form(iteration: NonlinearRecurrence) -> Solution:
    for method in (_periodic, _multiplicative, _riccati, _quadratic, _newton, _half_angle, _in_powers):
        try:
            if (found := method(iteration)) is not None:
                return _without_pole(found, iteration.n)
        except Pole:
            raise
        except (Unsupported, NoSolution):
            continue
    raise Unsupported("no known substitution makes the rule linear")


def _normal(expr: sp.Expr) -> sp.Expr:
    return to_sympy(element(expr))


def _linear(
    weights: Sequence[sp.Expr], forcing: sp.Expr, values: Sequence[sp.Expr], it: NonlinearRecurrence
) -> Solution:
    """Of u(n) = forcing + the weighted terms before it, with values from `it.first` on."""
    n, u = it.n, sp.Function("u")
    if forcing == 0 and list(weights) == [1, 1]:
        forms = {(0, 1): 0, (1, 1): 1, (1, 2): 2, (1, 0): -1}
        if (shift := forms.get((values[0], values[1]))) is not None:
            return Solution(sp.fibonacci(n - it.first + shift), it.first)
        return Solution(
            values[0] * sp.fibonacci(n - it.first - 1) + values[1] * sp.fibonacci(n - it.first), it.first
        )
    right = sum((w * u(n + i) for i, w in enumerate(weights, -len(weights))), forcing)
    return solve(u(n) - right, u(n), dict(enumerate(values, it.first)), start=it.first + len(weights))


def _without_pole(found: Solution, n: sp.Symbol) -> Solution:
    if found.expr.is_rational_function(n):
        poles = [i for i in rational_function(found.expr, n).den.integer_roots() if i >= found.start]
        if poles:
            raise Pole(min(poles))
    return found


def _periodic(it: NonlinearRecurrence) -> Solution | None:
    """A rule without n repeats itself once its terms come back."""
    if it.step.has(it.n):
        last = it.values[-1]
        is_fixed = it.order == 1 and _normal(it.step.xreplace({it.before[0]: last}) - last) == 0
        return Solution(last, it.first) if is_fixed else None
    terms = list(islice(it.terms(), it.first - it.start, it.first - it.start + it.order + _LONGEST_PERIOD))
    seen: dict[tuple[sp.Expr, ...], int] = {}
    for i in range(len(terms) - it.order + 1):
        if (entered := seen.setdefault(tuple(terms[i : i + it.order]), i)) < i:
            period = i - entered
            cycle = sorted(((it.first + j) % period, terms[j]) for j in range(entered, i))
            cases = [(term, sp.Eq(sp.Mod(it.n, period), residue)) for residue, term in cycle[:-1]]
            return Solution(sp.Piecewise(*cases, (cycle[-1][1], True)), it.first + entered)
    return None


def _powers(expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """As a product of powers of -1, primes and other bases."""
    found: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if base.is_Mul:
            parts = _powers(base)
        elif base.is_Rational and max(abs(base.p), base.q).bit_length() < _LONGEST_FACTORED:
            parts = sp.factorrat(base)
        else:
            parts = {base: 1}
        for part, times in parts.items():
            found[sp.S.One * part] += times * exponent
    return found


def _multiplicative(it: NonlinearRecurrence) -> Solution | None:
    step, values = _powers(it.step), [_powers(value) for value in it.values[-it.order :]]
    weights = [step.pop(letter, sp.S.Zero) for letter in it.before]
    bases = sorted({*step, *(base for value in values for base in value)}, key=sp.default_sort_key)
    if any(base == 0 or base.has(it.n, *it.before) for base in bases):
        return None
    if any(exponent.has(*it.before) for exponent in (*step.values(), *weights)):
        return None
    if not all(w.is_Integer for w in weights) and not all(b.is_positive or b.is_Symbol for b in bases):
        return None
    # Bases whose exponents are proportional are one base: 6^(2^n), not 2^(2^n) 3^(2^n).
    groups: dict[tuple[sp.Expr, ...], sp.Expr] = defaultdict(lambda: sp.S.One)
    for base in bases:
        data = [step[base], *(value[base] for value in values)]
        scale = next((abs(d) for d in data if d.is_Integer and d != 0), sp.S.One)
        scale = scale if base != -1 and all((d / scale).is_Integer for d in data) else sp.S.One
        groups[tuple(d / scale for d in data)] *= base**scale
    exponents = {base: _linear(weights, data[0], data[1:], it) for data, base in groups.items()}
    start = max([it.first, *(found.start for found in exponents.values())])
    return Solution(
        sp.Mul(*(base ** sp.factor_terms(found.expr) for base, found in exponents.items())), start
    )


def _map(it: NonlinearRecurrence, degree: int) -> tuple[list[sp.Expr], list[sp.Expr]] | None:
    """The coefficients above and below, of a first-order rule that is a rational map of this degree."""
    if it.order != 1:
        return None
    function = rational_function(it.step, it.before[0])
    if max(function.num.degree, function.den.degree) != degree:
        return None
    above, below = ([to_sympy(p[i]) for i in range(degree + 1)] for p in (function.num, function.den))
    return above, below


def _riccati(it: NonlinearRecurrence) -> Solution | None:
    if (found := _map(it, 1)) is None or found[1][1] == 0:
        return None
    scale = sp.lcm([sp.denom(sp.together(c)) for part in found for c in part])
    (b, a), (d, c) = ([sp.cancel(scale * each) for each in part] for part in found)
    x, n = it.values[-1], it.n
    if not it.step.has(n):
        return Solution(_mobius_power(a, b, c, d, x, it), it.first)
    if b == 0:
        inverse = _linear([d / a], c / a, [1 / x], it)
        return Solution(1 / inverse.expr, inverse.start)
    # With c(n) x(n-1) + d(n) = u(n) / u(n-1), the sequence u obeys a linear rule.
    a0, b0, c0, d0 = (each.xreplace({n: n - 1}) for each in (a, b, c, d))
    second = (c * x + d).xreplace({n: sp.Integer(it.first + 1)})
    u = _linear([-(a0 * d0 - b0 * c0) * c / c0, d + a0 * c / c0], sp.S.Zero, [sp.S.One, second], it)
    following = ((u.expr / u.expr.xreplace({n: n - 1}) - d) / c).xreplace({n: n + 1})
    return Solution(sp.factor(following), u.start)


def _mobius_power(
    a: sp.Expr, b: sp.Expr, c: sp.Expr, d: sp.Expr, x: sp.Expr, it: NonlinearRecurrence
) -> sp.Expr:
    trace, determinant, steps = _normal(a + d), _normal(a * d - b * c), it.n - it.first
    if (trace, determinant) == (1, -1):
        p, q = sp.fraction(x)
        above, below = (
            _linear([1, 1], 0, pair, it).expr for pair in ([p, a * p + b * q], [q, c * p + d * q])
        )
        return above / below
    discriminant = _normal(trace**2 - 4 * determinant)
    if discriminant == 0:
        fixed = (a - d) / (2 * c)
        return sp.factor(fixed + (x - fixed) / (1 + steps * 2 * c / trace * (x - fixed)))
    root = _square_root(discriminant)
    if root.free_symbols and not root.is_rational_function():  # no normal form is shorter than this
        high, low = (((trace + sign * root) / 2) ** steps for sign in (1, -1))
        above = ((a - d) * x + 2 * b) * (high - low) + x * root * (high + low)
        return above / ((2 * c * x + d - a) * (high - low) + root * (high + low))
    large, small = _normal((trace + root) / 2), _normal((trace - root) / 2)
    # The weights of the eigenvalues' powers below; above, each is multiplied by its fixed point.
    shift = it.first if it.first in (0, 1) else 0
    u, v = (c * x + d - small) / large**shift, (large - c * x - d) / small**shift
    weights = [_normal(w / u) if element(u) else w for w in (u * (large - d) / c, v * (small - d) / c, u, v)]
    common = sp.lcm([sp.denom(sp.together(w)) for w in weights])
    p, q, r, s = (_normal(w * common) for w in weights)
    high, low = large ** (steps + shift), small ** (steps + shift)
    return sp.factor_terms(p * high + q * low) / sp.factor_terms(r * high + s * low)


def _square_root(expr: sp.Expr) -> sp.Expr:
    """Either root."""
    parts = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor(expr)))
    outside = sp.Mul(*(base ** (e // 2) for base, e in parts if e.is_Integer))
    return outside * sp.sqrt(_normal(expr / outside**2))


def _quadratic(it: NonlinearRecurrence) -> Solution | None:
    """z = a x + b/2 turns a x² + b x + c into z² + constant."""
    if it.step.has(it.n) or (found := _map(it, 2)) is None or any(found[1][1:]):
        return None
    c, b, a = (each / found[1][0] for each in found[0])
    z, power = _normal(a * it.values[-1] + b / 2), 2 ** (it.n - it.first)
    constant = _normal(a * c + b / 2 - b**2 / 4)
    if constant == 0:
        term = z**power
    elif constant != -2:
        return None
    elif z.is_real and abs(z) <= 2:
        term = 2 * sp.cos(power * sp.acos(z / 2))
    else:
        root = _square_root(z**2 - 4)
        term = _normal((z + root) / 2) ** power + _normal((z - root) / 2) ** power
    return Solution(sp.factor_terms((term - b / 2) / a), it.first)


def _newton(it: NonlinearRecurrence) -> Solution | None:
    """Newton's map for a quadratic with the roots r and s squares (x - r) / (x - s)."""
    if it.step.has(it.n) or (found := _map(it, 2)) is None:
        return None
    (c, b, a), (e, d, square) = found
    if b != 0 or square != 0 or element(d - 2 * a):
        return None
    middle, x = _normal(-e / d), it.values[-1]
    if (root := _square_root(_normal(middle**2 + c / a))) == 0:
        return None
    plus, minus = (_normal(x - middle + sign * root) ** (2 ** (it.n - it.first)) for sign in (1, -1))
    return Solution(middle + root * (plus + minus) / (plus - minus), it.first)


def _half_angle(it: NonlinearRecurrence) -> Solution | None:
    """√(2 + x) halves the angle of 2 cos, and √((1 + x)/2) that of cos."""
    if it.order != 1 or it.step.has(it.n):
        return None
    square, x = sp.expand(it.step**2), it.before[0]
    size = square.coeff(x) * 2
    if (
        not size.is_positive
        or sp.expand(square - size * (size + x) / 2) != 0
        or not it.step.subs(x, 1).is_positive
    ):
        return None
    cosine = it.values[-1] / size
    if not (cosine.is_real and cosine >= -1):
        return None
    wave, angle = (sp.cos, sp.acos(cosine)) if cosine <= 1 else (sp.cosh, sp.acosh(cosine))
    return Solution(size * wave(angle / 2 ** (it.n - it.first)), it.first)


def _in_powers(it: NonlinearRecurrence) -> Solution | None:
    """A rule that is linear in the reciprocals of the terms, or in their squares."""
    values = it.values[-it.order :]
    is_root = it.step.is_Pow and it.step.exp == sp.S.Half and all(v.is_nonnegative for v in values)
    power = 2 if is_root else -1
    letters = [sp.Dummy(positive=True) for _ in it.before]
    roots = {x: u ** sp.Rational(1, power) for x, u in zip(it.before, letters, strict=True)}
    rule = sp.expand(sp.together((it.step**power).xreplace(roots)))
    weights = [rule.diff(u) for u in letters]
    if any(w.has(*letters) for w in weights) or (not is_root and 0 in values):
        return None
    found = _linear(weights, rule.xreplace(dict.fromkeys(letters, sp.S.Zero)), [v**power for v in values], it)
    return Solution(found.expr ** sp.Rational(1, power), found.start)
