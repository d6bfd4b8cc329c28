"""Checks an equation with indefinite integrals, such as `∫ ln x dx = x ln x - x + C`, by differentiating."""

from __future__ import annotations

from dataclasses import replace

from closedform.analysis.claims.judgement import Judgement, undecided
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.translation import judge_instead, restated, unwrapped
from closedform.analysis.facts import Status, joined
from closedform.core.evidence import LinkOutcome
from closedform.core.tree import (
    Add,
    Derivative,
    Div,
    Evaluated,
    Group,
    Integral,
    Mul,
    Neg,
    Node,
    Num,
    Path,
    Sum,
    Sym,
    children,
    free_names,
    holds,
)
from closedform.core.walks import nodes_of

_CONSTANTS = ("C", "c", "K", "k", "D")


def judge_antiderivative(refuter: Refuter) -> Judgement | None:
    """Every link of a chain with such an integral holds only up to a constant."""
    link = refuter.link
    everywhere = _variables(*refuter.claim.sides)
    if not everywhere:
        return None
    own = _variables(*link.sides) or everywhere.intersection(free_names(link.left) | free_names(link.right))
    if len(own) != 1:
        return undecided("the variable of integration changes")
    (variable,) = own
    left, right = map(_without_constant, link.sides)
    letters = [free_names(side) | _variables(side) for side in (left, right)]
    if variable not in letters[0] & letters[1] or (letters[0] ^ letters[1]):
        return undecided("the variable of integration changes")
    if not all(_is_linear(side, variable) for side in (left, right)):
        return undecided("the sides depend on the constant of integration")
    derived = replace(link, left=_derivative(left, variable), right=_derivative(right, variable))
    found = judge_instead(refuter, derived)
    if found.status is Status.CHECKED:
        return replace(found, remark=joined(("by differentiating",), found.remark), survey=None)
    if found.outcome is not LinkOutcome.FAILS or not found.discrepancy:
        return found

    def original(path: Path) -> Path | None:
        return unwrapped(unwrapped(path) or ()) or None  # A whole side may have lost its constant.

    return restated(found, link, ("after differentiating, ", *found.discrepancy.counterexample), original)


def _derivative(side: Node, variable: str) -> Node:
    """The derivative at the value of the letter, which is free here although an integral binds it."""
    return Evaluated(Derivative(side, variable, Num(1)), variable, None, Sym(variable))


def _variables(*sides: Node) -> set[str]:
    integrals = nodes_of(Integral, *(side for side in sides if holds(side, Integral)))
    return {integral.variable for integral in integrals if integral.upper is None}


def _without_constant(side: Node) -> Node:
    """The side without the last term of `F + C`. The other terms keep their places."""
    match side:
        case Add((*terms, Sym(name))) if name.partition("_")[0] in _CONSTANTS:
            if terms and name not in free_names(Add(tuple(terms))):
                return Add(tuple(terms)) if len(terms) > 1 else Group(terms[0])
    return side


def _is_linear(node: Node, variable: str) -> bool:
    """Whether the indefinite integrals have constant factors only, so that their constants drop out."""
    if not _variables(node):
        return True
    match node:
        case Integral(body, _, None, None):
            return not _variables(body)
        case Add() | Neg() | Group() | Sum():
            return all(_is_linear(part, variable) for part in children(node))
        case Mul(parts) | Div(Node() as parts, _):
            moving = [part for part in children(node) if variable in free_names(part) | _variables(part)]
            is_above = isinstance(parts, tuple) or moving == [parts]
            return len(moving) == 1 and is_above and _is_linear(moving[0], variable)
    return False
