"""Expressions that have no name but are worth a hover: sums, functions and lists of terms."""

from __future__ import annotations

from closedform.core.task import Equation, Kind
from closedform.core.tree import (
    Add,
    Call,
    Div,
    Dots,
    Iterated,
    Limit,
    Listing,
    Matrix,
    Node,
    Order,
    Pow,
    Ref,
    Sym,
    free_names,
    holds,
    ungrouped,
    walk,
)
from closedform.reader.meaning.bindings import Draft
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.rules import RuleForm
from closedform.reader.meaning.shapes import (
    INDEX_LETTERS,
    VARIABLE_LETTERS,
    counting_letters,
    first_of,
    is_closed,
    is_readable,
)

_MANY_TERMS = 10  # so long a list is a sequence even without dots
_FEWEST_TERMS = 4


def numbers_listed(node: Node) -> Listing | None:
    """The list, if the node is one of several numbers."""
    listing = ungrouped(node)
    if not isinstance(listing, Listing) or free_names(listing):
        return None
    terms = listing.items[:-1] if isinstance(listing.items[-1], Dots) else listing.items
    return listing if len(terms) >= _FEWEST_TERMS and all(map(is_closed, terms)) else None


def bare_draft(node: Node, item: Item, *, prominent: bool) -> Draft | None:
    """Formulas that are `prominent` need no sum in them and no pole to be of interest."""
    if isinstance(node, Sym | Ref) or not is_readable(node) or holds(node, Order, Matrix):
        return None
    found = _variable(node, prominent)
    if found is None:
        return None
    kind, variables = found
    rule = Equation(Ref("", tuple(map(Sym, variables))), numbers_listed(node) or node, span=node.span)
    return Draft("", item, kind, RuleForm.BUILT, variables, len(variables), rules=[(rule, item)])


def _variable(node: Node, prominent: bool) -> tuple[Kind, tuple[str, ...]] | None:
    if isinstance(ungrouped(node), Listing):
        listing = numbers_listed(node)
        is_sequence = listing and (prominent or holds(node, Dots) or len(listing.items) >= _MANY_TERMS)
        return (Kind.SEQUENCE, ("n",)) if is_sequence else None
    names = free_names(node)
    summed = holds(node, Iterated) or (holds(node, Dots) and holds(node, Add))
    counted = counting_letters(node)
    if summed or prominent:
        index = first_of(INDEX_LETTERS, counted) or first_of(INDEX_LETTERS, names)
        if index:
            return Kind.SEQUENCE, (index,)
    variable = first_of(VARIABLE_LETTERS, names - counted)
    if variable and (summed or prominent or _is_beyond_polynomials(node, variable)):
        return Kind.FUNCTION, (variable,)
    if summed and counted:
        return Kind.SEQUENCE, (min(counted),)
    if len(names) == 1 and (summed or prominent) and _is_beyond_polynomials(node, min(names)):
        return Kind.FUNCTION, (min(names),)
    is_limit = prominent and not names and holds(node, Limit)
    return (Kind.CONSTANT, ()) if summed or is_limit else None


def _is_beyond_polynomials(node: Node, variable: str) -> bool:
    for part in walk(node):
        inner = (
            part.denominator if isinstance(part, Div) else part.exponent if isinstance(part, Pow) else part
        )
        if (inner is not part or isinstance(part, Call)) and variable in free_names(inner):
            return True
    return False
