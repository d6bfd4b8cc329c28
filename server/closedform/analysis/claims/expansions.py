"""Sees a link as an identity of series: in which letter, around which point, and to which order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from closedform.analysis.claims.letters import Letters
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.valuation import Expansion, Valuation, Values
from closedform.analysis.ellipses import is_dots
from closedform.analysis.ellipses.affine import Affine
from closedform.analysis.evaluator.numbers import Value, vanishes
from closedform.reader.model import Definition, Kind
from closedform.reader.tree import (
    Add,
    Const,
    Div,
    Group,
    Mul,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Relation,
    Sum,
    Sym,
    free_names,
    map_children,
    rational,
    substitute,
    ungrouped,
    walk,
)

_INFINITY = Const("oo")
_LEAST_ORDER, _MOST_ORDER = 14, 120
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
        sums = (
            node for side in link.sides for node in walk(side) if isinstance(node, Sum) and is_endless(node)
        )
        return sum(any(self.variable in free_names(base) for base in _raised(node)) for node in sums)


def _raised(series: Sum) -> Iterator[Node]:
    powers = (node for node in walk(series.body) if isinstance(node, Pow))
    return (power.base for power in powers if series.variable in free_names(power.exponent))


def _is_open(node: Node) -> bool:
    return isinstance(node, Add) and is_dots(node.terms[-1])


def is_truncated(side: Node) -> bool:
    """Whether the side gives only its first terms, and so has no value."""
    return any(isinstance(node, Order) or _is_open(node) for node in walk(side))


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
    for node in (node for side in link.sides for node in walk(side)):
        match node:
            case Order(operand=last) | Add((*_, last, _)) if isinstance(node, Order) or _is_open(node):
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


def frames(link: Link, letters: Letters, valuation: Valuation) -> list[Frame]:
    """The expansions that the link may be, the likeliest first."""
    exponents = (node.exponent for side in link.sides for node in walk(side) if isinstance(node, Pow))
    printed = max((e.value for e in map(ungrouped, exponents) if isinstance(e, Num)), default=0)
    order = min(max(_LEAST_ORDER, printed + 3), _MOST_ORDER)
    stated = [
        Frame(letter, point, order) for letter, point in _stated_points(link) if letter in letters.reals
    ]
    if any(map(_has_bare_error_term, link.sides)):
        return stated
    found: list[Frame] = []
    for quantity in _small_quantities(link, valuation):
        for letter in sorted(free_names(quantity) & set(letters.reals), key=_rank):
            found += (Frame(letter, point, order) for point in (_zero_of(quantity, letter), _INFINITY))
    found = sorted(dict.fromkeys(found), key=lambda frame: (frame.point == _INFINITY, _rank(frame.variable)))
    return list(dict.fromkeys(stated + found))[:4] if found else []


def _stated_points(link: Link) -> Iterator[tuple[str, Node | None]]:
    for condition in link.conditions:
        match condition:
            case Relation((Sym(letter), point), ("to",)):
                yield letter, None if point == Num(0) else point


def _has_bare_error_term(side: Node) -> bool:
    """With no term before it, nothing tells whether `O(x^2)` is meant at 0 or at infinity."""
    errors = sum(isinstance(node, Order) for node in walk(side))
    return errors > sum(isinstance(node, Add) and isinstance(node.terms[-1], Order) for node in walk(side))


def _rank(letter: str) -> tuple[int, str]:
    return (*_USUAL_VARIABLES, letter).index(letter), letter


class NotAnExpansion(Exception):
    """The printed terms do not grow smaller in this frame."""


class Expander:
    """Gives the series of a side, as far as its author commits to it."""

    def __init__(self, frame: Frame, valuation: Valuation, values: Values) -> None:
        self._frame, self._valuation, self._values = frame, valuation, values
        self._sequences = valuation.scope.sequences

    def terms(self, side: Node, order: Value) -> Expansion | None:
        try:
            closed = self._with_error_terms(side)
        except NotAnExpansion:
            return None
        return self._valuation.series(closed, self._frame.variable, self._frame.point, order, self._values)

    def size(self, term: Node) -> Value | None:
        """The least exponent in the term's series."""
        frame = self._frame
        series = self._valuation.series(term, frame.variable, frame.point, frame.order, self._values)
        terms = {} if series is None else series.terms
        return min((exponent for (exponent, _), value in terms.items() if not vanishes(value)), default=None)

    def _with_error_terms(self, node: Node) -> Node:
        node = map_children(self._spelled_out(node), self._with_error_terms)
        if isinstance(node, Order) and node.symbol != "O":
            if node.symbol == "Omega":
                raise NotAnExpansion
            smaller = Mul((node.operand, self._frame.power(fmpq(1))))
            return Order("O", smaller if node.symbol == "o" else node.operand)
        if not isinstance(node, Add):
            return node
        if _is_open(node):
            return Add((*node.terms[:-1], Order("O", self._frame.power(self._reach(node.terms[:-1])))))
        if isinstance(error := node.terms[-1], Order):
            bound, last = self.size(error.operand), self.size(node.terms[-2]) if node.terms[1:] else None
            if bound is None or (last is not None and last >= bound):
                raise NotAnExpansion
        return node

    def _spelled_out(self, node: Node) -> Node:
        """For a function that is given by its first terms, those terms."""
        if isinstance(node, Ref) and node.order is None:
            for definition in self._valuation.scope.definitions:
                rule = definition.rules[0]
                head = Ref(node.name, tuple(map(Sym, definition.variables)))
                plain = not any(
                    isinstance(part, Ref) and part.name not in self._sequences for part in walk(rule.rhs)
                )
                if rule.lhs == head and len(node.args) == len(head.args) and plain and is_truncated(rule.rhs):
                    return Group(
                        substitute(rule.rhs, dict(zip(definition.variables, node.args, strict=True)))
                    )
        return node

    def _reach(self, printed: tuple[Node, ...]) -> Value:
        """The first exponent that the dots after these terms may stand for."""
        sizes = [size for size in map(self.size, printed) if size is not None]
        if len(set(sizes)) < 2 or sizes[-1] < max(sizes):
            raise NotAnExpansion
        if all(a < b for a, b in pairwise(sizes)):
            return sizes[-1] + fmpq(1, max(size.q for size in sizes))
        # In a series in several letters, the dots also hold terms of low order in this one.
        if any(free_names(term) & self._values.keys() for term in printed):
            raise NotAnExpansion
        return sizes[-1]
