"""The places at which a formula may fail to have a value.

They are read off the tree as it is written, since SymPy cancels (n - 100)/(n - 100) on sight.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.core.tree import Call, Div, Group, Iterated, Mul, Node, Pow, Ref, children
from closedform.solver.domain.regions import Region
from closedform.solver.domain.signs import is_generically_nonzero, is_nonzero
from closedform.solver.errors import Unsupported

_VANISHING: dict[str, Callable[[sp.Expr], sp.Expr]] = {
    **dict.fromkeys(("ln", "log", "coth", "csch"), lambda x: x),
    **dict.fromkeys(("tan", "sec"), sp.cos),
    **dict.fromkeys(("cot", "csc"), sp.sin),
    **dict.fromkeys(("atanh", "acoth"), lambda x: x**2 - 1),
    "zeta": lambda x: x - 1,
}
_FIRST_REGULAR = {
    **dict.fromkeys(("factorial", "harmonic", "subfactorial", "catalan", "bell", "bernoulli", "euler"), 0),
    "factorial2": -1,
    "gamma": 1,
}


@dataclass(frozen=True)
class Singularity:
    """A part of a formula that is evaluated in `region`, and has no value where `expr` is 0.

    With `and_below`, it has none at the negative integers either.
    """

    expr: sp.Expr
    region: Region
    and_below: bool = False

    def is_avoided(self, generic: bool = False) -> bool:
        """With `generic`, special values of letters that are not whole numbers do not count."""
        expr, region = self.expr, self.region
        if not self.and_below:
            return (is_generically_nonzero if generic else is_nonzero)(expr, region)
        if region.has_positive(expr) or (generic and self._has_parameter_term()):
            return True
        integers = {letter: sp.Dummy(integer=True) for letter in region.integers}
        naturals = {
            n: sp.Dummy(integer=True, nonnegative=True) for n in integers if region.has_nonnegative(n)
        }
        known = expr.xreplace(integers | naturals)
        return known.is_integer is False or bool(known.is_positive)

    def _has_parameter_term(self) -> bool:
        letters = self.expr.free_symbols - self.region.integers
        return any(self.expr.diff(letter).is_Rational for letter in letters)


def conditions_of(nodes: Iterable[Node]) -> Iterator[sp.Basic]:
    """Those that the solver has a form for. To leave one out only widens a region."""
    for node in nodes:
        with suppress(Unsupported):
            yield to_sympy(node)


def singularities(
    node: Node,
    region: Region,
    expr_of: Callable[[Node], sp.Expr],
    of_term: Callable[[Ref, Region], Iterable[Singularity]] = lambda *_: (),
) -> Iterator[Singularity]:
    """`of_term` gives those of the document's own sequences and functions."""

    def visit(part: Node, region: Region, divides: bool = False) -> Iterator[Singularity]:
        match part:
            case Div(numerator, denominator):
                yield Singularity(expr_of(denominator), region)
                yield from visit(numerator, region)
                yield from visit(denominator, region, True)
                return
            case Pow(base, exponent):
                power = expr_of(exponent)
                if power.free_symbols <= region.integers and not (power.is_number and power.is_nonnegative):
                    negative = region.where(sp.Lt(power, 0, evaluate=False))
                    yield from () if negative.is_empty else (Singularity(expr_of(base), negative),)
            case Call(name, (argument, *rest)) if name in _VANISHING:
                yield Singularity(_VANISHING[name](expr_of(argument)), region)
                yield from (Singularity(expr_of(b) * (expr_of(b) - 1), region) for b in rest)
            case Call(name, (argument, *_)) if name in _FIRST_REGULAR:
                if not (divides and name in ("factorial", "gamma")):  # 1/Γ has no poles
                    yield Singularity(expr_of(argument) + 1 - _FIRST_REGULAR[name], region, True)
            case Call("rf" | "ff", (_, count)) if not region.has_nonnegative(expr_of(count)):
                yield Singularity(expr_of(count) + 1, region, True)
            case Iterated(body=body):
                for bound in filter(None, (part.lower, part.upper)):
                    yield from visit(bound, region)
                yield from visit(body, _inside(part, region, expr_of))
                return
            case Ref():
                yield from of_term(part, region)
        for child in children(part):
            yield from visit(child, region, divides and isinstance(part, Mul | Group | Pow))

    return visit(node, region)


def _inside(node: Iterated, region: Region, expr_of: Callable[[Node], sp.Expr]) -> Region:
    k = sp.Symbol(node.variable)
    # What is known of an outer letter of the same name says nothing of this one.
    outer = Region(region.integers | {k}, tuple(c for c in region.conditions if not c.has(k)))
    gaps = [k - expr_of(node.lower)] if node.lower else []
    gaps += [expr_of(node.upper) - k] if node.upper else []
    shadows = any(expr_of(bound).has(k) for bound in filter(None, (node.lower, node.upper)))
    bounds = () if shadows else (sp.Ge(gap, 0, evaluate=False) for gap in gaps if not gap.has(sp.oo))
    return outer.where(*bounds, *conditions_of(node.conditions))
