"""Facts and verdicts in the JSON form of `closedform analyze`."""

from __future__ import annotations

from closedform.analysis.facts import Fact, FactKind, Verdict
from closedform.core import tree
from closedform.core.task import Definition, Task
from closedform.core.tree import Add, Call, Listing, Node, Num, Order, Ref, Sym
from closedform.render.sympy_text import sympy_text
from closedform.render.unicode import message_text


def fact_json(result: Fact | Verdict, task: Task) -> dict[str, object]:
    """All keys of one entry of `facts` but its lines."""
    kind = result.kind.value if isinstance(result, Fact) else "claim"
    entry: dict[str, object] = {"subject": _subject(task), "kind": kind, "status": result.status.value}
    if isinstance(result, Fact):
        entry |= {key: v for key in result.kind.spec.keys.split() if (v := _value(result, key)) is not None}
    if result.remark:
        entry["remark"] = message_text(result.remark)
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
            beside = Add((Sym(n), tree.rational(1 if name == "floor" else -1, 4)))
            return Call(name, (Call("log", (beside, base)),))
    return tree.map_children(node, lambda child: _off_the_jumps(child, indices))


def _value(fact: Fact, key: str) -> object:
    """The value under one key of the kind's spec. A key that has no case here names a field of `Fact`."""
    match key, fact.expr:
        case "var", _:
            return ",".join(fact.variables) or None
        case "values" | "exprs", _:
            return [sympy_text(e) for e in fact.exprs]
        case "rows", _:
            rows = map(tree.children, fact.exprs)
            return [[None if isinstance(c, Listing) else sympy_text(c) for c in row] for row in rows]
        case "bound", Order(symbol):
            return symbol
        case "expr", Order(_, operand):
            return sympy_text(operand)
        case "expr", Node() as expr if fact.kind is FactKind.CLOSED_FORM:
            return sympy_text(_off_the_jumps(expr, fact.variables))
    field = getattr(fact, "expr" if key == "particular" else key)
    return sympy_text(field, fact.unknown) if isinstance(field, Node) else field
