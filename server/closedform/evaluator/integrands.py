"""Integrands as functions of a complex ball that know where they are analytic, as `acb.integral` needs.

Poles show themselves by a ball that is not finite. Branch cuts are taken from the functions' records.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING

from flint import acb, arb, fmpq

from closedform.core import limits, tree
from closedform.core.formula import formula
from closedform.core.functions import FUNCTIONS
from closedform.core.tree import Node
from closedform.evaluator import special
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.iteration import Env, IteratedCode
from closedform.evaluator.numbers import Value, ball, is_whole

if TYPE_CHECKING:
    from closedform.evaluator.compiler import Compiler

Analytic = Callable[[Value, bool], Value]
"""If its second argument is true, the value is finite only where the function is analytic on the ball."""

NO_VALUE = acb("nan", "nan")
_MOST_TERMS = 40
_MEROMORPHIC = frozenset(("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"))
_FLAGGED = {"ln": "log", "log": "log", "sqrt": "sqrt"}
_KINKED = {"Abs": "real_abs", "sign": "real_sgn", "floor": "real_floor", "ceiling": "real_ceil"}


class Opaque(Exception):
    """Nothing is known of where a part of the integrand is analytic."""


def analytic_code(compiler: Compiler, node: Node, variable: str, env: Env) -> Analytic:
    """The integrand, with the parts that are free of the variable worked out once. Raises `Opaque`."""

    def code(part: Node) -> Analytic:
        return analytic_code(compiler, part, variable, env)

    def is_constant(part: Node) -> bool:
        return variable not in compiler.names(part)

    if is_constant(node):
        value = ball(compiler.code(node)(env))
        return lambda x, _: value
    match node:
        case tree.Sym():
            return lambda x, _: x
        case tree.Group(body):
            return code(body)
        case tree.Neg(operand):
            inner = code(operand)
            return lambda x, strict: -inner(x, strict)
        case tree.Add(parts) | tree.Mul(parts):
            return _folded(operator.add if isinstance(node, tree.Add) else operator.mul, [*map(code, parts)])
        case tree.Div(numerator, denominator):
            return _folded(operator.truediv, [code(numerator), code(denominator)])
        case tree.Pow(tree.Const("E"), exponent):
            return _applied("exp", code(exponent))
        case tree.Pow(base, exponent):
            inner = code(base)
            if is_constant(exponent) and is_whole(times := compiler.code(exponent)(env)):
                limits.EXPONENT.check(abs(times))
                return lambda x, strict: inner(x, strict) ** times.p
            raised = code(exponent)
            return lambda x, strict: inner(x, strict).pow(raised(x, strict), analytic=strict)
        case tree.Call(name, (argument,)) if name in _MEROMORPHIC or name in _FLAGGED:
            return _applied(name, code(argument))
        case tree.Call(name, (argument,)) if name in _KINKED and _is_real(argument):
            return _applied(name, code(argument))
        case tree.Call(name) if name in special.DEFINITIONS:
            return code(special.defined(node))
        case tree.Call(name, args) if name in special.FUNCTIONS and name in FUNCTIONS:
            place = FUNCTIONS[name].variable
            if all(is_constant(arg) for i, arg in enumerate(args) if i != place):
                values = [None if i == place else compiler.code(arg)(env) for i, arg in enumerate(args)]
                return _recorded(compiler, name, values, code(args[place]))
        case tree.Sum(conditions=()) | tree.Product(conditions=()) if all(
            bound is not None and is_constant(bound) for bound in (node.lower, node.upper)
        ):
            low, high = IteratedCode(compiler, node).range(env)
            if (
                low is not None
                and high is not None
                and 0 <= high - low < _MOST_TERMS
                and node.variable != variable
            ):
                envs = ({**env, node.variable: fmpq(k)} for k in range(low, high + 1))
                terms = [analytic_code(compiler, node.body, variable, each) for each in envs]
                return _folded(operator.add if isinstance(node, tree.Sum) else operator.mul, terms)
    raise Opaque


def _is_real(node: Node) -> bool:
    """Whether the formula is plainly real wherever its letters are."""
    return all(
        part != tree.Const("I")
        and not (isinstance(part, tree.Call) and part.name not in (*_MEROMORPHIC, *_KINKED))
        and not (isinstance(part, tree.Pow) and tree.holds(part.exponent, tree.Div, tree.Decimal))
        for part in tree.walk(node)
    )


def _folded(combine: Callable[[Value, Value], Value], parts: list[Analytic]) -> Analytic:
    def joined(first: Analytic, second: Analytic) -> Analytic:
        return lambda x, strict: combine(first(x, strict), second(x, strict))

    return reduce(joined, parts)


def _applied(name: str, inner: Analytic) -> Analytic:
    method = getattr(acb, _FLAGGED.get(name) or _KINKED.get(name) or name)
    if name in _MEROMORPHIC:
        return lambda x, strict: method(inner(x, strict))
    return lambda x, strict: method(inner(x, strict), analytic=strict)


def _recorded(compiler: Compiler, name: str, args: list[Value], inner: Analytic) -> Analytic:
    """A function in the argument that is None, if its record says where its cuts are."""
    places = FUNCTIONS[name].singularities_at(args, is_whole)
    if places is None or places.discrete or places.kinks or places.shares:
        raise Opaque
    cuts = [_cut(compiler, ends) for ends in places.cuts]
    function = special.FUNCTIONS[name]

    def call(x: Value, strict: bool) -> Value:
        z = inner(x, strict)
        if not z.is_finite() or (strict and any(meets(z) for meets in cuts)):
            return NO_VALUE
        compiler.spend(3)
        try:
            return ball(function(*(z if arg is None else arg for arg in args)))
        except (EvaluationError, limits.LimitExceeded):
            return NO_VALUE

    return call


def _cut(compiler: Compiler, ends: tuple[str, str]) -> Callable[[Value], bool]:
    """The test of whether a ball may meet a segment of the real or of the imaginary axis."""
    turn = acb(0, -1) if "I" in "".join(ends) else acb(1)

    def end(text: str) -> Value:
        if "oo" in text:
            return arb("-inf" if text[0] == "-" else "inf")
        if tree.free_names(formula(text)):
            raise Opaque
        return (turn * compiler.code(formula(text))({})).real

    low, high = map(end, ends)

    def meets(z: Value) -> bool:
        z = z * turn
        return bool(z.imag.contains(0)) and not (z.real < low or z.real > high)

    return meets
