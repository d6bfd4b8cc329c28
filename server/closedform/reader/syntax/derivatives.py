"""The derivative of a known function at a place, as primes write it: Ai′(x), Γ′(1), Pₙ″(cos t)."""

from __future__ import annotations

from dataclasses import replace

from closedform.core.tree import (
    Add,
    Call,
    Coefficient,
    Derivative,
    Group,
    Mul,
    Node,
    Num,
    Span,
    Sym,
    free_names,
    fresh_name,
    letters,
    map_children,
    shifted,
)


def differentiated(call: Call, argument: Node, order: Node, span: Span | None) -> Node:
    """A derivative of the function in one of its arguments, taken at that argument.

    Where the argument is no mere letter, that is a Taylor coefficient: Γ′(1) is [h] Γ(1 + h).
    """
    others = [arg for arg in call.args if arg is not argument]
    if isinstance(argument, Sym) and argument.name not in letters(others):
        return Derivative(call, argument.name, order, span=span)
    step = fresh_name(free_names(call) | free_names(order), "ht")
    moved = map_children(call, lambda arg: Add((arg, Sym(step))) if arg is argument else arg)
    coefficient = Coefficient(moved, step, shifted(order, None))
    if order == Num(1):
        return replace(coefficient, span=span)
    return Group(Mul((Call("factorial", (shifted(order, None),)), coefficient)), span=span)
