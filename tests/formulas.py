"""Random formulas, and their values at one point, for the tests of the printers and the bridge."""

import sympy as sp
from hypothesis import assume
from hypothesis import strategies as st

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.core.limits import LimitExceeded
from closedform.core.tree import Add, Call, Const, Div, Group, Mul, Neg, Num, Pow, Product, Sum, Sym
from closedform.solver.errors import Unsupported

POINT = {
    sp.Symbol(name): sp.Rational(value)
    for name, value in {"n": 3, "k": 2, "x": "3/7", "a": "-5/3", "gamma": "7/5", "c_1": "2/9", "N": 4}.items()
}

_leaves = st.sampled_from(
    [
        *map(Num, (1, 2, 3, 12)),
        *(Sym(s.name) for s in POINT),
        Sym("x"),
        Sym("n"),
        *map(Const, ("pi", "E", "I")),
    ]
)
_whole = st.sampled_from([Sym("n"), Sym("k"), Num(2), Add((Sym("n"), Num(1))), Mul((Num(2), Sym("k")))])
_exponents = _whole | _whole.map(Neg) | st.sampled_from([Div(Num(1), Num(2)), Div(Sym("n"), Num(3))])


def _call(names, *args):
    return st.builds(Call, st.sampled_from(names.split()), st.tuples(*args))


def _compound(parts):
    several = st.lists(parts, min_size=2, max_size=3).map(tuple)
    return st.one_of(
        several.map(Add),
        several.map(Mul),
        parts.map(Neg),
        parts.map(Group),
        st.builds(Div, parts, parts),
        st.builds(Pow, parts, _exponents),
        _call("sin cos sqrt exp ln atan Abs", parts),
        _call("factorial factorial2", _whole),
        _call("binomial rf ff", parts, _whole),
        *(
            st.builds(kind, parts, st.just("k"), st.just(Num(1)), st.just(Sym("n")))
            for kind in (Sum, Product)
        ),
    )


formulas = st.recursive(_leaves, _compound, max_leaves=10)


def _evaluated(expr, point):
    if isinstance(expr, sp.Sum | sp.Product):
        *inner, (k, low, high) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        values = [
            _evaluated(body, {**point, k: sp.S(i)}) for i in range(low.subs(point), high.subs(point) + 1)
        ]
        return sp.Add(*values) if isinstance(expr, sp.Sum) else sp.Mul(*values)
    return expr.func(*(_evaluated(arg, point) for arg in expr.args)) if expr.args else point.get(expr, expr)


def value(expr):
    number = _evaluated(expr, POINT)
    assume(not number.has(sp.zoo, sp.nan, sp.oo, -sp.oo))
    return number.evalf(30)


def expression(node):
    try:
        expr = to_sympy(node)
    except (Unsupported, LimitExceeded):
        assume(False)
    assume(not expr.has(sp.zoo, sp.nan, sp.oo))
    return expr


def agree(first, second):
    a, b = value(first), value(second)
    return abs(a - b) <= 1e-20 * (1 + abs(a))
