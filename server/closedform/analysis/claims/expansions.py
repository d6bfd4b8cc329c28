"""Sees a link as an identity of series: in which letter, around which point, and to which order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from closedform.analysis.claims.links import Link
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots
from closedform.core.affine import Affine
from closedform.core.domain import Domain
from closedform.core.task import Definition, Kind
from closedform.core.tree import (
    Add,
    Call,
    Const,
    Div,
    Group,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Sum,
    Sym,
    free_names,
    rational,
    ungrouped,
    walk,
)
from closedform.evaluator.numbers import Value

_INFINITY = Const("oo")
_LEAST_ORDER, _MOST_ORDER = 14, 120
_NEAR = fmpq(1, 10**6)
_USUAL_VARIABLES = ("x", "z", "t", "q", "u", "w", "y")


@dataclass(frozen=True)
class Frame:
    """Expansion in `variable` around `point` (None is 0), up to `order` unless a side ends sooner."""

    variable: str
    point: Node | None
    order: int

    def power(self, exponent: Value) -> Node:
        """A power of the quantity that tends to zero."""
        base: Node = Sym(self.variable)
        if self.point == _INFINITY:
            exponent = -exponent
        elif self.point is not None:
            base = (Affine.of(base) - Affine.of(self.point)).tree()
        return base if exponent == 1 else Pow(base, rational(int(exponent.p), int(exponent.q)))

    def power_sums(self, link: Link) -> int:
        """How many of the link's endless sums run through powers of the variable."""
        sums = (node for node in link.nodes if isinstance(node, Sum) and is_endless(node))
        return sum(any(self.variable in free_names(base) for base in _raised(node)) for node in sums)


def _raised(series: Sum) -> Iterator[Node]:
    powers = (node for node in walk(series.body) if isinstance(node, Pow))
    return (power.base for power in powers if series.variable in free_names(power.exponent))


def is_open(node: Node) -> bool:
    return isinstance(node, Add) and is_dots(node.terms[-1])


def is_truncated(side: Node) -> bool:
    """Whether the side gives only its first terms, and so has no value."""
    return any(isinstance(node, Order) or is_open(node) for node in walk(side))


def is_endless(node: Node) -> bool:
    return isinstance(node, Sum) and (node.upper == _INFINITY or (node.upper is None and not node.conditions))


def _is_given_by_series(definition: Definition) -> bool:
    """Whether a function is known by its coefficients or an equation, rather than by its values."""
    if definition.kind is not Kind.FUNCTION:
        return False
    rule = definition.rules[0]
    explicit = isinstance(rule.lhs, Ref) and rule.lhs.order is None and not definition.values
    nodes = list(walk(rule.rhs))
    recursive = any(isinstance(node, Ref) and node.name == definition.name for node in nodes)
    return not explicit or recursive or is_truncated(rule.rhs) or any(map(is_endless, nodes))


def _small_quantities(link: Link, valuation: Valuation) -> Iterator[Node]:
    """What is raised to ever higher powers."""
    for node in link.nodes:
        match node:
            case Order(operand=last) | Add((*_, last, _)) if isinstance(node, Order) or is_open(node):
                yield from (part.base for part in walk(last) if isinstance(part, Pow))
                yield from (part for part in walk(last) if isinstance(part, Group | Sym))
            case Sum() if is_endless(node):
                yield from _raised(node)
            case Ref(args=args) if any(map(_is_given_by_series, valuation.scope.used_by(node))):
                yield from args[-1:]


def _zero_of(quantity: Node, letter: str) -> Node | None:
    form = Affine.of(quantity.numerator if isinstance(quantity := ungrouped(quantity), Div) else quantity)
    slope = form.multiples.get(Sym(letter))
    zero = Affine.of(Sym(letter)) - form * (1 / slope) if slope else None
    return zero.tree() if zero and letter not in free_names(zero.tree()) else None


def frames(link: Link, domain: Domain, valuation: Valuation) -> list[Frame]:
    """The expansions that the link may be, the likeliest first."""
    exponents = (node.exponent for node in link.nodes if isinstance(node, Pow))
    printed = max((e.value for e in map(ungrouped, exponents) if isinstance(e, Num)), default=0)
    order = min(max(_LEAST_ORDER, printed + 3), _MOST_ORDER)
    stated = [
        Frame(quantity.name, None if point == Num(0) else point, order)
        for quantity, point, _ in domain.approaches
        if isinstance(quantity, Sym) and quantity.name in domain.reals
    ]
    if any(map(_has_bare_error_term, link.sides)):
        return stated
    found: list[Frame] = []
    for quantity in _small_quantities(link, valuation):
        for letter in sorted(free_names(quantity) & set(domain.reals), key=_rank):
            found += (Frame(letter, point, order) for point in (_zero_of(quantity, letter), _INFINITY))
    found = sorted(dict.fromkeys(found), key=lambda frame: (frame.point == _INFINITY, _rank(frame.variable)))
    allowed = (
        frame for frame in dict.fromkeys(stated + found) if _is_in_range(frame, link, domain, valuation)
    )
    return list(allowed)[:4] if found else []


def _is_in_range(frame: Frame, link: Link, domain: Domain, valuation: Valuation) -> bool:
    """Whether the link is claimed near the point. Series take their branches from its right."""
    conditions = domain.conditions_on(frame.variable)
    if frame.point == _INFINITY:
        near = [1 / _NEAR]
    elif conditions and (centre := valuation.value(frame.point or Num(0), {})) is not None:
        near = [centre + _NEAR] if any(map(_has_branches, link.sides)) else [centre + _NEAR, centre - _NEAR]
    else:
        return True
    return any(all(valuation.holds(c, {frame.variable: x}) is not False for c in conditions) for x in near)


def _has_branches(side: Node) -> bool:
    return any(
        (isinstance(node, Call) and node.name in ("sqrt", "root", "Abs", "sign"))
        or (isinstance(node, Pow) and isinstance(ungrouped(node.exponent), Div))
        for node in walk(side)
    )


def _has_bare_error_term(side: Node) -> bool:
    """With no term before it, nothing tells whether `O(x^2)` is meant at 0 or at infinity."""
    errors = sum(isinstance(node, Order) for node in walk(side))
    return errors > sum(isinstance(node, Add) and isinstance(node.terms[-1], Order) for node in walk(side))


def _rank(letter: str) -> tuple[int, str]:
    return (*_USUAL_VARIABLES, letter).index(letter), letter
