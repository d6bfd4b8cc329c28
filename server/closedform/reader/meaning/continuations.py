"""Joins an equation that runs over two displays, as in `$$a = b +$$ $$+ c$$` and `$$a =$$ $$= b$$`."""

from __future__ import annotations

from closedform.core.tree import Add, Mul, Neg, Node, Omitted, Relation, factors_of, terms_of
from closedform.reader.syntax.tokens import across


def joined(first: Node, second: Node, sign: str) -> Node | None:
    """The two as one, if either shows that it is incomplete. `sign` is the first character of the second."""
    before, after = _chain(first), _chain(second)
    (*head, last), (opening, *tail) = before.sides, after.sides
    if isinstance(last, Omitted) and head:
        skipped = isinstance(opening, Omitted)  # The sign of relation is written twice.
        sides = (*head, *after.sides[skipped:])
        operators = (*before.operators, *after.operators[skipped:])
    elif seam := _seam(last, opening, sign, bool(tail)):
        sides, operators = (*head, seam, *tail), (*before.operators, *after.operators)
    else:
        return None
    return Relation(sides, operators, span=across(first, second)) if operators else sides[0]


def _chain(node: Node) -> Relation:
    return node if isinstance(node, Relation) else Relation((node,), ())


def _seam(last: Node, opening: Node, sign: str, has_relation: bool) -> Node | None:
    *terms, end = terms_of(last)
    start, *rest = terms_of(opening)
    if isinstance(opening, Omitted):
        return None
    if end in (Omitted(), Neg(Omitted())):
        is_minus = isinstance(end, Neg) and sign != "-"
        parts = (*terms, Neg(start) if is_minus else start, *rest)
    elif Omitted() in (*factors_of(_size(end))[-1:], *factors_of(start)[:1]):
        product = Mul(tuple(f for f in (*factors_of(_size(end)), *factors_of(start)) if f != Omitted()))
        parts = (*terms, Neg(product) if isinstance(end, Neg) else product, *rest)
    elif sign == "+" or (sign == "-" and not has_relation):
        parts = (*terms, end, start, *rest)
    else:
        return None
    return Add(parts, span=across(last, opening)) if len(parts) > 1 else parts[0]


def _size(term: Node) -> Node:
    return term.operand if isinstance(term, Neg) else term
