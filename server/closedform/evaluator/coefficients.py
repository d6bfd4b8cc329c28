"""Coefficients of rational functions in several variables: diagonals, and constant terms.

The denominator must be a monomial times a polynomial with a constant term. Otherwise the expansion would
depend on an order of the variables.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import comb, prod
from operator import sub
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_mpoly_ctx

from closedform.core import tree
from closedform.core.tree import Node
from closedform.evaluator.errors import NotEvaluable, Undefined
from closedform.evaluator.iteration import Env, IteratedCode
from closedform.evaluator.numbers import ZERO, Value, is_exact, is_whole, whole

if TYPE_CHECKING:
    from closedform.evaluator.compiler import Compiler

Quotient = tuple[Any, Any]
_MOST_MONOMIALS = 60_000
_NOT_RATIONAL = "a coefficient in several variables is computed only for a rational function"


def coefficient(compiler: Compiler, node: tree.Coefficient, env: Env) -> Value:
    """The value of `[x^m][y^n] f`."""
    powers: dict[str, int] = {}
    body: Node = node
    while isinstance(body, tree.Coefficient) and body.variable not in powers:
        powers[body.variable] = whole(compiler.code(body.power)(env))
        body = tree.ungrouped(body.body)
    above, below = _Fractions(compiler, list(powers)).of(body, env)
    lowest = [min(column) for column in zip(*below.monoms(), strict=True)]
    wanted = tuple(int(power + shift) for power, shift in zip(powers.values(), lowest, strict=True))
    steps = {tuple(map(int, map(sub, monomial, lowest))): weight for monomial, weight in below.terms()}
    if (constant := steps.pop((0,) * len(wanted), None)) is None:
        raise NotEvaluable("the expansion depends on the order of the variables")
    if min(wanted) < 0:
        return ZERO
    if not steps:
        return above[wanted] / constant
    _afford(compiler, prod(power + 1 for power in wanted) * len(steps))
    known: dict[tuple[int, ...], Value] = {}
    for place in product(*(range(power + 1) for power in wanted)):
        earlier = (weight * known.get(tuple(map(sub, place, step)), ZERO) for step, weight in steps.items())
        known[place] = (above[place] - sum(earlier)) / constant
    return known[wanted]


def _afford(compiler: Compiler, monomials: int) -> None:
    if monomials > _MOST_MONOMIALS:
        raise NotEvaluable("the polynomials are too large")
    compiler.spend(monomials)


class _Fractions:
    def __init__(self, compiler: Compiler, variables: Sequence[str]) -> None:
        self._compiler = compiler
        self._ring = fmpq_mpoly_ctx.get(("x", len(variables)))
        self._letters = dict(zip(variables, self._ring.gens(), strict=True))
        self._one = self._ring.constant(1)

    def of(self, node: Node, env: Env) -> Quotient:
        if self._is_constant(node):
            if not is_exact(value := self._compiler.code(node)(env)):
                raise NotEvaluable(_NOT_RATIONAL)
            return self._ring.constant(value), self._one
        match node:
            case tree.Sym(name):
                return self._letters[name], self._one
            case tree.Group(body):
                return self.of(body, env)
            case tree.Neg(operand):
                above, below = self.of(operand, env)
                return -above, below
            case tree.Add(parts) | tree.Mul(parts):
                return self._folded([self.of(part, env) for part in parts], isinstance(node, tree.Add))
            case tree.Div(numerator, denominator):
                return self._folded(
                    [self.of(numerator, env), self._power(self.of(denominator, env), -1)], False
                )
            case tree.Pow(base, exponent) if self._is_constant(exponent):
                if is_whole(times := self._compiler.code(exponent)(env)):
                    return self._power(self.of(base, env), int(times))
            case tree.Sum(conditions=()) | tree.Product(conditions=()):
                low, high = IteratedCode(self._compiler, node).range(env)
                if low is not None and high is not None:
                    _afford(self._compiler, 50 * (high - low))
                    terms = [
                        self.of(node.body, {**env, node.variable: fmpq(k)}) for k in range(low, high + 1)
                    ]
                    return self._folded(terms, isinstance(node, tree.Sum))
        raise NotEvaluable(_NOT_RATIONAL)

    def _is_constant(self, node: Node) -> bool:
        return self._compiler.names(node).isdisjoint(self._letters)

    def _times(self, a: Any, b: Any) -> Any:
        _afford(self._compiler, len(a) * len(b) // 100)
        return a * b

    def _folded(self, parts: Sequence[Quotient], adds: bool) -> Quotient:
        above, below = self._ring.constant(int(not adds)), self._one
        for top, bottom in parts:
            above = self._times(above, bottom) + self._times(top, below) if adds else self._times(above, top)
            below = self._times(below, bottom)
        common = above.gcd(below)
        return above / common, below / common

    def _power(self, base: Quotient, times: int) -> Quotient:
        above, below = base if times >= 0 else base[::-1]
        if below.is_zero():
            raise Undefined("division by zero")
        times = abs(times)
        for part in filter(None, (above, below)):
            box = prod(int(degree) * times + 1 for degree in part.degrees())
            _afford(self._compiler, times if times > 2000 else 0)
            _afford(self._compiler, min(box, comb(times + len(part) - 1, times)) * (1 + times // 100) // 4)
        return above**times, below**times
