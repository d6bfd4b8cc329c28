"""Functions that a document defines by a formula, with the definitions that they use put in."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.core.task import Definition, Kind
from closedform.core.tree import Call, Neg, Node, Num, Ref, Sym, map_children, ungrouped
from closedform.core.walks import (
    refers_to,
)
from closedform.solver.algebra.fields import to_sympy as number
from closedform.solver.errors import SolverError
from closedform.solver.germs.formula import FormulaGerm


def explicit_body(definition: Definition) -> Node | None:
    """The formula, if the definition has just one and it does not mention what it defines."""
    if len(definition.rules) != 1:
        return None
    rule = definition.rules[0]
    for head, body in ((rule.lhs, rule.rhs), (rule.rhs, rule.lhs)):
        if _is_head(ungrouped(head), definition) and not refers_to(definition.name, body):
            return body
    return None


def _is_head(node: Node, definition: Definition) -> bool:
    if not isinstance(node, Ref):
        return definition.kind is Kind.CONSTANT and node == Sym(definition.name)
    return node == Ref(definition.name, tuple(map(Sym, definition.variables)), node.subscripts)


def with_real_roots(node: Node, x: sp.Symbol, point: sp.Expr) -> Node:
    """An odd root of what is negative near the point is real, unlike SymPy's power."""
    node = map_children(node, lambda child: with_real_roots(child, x, point))
    match node:
        case Call("root", (radicand, Num(degree))) if degree % 2:
            with suppress(SolverError):
                terms = FormulaGerm(to_sympy(radicand), x, point).leading_terms(2).terms
                if terms and number(terms[min(terms)]).is_negative:
                    return Neg(Call("root", (Neg(radicand), Num(degree))))
    return node


def inlined(node: Node, definitions: Iterable[Definition], bound: Iterable[str] = ()) -> sp.Expr:
    """The expression with explicit definitions put in. The `bound` letters are no constants here."""
    expr, known = to_sympy(node), {d.name: d for d in definitions}
    names = {symbol.name for symbol in expr.free_symbols} - set(bound)
    calls = {call.name for call in expr.atoms(AppliedUndef)}
    for name, definition in known.items():
        is_constant = definition.kind is Kind.CONSTANT
        if name not in (names if is_constant else calls) or (body := explicit_body(definition)) is None:
            continue
        value = inlined(body, (d for d in known.values() if d is not definition), definition.variables)
        if is_constant:
            expr = expr.subs(sp.Symbol(name), value)
        else:
            expr = _with_calls_replaced(expr, definition, value)
    return expr


def _with_calls_replaced(expr: sp.Expr, definition: Definition, value: sp.Expr) -> sp.Expr:
    variables = [sp.Symbol(name) for name in definition.variables]
    given = {to_sympy(equation.lhs): to_sympy(equation.rhs) for equation in definition.values}

    def is_call(e: sp.Expr) -> bool:
        return isinstance(e, AppliedUndef) and e.name == definition.name and len(e.args) == len(variables)

    def at(call: sp.Expr) -> sp.Expr:
        if call in given:
            return given[call]
        if given and definition.kind is Kind.SEQUENCE and not all(arg.is_Integer for arg in call.args):
            return call  # the formula need not hold at every index
        return value.subs(dict(zip(variables, call.args, strict=True)), simultaneous=True)

    return expr.replace(is_call, at)
