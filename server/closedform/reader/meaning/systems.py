"""Reduces a system of functional equations to one equation for each unknown, by substitution.

`A = 1 + xB` and `B = A + xA` give A = 1 + x(A + xA). An unknown that stands on both sides of its own
equation cannot be put in.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.task import Equation
from closedform.core.tree import Group, Node, Ref, Sym, map_children, refs, substitute
from closedform.core.walks import refers_to

_MOST = 6  # equations, since each substitution may multiply the size of the rest


def equation_for(name: str, rules: Sequence[Equation]) -> Equation | None:
    """One that holds no other unknown of the system, if all its rules have the form `F(x) = ...`."""
    solved = {rule.lhs.name: rule for rule in rules if _is_solved(rule) and isinstance(rule.lhs, Ref)}
    if name not in solved or not len(solved) == len(rules) <= _MOST:
        return None
    while len(solved) > 1:
        other = next((n for n, rule in solved.items() if n != name and not refers_to(n, rule.rhs)), None)
        if other is None:
            return None
        known = solved.pop(other)
        solved = {n: replace(rule, rhs=_with_formula(rule.rhs, known)) for n, rule in solved.items()}
    return solved[name]


def is_explicit(rule: Equation) -> bool:
    return _is_solved(rule) and not refers_to(refs(rule.lhs)[0].name, rule.rhs)


def _is_solved(rule: Equation) -> bool:
    match rule.lhs:
        case Ref(_, (Sym(),), 0, None):
            return all(ref.order is None for ref in refs(rule))
    return False


def _with_formula(node: Node, rule: Equation) -> Node:
    node = map_children(node, lambda child: _with_formula(child, rule))
    match node, rule.lhs:
        case Ref(name, (argument,), 0), Ref(known, (Sym(variable),)) if name == known:
            value = argument if isinstance(argument, Sym) else Group(argument)
            return Group(substitute(rule.rhs, {variable: value}), span=node.span)
    return node
