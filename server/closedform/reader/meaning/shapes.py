"""Questions about the shape of a formula that several steps of reading ask."""

from __future__ import annotations

from collections.abc import Container, Iterable

from closedform.core.functions import names_of
from closedform.core.functions.record import Genus
from closedform.core.templates import is_template
from closedform.core.tree import (
    Call,
    Dots,
    Family,
    Iterated,
    Listing,
    Neg,
    Node,
    Num,
    NumberSet,
    Omitted,
    Order,
    Ref,
    Relation,
    Sym,
    Text,
    Unreadable,
    free_names,
    holds,
    letters,
    refs,
    terms_of,
    ungrouped,
    walk,
)

INDEX_LETTERS = ("n", "k", "m", "j", "i", "l", "N", "ell")
VARIABLE_LETTERS = ("x", "z", "t")
_COUNTING = names_of(Genus.FACTORIAL) | {"harmonic", "Mod"}


def is_readable(node: Node) -> bool:
    return not isinstance(node, Dots | Relation) and not holds(
        node, Unreadable, Text, Omitted, Family, NumberSet
    )


def is_equation(node: Node) -> bool:
    return isinstance(node, Relation) and node.operators[0] in ("=", ":=")


def is_fixed(node: Node) -> bool:
    """Whether it is one particular value of a sequence or function, such as `a_0` or `f'(1)`."""
    return isinstance(node, Ref) and not free_names(node) and not any(refs(*node.args))


def is_choice(ref: Ref) -> bool:
    """Whether it reads `C(n, k)`."""
    return ref.name == "C" and len(ref.args) == 2 and not ref.subscripts


def is_closed(node: Node) -> bool:
    """Whether it is written out in full: no sum, ellipsis, error term or other object in it."""
    return not holds(node, Iterated, Dots, Order, Ref)


def whole_number(node: Node) -> int | None:
    node = ungrouped(node)
    if isinstance(node, Neg) and isinstance(node.operand, Num):
        return -node.operand.value
    return node.value if isinstance(node, Num) else None


def shift(argument: Node) -> int | None:
    """The c of an argument that is written `n + c`. The form counts: `T_{a1}` has a label, not a·1."""
    terms = terms_of(ungrouped(argument))
    numbers = [whole_number(term) for term in terms if not isinstance(term, Sym)]
    if len(numbers) != len(terms) - 1 or None in numbers:
        return None
    return sum(number or 0 for number in numbers)


def counting_letters(node: Node) -> frozenset[str]:
    """The free letters that stand where whole numbers do: in subscripts, bounds and factorials."""
    places: list[Node] = []
    for part in walk(node):
        if isinstance(part, Iterated):
            places += (bound for bound in (part.lower, part.upper) if bound)
        elif isinstance(part, Call) and part.name in _COUNTING:
            places += part.args
        elif isinstance(part, Ref):
            places += part.args[: part.subscripts]
    return frozenset(letters(places) & free_names(node))


def first_of(wanted: Iterable[str], present: Container[str]) -> str | None:
    return next((name for name in wanted if name in present), None)


def subscripted_name(ref: Ref) -> str | None:
    """The name of `c_1` as a constant."""
    if is_template(ref.name):
        return None
    if ref.order is None and ref.subscripts == len(ref.args) == 1 and isinstance(ref.args[0], Num):
        return f"{ref.name}_{ref.args[0].value}"
    return None


def unwrapped_list(node: Node) -> Node:
    return ungrouped(node) if isinstance(ungrouped(node), Listing) else node
