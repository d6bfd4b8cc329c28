"""The function records in SymPy's terms: the head of each function, and its formulas as expressions.

`rules("rewrite")[sp.tan](x)` is sin(x)/cos(x), and `record_of(sp.tan(x))` is the record of the tangent.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial, reduce
from operator import add, mul
from typing import Any, ClassVar

import sympy as sp

from closedform.core import tree
from closedform.core.formula import formula
from closedform.core.functions import FUNCTIONS
from closedform.core.functions.record import ENTIRE, Function
from closedform.solver.algebra.fields import Element

Rule = Callable[..., Any]

Z = sp.Dummy("z")
"""The last argument of a function."""

# These come only from SymPy's derivatives and from Python programs.
_SYMPY_ONLY = (
    Function("sinc", "z", ENTIRE, rewrite="sin(z)/z"),
    Function("airyaiprime", "z", ENTIRE, by_derivative="[airyai(z), 0, 1]"),
    Function("airybiprime", "z", ENTIRE, by_derivative="[airybi(z), 0, 1]"),
)


class StandIn(sp.Function):  # type: ignore[misc]
    """A function that SymPy lacks. Its record gives its derivative, and the bridge sets `values`."""

    values: ClassVar[Callable[[str, tuple[sp.Expr, ...], int | None], sp.Expr | None]]
    """The value of a function at some numbers, to so many bits or exactly, if there is one."""

    @classmethod
    def eval(cls, *args: sp.Expr) -> sp.Expr | None:
        return StandIn.values(cls.__name__, args, None) if all(a.is_Rational for a in args) else None

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return StandIn.values(self.func.__name__, self.args, prec) if self.is_number else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        record = RECORDS[self.func]
        if record.derivative and argindex == len(self.args):
            return stated(record, record.derivative, *self.args)
        return super().fdiff(argindex)


HEADS: dict[str, Any] = {name: getattr(sp, name, None) or type(name, (StandIn,), {}) for name in FUNCTIONS}
RECORDS: dict[Any, Function] = {HEADS[name]: FUNCTIONS[name] for name in HEADS} | {sp.log: FUNCTIONS["ln"]}
RECORDS |= {getattr(sp, record.name): record for record in _SYMPY_ONLY}


def record_of(call: sp.Expr) -> Function | None:
    """The record of a call, if there is one. SymPy's `fibonacci(n, x)` has none."""
    record = RECORDS.get(call.func)
    return record if record and len(call.args) in record.arity else None


def stated(record: Function, text: str, *args: Any) -> Any:
    """A formula of the record at some arguments. Square brackets give a list."""
    return _expression(formula(text), dict(zip(record.names, args, strict=False)), sp.Integer)


def over_field(record: Function, text: str, *args: Element) -> Any:
    """A rational formula of the record at elements of a field, or at polynomials over it."""
    return _expression(formula(text), dict(zip(record.names, args, strict=False)), int)


@lru_cache(maxsize=256)
def instance(rule: Rule, parameters: tuple[Any, ...]) -> Any:
    """A rule with its last argument left as Z."""
    return rule(*parameters, Z)


@cache
def rules(field: str) -> dict[Any, Rule]:
    """For each head whose record has the field, that formula as a function of the arguments."""
    return {head: partial(stated, r, text) for head, r in RECORDS.items() if (text := getattr(r, field))}


def _expression(node: tree.Node, values: Mapping[str, Any], number: Rule) -> Any:
    parts = [_expression(child, values, number) for child in tree.children(node)]
    match node:
        case tree.Num(value):
            return number(value)
        case tree.Sym(name):
            return values[name] if name in values else sp.Symbol(name)
        case tree.Const(name):
            return getattr(sp, name)
        case tree.Call(name):
            return HEADS[name](*parts)
        case tree.Neg():
            return -parts[0]
        case tree.Div():
            return parts[0] / parts[1]
        case tree.Pow():
            return parts[0] ** parts[1]
        case tree.Add() | tree.Mul():
            return reduce(add if isinstance(node, tree.Add) else mul, parts)
    return parts
