r"""The indices and bounds that the conditions under a sum describe.

`1 \le j < k \le n` is two ranges, one inside the other. `i + j = n` ranges over natural numbers.
"""

from __future__ import annotations

from typing import NamedTuple

from closedform.core.tree import (
    Add,
    Call,
    Const,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Relation,
    Sym,
    free_names,
    terms_of,
    walk,
)
from closedform.reader.syntax.tokens import NotUnderstood

_INFINITY = Const("oo")


class Range(NamedTuple):
    variable: str
    lower: Node | None
    upper: Node | None
    conditions: tuple[Node, ...] = ()


def ranges_of(conditions: tuple[Node, ...], above: Node | None) -> list[Range]:
    """Outermost first. A condition that gives no bounds goes to the innermost range."""
    found: list[Range] = []
    rest: list[Node] = []
    # An equation such as i + j = n bounds its indices better than i, j >= 0 does.
    for condition in sorted(conditions, key=lambda c: not _composition(c, above is None)):
        new = _composition(condition, above is None) or _bounds(condition, above)
        if new and not {r.variable for r in new} & {r.variable for r in found}:
            found += new
        elif len(new) == len(found) == 1 and new[0].lower is None and found[0].upper in (None, _INFINITY):
            found[0] = found[0]._replace(upper=new[0].upper)
        else:
            rest.append(condition)
    if not found:
        found = [_unbounded(rest)]
    if len({r.variable for r in found}) < len(found):
        raise NotUnderstood("an index has two ranges")
    if len(found) > 1 and any(free_names(bound) & {found[-1].variable} for bound in found[0][1:3] if bound):
        found.reverse()
    whole = [Call("integer", (Sym(r.variable),)) for r in found]
    found[-1] = found[-1]._replace(conditions=tuple(c for c in rest if c not in whole))
    return found


def _bounds(condition: Node, above: Node | None) -> list[Range]:
    if not isinstance(condition, Relation):
        return []
    sides, operators = condition.sides, condition.operators
    if operators == ("=",) and isinstance(sides[0], Sym):
        return [Range(sides[0].name, sides[1], above)]
    if operators == ("=",) and above:
        return _shifted_index(sides[0], sides[1], above)
    if set(operators) <= {">", ">="}:
        if len(sides) == 2 and isinstance(sides[0], Sym):
            return [Range(sides[0].name, _lower(sides[1], operators[0] == ">"), above or _INFINITY)]
        sides, operators = sides[::-1], tuple(sign.replace(">", "<") for sign in operators[::-1])
    if not set(operators) <= {"<", "<="}:
        return []
    strict = [operator == "<" for operator in operators]
    if len(sides) == 2:
        if isinstance(sides[0], Sym):
            return [Range(sides[0].name, None, _upper(sides[1], strict[0]))]
        sides, strict = (*sides, above or _INFINITY), [*strict, False]
    indices = [side.name for side in sides[1:-1] if isinstance(side, Sym)]
    if len(indices) < len(sides) - 2:
        return _multiple(sides, strict)
    return [
        Range(name, _lower(sides[i], strict[i]), _upper(sides[-1], strict[-1]))
        for i, name in enumerate(indices)
    ]


def _shifted_index(index: Node, lower: Node, upper: Node) -> list[Range]:
    """`k + 1 = 1`, as written halfway through a change of index."""
    match index:
        case Add((Sym(name), Num() | Neg(Num()) as step)):
            back = step.operand if isinstance(step, Neg) else Neg(step)
            return [
                Range(name, _shifted(lower, back), upper if upper == _INFINITY else _shifted(upper, back))
            ]
    return []


def _multiple(sides: tuple[Node, ...], strict: list[bool]) -> list[Range]:
    r"""`0 \le 2k \le n`."""
    match sides:
        case (low, Mul((Num() as step, Sym(name))), high) if step.value:
            lower, upper = _lower(low, strict[0]), _upper(high, strict[1])
            lower = lower if lower == Num(0) else Call("ceiling", (Div(lower, step),))
            return [Range(name, lower, Call("floor", (Div(upper, step),)))]
    return []


def _is_whole(bound: Node) -> bool:
    if isinstance(bound, Call) and bound.name in ("floor", "ceiling"):
        return True
    return not any(isinstance(node, Div | Call) for node in walk(bound))


def _shifted(bound: Node, by: Node) -> Node:
    return Add((*terms_of(bound), by))


def _lower(bound: Node, strict: bool) -> Node:
    if not _is_whole(bound):
        bound = Call("floor" if strict else "ceiling", (bound,))
    if not strict or bound == Neg(_INFINITY):
        return bound
    return Num(bound.value + 1) if isinstance(bound, Num) else _shifted(bound, Num(1))


def _upper(bound: Node, strict: bool) -> Node:
    if not _is_whole(bound):
        bound = Call("ceiling" if strict else "floor", (bound,))
    return _shifted(bound, Neg(Num(1))) if strict and bound != _INFINITY else bound


def _composition(condition: Node, reversible: bool) -> list[Range]:
    """The last index ranges over the one value that is left for it."""
    if not isinstance(condition, Relation) or condition.operators != ("=",):
        return []
    parts, total = condition.sides
    if reversible and isinstance(parts, Sym):
        parts, total = total, parts
    if not isinstance(parts, Add):
        return []
    names = [term.name for term in parts.terms if isinstance(term, Sym)]
    if len(names) < len(parts.terms):
        return []
    found = []
    for name in names[:-1]:
        found.append(Range(name, Num(0), total))
        total = _shifted(total, Neg(Sym(name)))
    return [*found, Range(names[-1], total, total)]


def _unbounded(conditions: list[Node]) -> Range:
    """For conditions such as "k odd" or "d | n", which name the index but give no bounds."""
    match conditions:
        case [Relation((Call("Mod", (multiple, Sym(name))), Num(0)), ("=",)), *_]:
            return Range(name, Num(1), multiple)
        case [Relation((Call("Mod", (Sym(name), Num())), _), ("=",)), *_]:
            return Range(name, None, None)
        case [Call("integer", (Sym(name),))]:
            return Range(name, Neg(_INFINITY), _INFINITY)
    raise NotUnderstood("the range of the index is not understood")
