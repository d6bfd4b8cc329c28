"""Facts and verdicts in the JSON form of `closedform analyze`."""

from __future__ import annotations

from dataclasses import replace

from closedform.analysis.facts import Fact, FactKind, Verdict
from closedform.core.task import Definition, Task
from closedform.core.tree import (
    Add,
    Call,
    Listing,
    Node,
    Num,
    Order,
    Ref,
    Sym,
    children,
    map_children,
    rational,
)
from closedform.render.sympy_text import sympy_text


def fact_json(result: Fact | Verdict, task: Task) -> dict[str, object]:
    """All keys of one entry of `facts` but its lines."""
    kind = result.kind.value if isinstance(result, Fact) else "claim"
    entry: dict[str, object] = {"subject": _subject(task), "kind": kind, "status": result.status.value}
    if isinstance(result, Fact):
        entry |= _formulas(result)
    return entry


def _subject(task: Task) -> str | None:
    if isinstance(task.subject, Definition):
        return task.subject.name or None
    first = task.subject.sides[0]
    return first.name if isinstance(first, Ref) else None


def _off_the_jumps(node: Node, indices: tuple[str, ...]) -> Node:
    """The same at whole indices, but safe in floating point, where log(27, 3) may exceed 3."""
    match node:
        case Call("floor" | "ceiling" as name, (Call("log", (Sym(n), Num() as base)),)) if n in indices:
            beside = Add((Sym(n), rational(1 if name == "floor" else -1, 4)))
            return Call(name, (Call("log", (beside, base)),))
    return map_children(node, lambda child: _off_the_jumps(child, indices))


def _formulas(fact: Fact) -> dict[str, object]:
    entry: dict[str, object] = {}
    if fact.variables:
        entry["var"] = ",".join(fact.variables)
    if fact.kind in (FactKind.TERMS, FactKind.BASIS):
        entry["values" if fact.kind is FactKind.TERMS else "exprs"] = [sympy_text(e) for e in fact.exprs]
    if fact.kind is FactKind.TABLE:
        rows = map(children, fact.exprs)
        entry["rows"] = [[None if isinstance(c, Listing) else sympy_text(c) for c in row] for row in rows]
    if fact.kind is FactKind.CLOSED_FORM and fact.expr:
        fact = replace(fact, expr=_off_the_jumps(fact.expr, fact.variables))
    if isinstance(fact.expr, Order):
        entry["bound"], fact = fact.expr.symbol, replace(fact, expr=fact.expr.operand)
    main = "particular" if fact.kind is FactKind.BASIS else "expr"
    for key, node in ((main, fact.expr), ("point", fact.point), ("order", fact.order), ("power", fact.power)):
        if node is not None:
            entry[key] = sympy_text(node, fact.unknown)
    if fact.kind in (FactKind.TAYLOR, FactKind.SERIES, FactKind.BRANCH):
        entry.setdefault("point", "0")
    if fact.start is not None:
        entry["start"] = fact.start
    return entry
