"""Values that take analysis: those of functions, derivatives, coefficients, limits and integrals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import factorial
from typing import TYPE_CHECKING

from flint import acb, ctx, fmpq

from closedform.core import limits, tree
from closedform.core.task import Definition
from closedform.core.tree import Node
from closedform.evaluator.errors import NotEvaluable, Unbound, Undefined
from closedform.evaluator.expansion import Expander, arguments_bound, expand, explicit_rule, to_order
from closedform.evaluator.infinite import infinite_sum, widened
from closedform.evaluator.iteration import Env, infinite_side
from closedform.evaluator.numbers import ONE, ZERO, Value, is_exact, power, size, vanishes, whole
from closedform.evaluator.series import Series

if TYPE_CHECKING:
    from closedform.evaluator.evaluator import Evaluator


def function_value(evaluator: Evaluator, definition: Definition, args: list[Value]) -> Value:
    if rule := explicit_rule(definition):
        return evaluator.compiler.code(rule.rhs)(arguments_bound(rule, args))
    function = evaluator.implicit_function(definition)
    offset = args[0] - function.center
    if vanishes(offset):
        return function.coefficients(1)[0]

    def term(k: int) -> Value:
        if k >= limits.ORDER.most:
            raise NotEvaluable(f"the series of {definition.name} converges too slowly there")
        return function.coefficients(k + 1)[k] * power(offset, fmpq(k))

    evaluator.heuristic = True
    return infinite_sum(term, 0)


def analytic_value(evaluator: Evaluator, node: Node, env: Env) -> Value:
    def value(part: Node) -> Value:
        return evaluator.compiler.code(part)(env)

    match node:
        case tree.Coefficient(body, variable, exponent):
            place = value(exponent)
            if is_exact(place):
                return expand(evaluator, body, variable, None, place + 1, env).coefficient(place)
        case tree.Derivative(body, variable, order):
            return _derivative(evaluator, body, variable, value(tree.Sym(variable)), whole(value(order)), env)
        case tree.Ref(name, args, _, order) if order is not None and args:
            if name not in evaluator.definitions:
                raise Unbound(name)
            variable = tree.fresh_name(tree.free_names(node), "t")
            body = replace(node, args=(*args[:-1], tree.Sym(variable)), order=None)
            return _derivative(evaluator, body, variable, value(args[-1]), whole(value(order)), env)
        case tree.Limit(body, variable, point):
            return _limit(expand(evaluator, body, variable, point, ONE, env))
        case tree.Integral(body, variable, lower, upper) if lower is not None and upper is not None:
            if not infinite_side(lower) and not infinite_side(upper):
                evaluator.heuristic = True
                code = evaluator.compiler.code(body)
                return _quadrature(lambda x: code({**env, variable: x}), value(lower), value(upper))
    raise NotEvaluable(f"this {type(node).__name__} cannot be evaluated")


def _derivative(evaluator: Evaluator, body: Node, variable: str, point: Value, order: int, env: Env) -> Value:
    limits.ORDER.check(order)
    if order < 0:
        raise Undefined("a derivative of negative order")

    def attempt(depth: int) -> Series:
        return Expander(evaluator, depth, {**env, variable: Series.monomial(ONE, ONE, depth) + point}).series(
            body
        )

    series = to_order(attempt, ONE * order + 1)
    if any(e <= order and (logs or e < 0 or e.q != 1) for e, logs in series.terms()):
        raise Undefined("the function is not differentiable there")
    return series.coefficient(order) * factorial(order)


def _limit(series: Series) -> Value:
    """From the right, at a finite point."""
    if any(exponent < 0 or (exponent == 0 and logs) for exponent, logs in series.terms()):
        raise Undefined("the limit is infinite")
    return series.coefficient(ZERO)


def _quadrature(function: Callable[[Value], Value], lower: Value, upper: Value) -> Value:
    """By the tanh-sinh rule (Takahasi and Mori, 1974), with the change from halving the step as the error."""
    if ctx.prec > 1024:
        raise NotEvaluable("the integral is too costly at this precision")

    def sample(t: Value) -> Value:
        growth = (acb.pi() * acb(t).sinh()).exp()
        share = 1 / (1 + growth)
        weight = acb.pi() * acb(t).cosh() * growth * share * share
        return function(lower + (upper - lower) * share) * weight

    try:
        samples = [sample(fmpq(k, 32)) for k in range(-144, 145)]
    except Undefined:
        raise NotEvaluable("the integrand has a singularity") from None
    fine, rough = sum(samples, ZERO) / 32, sum(samples[::2], ZERO) / 16
    error = size(fine - rough) + size(samples[0]) + size(samples[-1])
    if not error * 10**12 < size(fine) + 1:
        raise NotEvaluable("the integral converges too slowly")
    return widened(fine, error) * (upper - lower)
