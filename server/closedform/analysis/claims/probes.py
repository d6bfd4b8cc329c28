"""Further points for a link that holds at the first ones, so that the samples cover its domain.

For `|x - 10| = 10 - x` they lie on both sides of 10, and for `binom(n, 40) = 0` they lie beyond 40. Real
letters take both signs and the ends of their range. Integers are negative where the text allows that.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice, pairwise, takewhile
from random import Random

from flint import acb, fmpq

from closedform.analysis.claims.links import Link
from closedform.analysis.claims.points import Point, admitted, runs_backwards
from closedform.analysis.claims.valuation import Valuation
from closedform.core.domain import Domain, Numbers
from closedform.core.formula import formula
from closedform.core.functions import FUNCTIONS
from closedform.core.functions.record import Genus, Singularities
from closedform.core.relations import RelationKind
from closedform.core.tree import (
    Add,
    Binder,
    Call,
    Cases,
    Div,
    Integral,
    Iterated,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Ref,
    Relation,
    children,
    free_names,
    holds,
    ungrouped,
    walk,
)
from closedform.core.walks import nodes_of
from closedform.evaluator import numbers
from closedform.evaluator.numbers import Value

_GRID = [fmpq(tenths, 10) for tenths in (7, 13, 9, 27, 53, 19, 41, 79, 113, 371, 10091)] + [fmpq(1, 70)]
_COMPLEX = [acb(0.375, 0.25), acb(-0.25, -0.625), acb(-1.75, 2.5), acb(1.25, -4.5)]
_NEGATIVE = (-1, -2, -3, -8)
_FAR_FOR_INEQUALITIES = (101, 1000, 4999, 10**6, 10**30)
_JUMPING = (Genus.PIECEWISE, Genus.LOGICAL, Genus.ARITHMETIC)
_MOST_BREAKPOINTS, _MOST_THRESHOLDS = 8, 4
_MOST_POINTS, _MOST_COSTLY_POINTS, _MOST_DRAWS = 48, 6, 200
_MOST_WORK = 60_000
_FIRST_REGION = 100  # The first points have regions below this.


class Probes:
    """`first` are the points at which the link was seen to hold. There may be none."""

    def __init__(self, link: Link, domain: Domain, valuation: Valuation, first: Sequence[Point]) -> None:
        self._link, self._domain, self._valuation, self._first = link, domain, valuation, first
        used = [each for side in link.sides for each in valuation.scope.used_by(side)]
        self._trees: tuple[Node, ...] = (*link.sides, *used)
        self._is_equation = link.kind not in (RelationKind.ORDER, RelationKind.INEQUATION)
        self.untried: int | None = None  # This is a number in the formula that no index could pass.

    def __iter__(self) -> Iterator[Point]:
        known = [point.values for point in self._first]
        for point in (*self._of_integers(), *self._of_reals()):
            if point.values not in known:
                known.append(point.values)
                yield point

    def untested_place(self, missed: Sequence[Point], seen: Sequence[Point]) -> Point | None:
        """One of the `missed` points, if none that was `seen` lies between the same two breakpoints."""
        for name in self._domain.reals if missed else ():
            edges = [_as_fraction(edge) for edge in self._breakpoints(name)]

            def part(point: Point, name: str = name, edges: list[Fraction] = edges) -> int | None:
                value = _as_fraction(point.values[name])
                return None if value in edges else bisect(edges, value)

            tested = {None, *map(part, seen)}
            if found := next((point for point in missed if part(point) not in tested), None):
                return found
        return None

    def _point(self, values: dict[str, Value], region: int) -> Point | None:
        domain, chosen = self._domain, tuple(values[name] for name in self._domain.varying)
        point = admitted(domain, chosen, region, self._valuation)
        if point is None or runs_backwards(self._link, domain, point, self._valuation, unless_stated=True):
            return None
        return Point(point.values, region, all(map(self._is_stated, domain.reals)))

    def _is_stated(self, name: str) -> bool:
        return self._domain[name].is_stated or any(name in free_names(c) for c in self._domain.conditions)

    def _of_integers(self) -> Iterator[Point]:
        """Each integer letter moves alone, and then all of them move together."""
        names = self._domain.integers
        if not names or (self._domain.reals and not self._first):
            return
        base = self._first[len(self._first) // 2] if self._first else Point(dict.fromkeys(names, fmpq(1)))
        groups = [(name,) for name in names] + ([names] if len(names) > 1 else [])
        for group in groups:
            reached = min(max((p.integer(name) for p in self._first), default=0) for name in group)
            negative = (*_NEGATIVE, *(-c - 1 for c in self._thresholds)) if self._is_signed(group) else ()
            for index in (*self._far_indices(reached), *negative):
                region = base.region if index > 0 else _FIRST_REGION - 1
                point = self._point({**base.values, **dict.fromkeys(group, fmpq(index))}, region)
                if point and abs(index) <= self._affordable(group):
                    yield point
                elif point and index - 1 in self._thresholds:
                    self.untried = index - 1
            if negative and len(group) < len(names) and self._first:
                # The other letters may outweigh a negative one, unless they are at their least too.
                least = {name: fmpq(min(p.integer(name) for p in self._first)) for name in names}
                corner = self._point({**base.values, **least, group[0]: fmpq(-1)}, _FIRST_REGION - 1)
                yield from filter(None, [corner])
        for name in names:
            for edge in () if self._first else self._breakpoints(name):
                for step in range(-3, 4):
                    if point := self._point({**base.values, name: fmpq(numbers.floor(edge) + step)}, 0):
                        yield point
        if len(names) > 1 and self._domain.bounded.issuperset(names):
            yield from filter(
                None, (self._point({**base.values, name: fmpq(0)}, _FIRST_REGION - 1) for name in names)
            )

    def _is_signed(self, names: tuple[str, ...]) -> bool:
        """Whether the text lets the letters be negative, if their conditions do."""
        conditions = self._domain.conditions_on
        return all(self._domain[n].is_stated or any(holds(c, Neg) for c in conditions(n)) for n in names)

    def _far_indices(self, reached: int) -> list[int]:
        indices = {index for c in self._thresholds for index in (c, c + 1, 2 * c + 1)}
        indices.update(() if self._is_equation else _FAR_FOR_INEQUALITIES)
        return sorted(index for index in indices if index > reached)

    def _affordable(self, names: tuple[str, ...]) -> int:
        """The largest value of these letters at which the sides cost little."""
        nodes = [node for side in self._link.sides for node in walk(side) if free_names(node) & set(names)]
        loops = [node for node in nodes if isinstance(node, Binder | Ref) or _takes_steps(node)]
        if any(holds(child, Binder, Ref) or _takes_steps(node) for node in loops for child in children(node)):
            return 130
        if loops:
            return 130 if any(holds(tree, Binder) for tree in self._trees[2:]) or len(names) > 1 else 1100
        slots = (
            slot for node in nodes for slot in (*self._valuation.scope.integer_slots(node), *_exponent(node))
        )
        return 5000 if any(free_names(slot) & set(names) for slot in slots) else 10**40

    @cached_property
    def _thresholds(self) -> list[int]:
        """The largest of the numbers at which the behaviour of an index may change."""
        nodes = [node for tree in self._trees for node in walk(tree)]
        if not self._is_equation or any(
            isinstance(node, Cases) or _has_genus(node, *_JUMPING) or self._is_even_root(node)
            for node in nodes
        ):
            places = list(self._trees)
        else:
            places = [slot for node in nodes for slot in _counting_parts(node)]
        sizes = set()
        for part in _numbers_in((*places, *self._domain.conditions)):
            if (value := self._valuation.value(part, {})) is not None and numbers.size(value) < 10**30:
                sizes.add(int(numbers.size(value).floor().unique_fmpz() or 0))
        return sorted(size for size in sizes if size > 3)[-_MOST_THRESHOLDS:]

    def _is_even_root(self, node: Node) -> bool:
        """Whether the node is the root of a difference in whole-number letters, as √((n - 50)²) is."""
        is_root = isinstance(node, Call) and node.name == "sqrt"
        return is_root and holds(node, Neg, Pow) and not free_names(node).isdisjoint(self._domain.integers)

    def _of_reals(self) -> Iterator[Point]:
        """An identity between meromorphic functions needs no further points."""
        domain = self._domain
        if not domain.reals or (self._is_equation and self._first and not self._may_break):
            return
        choices = [self._candidates(name) for name in domain.reals]
        indices = [{n: p.values[n] for n in domain.integers} for p in self._first[1:] or self._first]
        indices = indices or [dict.fromkeys(domain.integers, fmpq(index)) for index in range(1, 5)]
        drawn = (
            self._point(
                {**indices[7 * i % len(indices)], **dict(zip(domain.reals, reals, strict=True))},
                _FIRST_REGION + i,
            )
            for i, reals in enumerate(_combinations(choices, all(map(self._is_stated, domain.reals))))
        )
        is_costly = any(
            isinstance(n, Integral) or _is_infinite(n) for tree in self._trees for n in walk(tree)
        )
        budget = self._valuation.work + _MOST_WORK
        affordable = takewhile(lambda _: self._valuation.work < budget, drawn)
        yield from islice(filter(None, affordable), _MOST_COSTLY_POINTS if is_costly else _MOST_POINTS)

    @cached_property
    def _may_break(self) -> bool:
        """Whether a side may be made of several analytic functions of its real letters."""
        for node in (node for tree in self._trees for node in walk(tree)):
            if isinstance(node, Cases | Limit) or _is_infinite(node) or has_parameter(node, self._domain):
                return True
            if not free_names(node) - set(self._domain.integers):
                continue
            if isinstance(node, Pow) and free_names(node.base) and not _is_whole(node.exponent, self._domain):
                return True
            if isinstance(node, Call) and (record := FUNCTIONS.get(node.name)):
                known = record.singularities
                if known is None or known.cuts or known.kinks or known.discrete:
                    return True
        return False

    def _candidates(self, name: str) -> list[Value]:
        """The values of one real letter that meet its own conditions, the likeliest to fail first."""
        edges = self._breakpoints(name)
        gaps = list(pairwise([edges[0] - 2 - abs(edges[0]), *edges, edges[-1] + 2 + abs(edges[-1])]))
        values = [_simple_between(a + (b - a) * 5 / 16, a + (b - a) * 7 / 16) for a, b in gaps]
        values += _COMPLEX if self._domain[name].numbers is Numbers.COMPLEX else []
        values += filter(numbers.is_exact, edges if self._is_stated(name) else ())
        for a, b in (*gaps, *((b, a) for a, b in gaps)):
            values.append(_simple_between(a + (b - a) / 16, a + (b - a) / 10))
        values += [sign * value for value in (*_GRID, *self._far_reals) for sign in (1, -1)]
        conditions = self._domain.conditions_on(name)
        if any(holds(condition, Ref, Binder) for condition in self._domain.conditions):
            del values[_MOST_COSTLY_POINTS:]
        return [v for v in values if all(self._valuation.holds(c, {name: v}) for c in conditions)]

    @cached_property
    def _far_reals(self) -> list[Value]:
        """Values beyond a large divisor, since ⌊x/5000⌋ and arcsin sin(x/5000) turn only there."""
        divisors = [part.denominator for part in nodes_of(Div, *self._trees)]
        values = (self._valuation.value(part, {}) for part in _numbers_in(divisors) & set(divisors))
        largest = max((value for value in values if isinstance(value, fmpq) and value < 10**9), default=0)
        return [fmpq(tenths, 10) * largest for tenths in (23, 71)] if largest > max(_GRID) else []

    def _breakpoints(self, name: str) -> list[Value]:
        """0, the ends of the letter's range, and the places where a side may have a kink or a pole."""
        found = [numbers.ZERO]
        trees = (*self._domain.conditions_on(name), *self._link.sides)
        switches = (switch for tree in trees for node in walk(tree) for switch in _switches(node))
        for switch in dict.fromkeys(factor for each in switches for factor in _factors(each)):
            if free_names(switch) == {name} and len(found) < _MOST_BREAKPOINTS:
                for root in self._zeros(switch, name):
                    if not any(numbers.ball(root).overlaps(numbers.ball(other)) for other in found):
                        found.append(root)
        return sorted(found, key=_as_fraction)

    def _zeros(self, switch: Node, name: str) -> list[Value]:
        """The real zeros of a polynomial. With an absolute value in it, those for both of its signs."""
        match switch:
            case Add((Call("Abs", (inner,)), *rest)) | Add((*rest, Neg(Call("Abs", (inner,))))):
                return [
                    root for part in (inner, Neg(inner)) for root in self._zeros(Add((part, *rest)), name)
                ]
        return self._valuation.real_roots(switch, name) if _is_polynomial(switch) else []


def _combinations(choices: list[list[Value]], with_diagonal: bool) -> Iterator[tuple[Value, ...]]:
    """Every value of a single letter, or seeded draws for several. Inequalities are sharp on the diagonal."""
    if len(choices) == 1:
        yield from ((value,) for value in choices[0])
    elif all(choices):
        draw = Random(0)
        yield from (tuple(values[i % len(values)] for values in choices) for i in range(2 * with_diagonal))
        yield from (tuple(map(draw.choice, choices)) for _ in range(_MOST_DRAWS))


def _switches(node: Node) -> Iterator[Node]:
    """The formulas at whose zeros the node may change its behaviour."""
    match node:
        case Relation(parts) | Call("Max" | "Min", parts):
            yield from (Add((a, Neg(b))) for a, b in pairwise(map(ungrouped, parts)))
        case Div(_, inner) | Pow(inner, Div() | Neg()):
            yield inner
        case Call(name, args) if name in FUNCTIONS:
            record = FUNCTIONS[name]
            known = record.singularities or Singularities()
            yield from (record.at(text, args) for text in (*known.poles, *known.kinks))
            ends = (end for cut in known.cuts for end in cut if "oo" not in end and "I" not in end)
            yield from (Add((args[record.variable], Neg(formula(end)))) for end in ends)


def _factors(node: Node) -> Iterator[Node]:
    match node := ungrouped(node):
        case Add((only, Neg(Num(0)))) | Neg(only) | Pow(only, Num()):
            yield from _factors(only)
        case Mul() | Div():
            yield from (factor for part in children(node) for factor in _factors(part))
        case _:
            yield node


def _is_polynomial(node: Node) -> bool:
    match node := ungrouped(node):
        case _ if not free_names(node):
            return not holds(node, Binder, Ref)
        case Div(inner, divisor):
            return not free_names(divisor) and _is_polynomial(inner)
        case Pow(inner, Num(degree)):
            return degree <= 8 and _is_polynomial(inner)
    return not children(node) or (
        isinstance(node, Add | Mul | Neg) and all(map(_is_polynomial, children(node)))
    )


def _as_fraction(value: Value) -> Fraction:
    mantissa, exponent = numbers.ball(value).real.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _simple_between(a: Value, b: Value) -> Value:
    """A fraction with few digits between two numbers, for a counterexample that is easy to verify."""
    low, high = sorted(map(_as_fraction, (a, b)))
    nearest = ((low + high) / 2).limit_denominator
    found = next((f for f in (nearest(2**bits) for bits in range(64)) if low < f < high), low)
    return fmpq(found.numerator, found.denominator)


def _has_genus(node: Node, *genera: Genus) -> bool:
    return isinstance(node, Call) and node.name in FUNCTIONS and FUNCTIONS[node.name].genus in genera


def _takes_steps(node: Node) -> bool:
    return isinstance(node, Call) and node.name in FUNCTIONS and bool(FUNCTIONS[node.name].steps)


def _exponent(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Pow):
        return (node.exponent,)
    return tuple(children(node)) if _has_genus(node, Genus.FACTORIAL, Genus.SPECIAL) else ()


def _counting_parts(node: Node) -> Sequence[Node]:
    """The bounds, indices and conditions right below a node."""
    if isinstance(node, Iterated):
        return children(node)[1:]
    if isinstance(node, Ref | Relation) or _has_genus(node, Genus.FACTORIAL, Genus.SEQUENCE):
        return children(node)
    return ()


def _numbers_in(trees: Sequence[Node]) -> set[Node]:
    """The numbers in the trees, with those that are written as 10³, 6! or 3·50."""
    parts = (node for tree in trees for node in walk(tree))
    compound = (node for node in parts if isinstance(node, Pow | Mul) or _has_genus(node, Genus.FACTORIAL))
    plain = (node for node in compound if all(isinstance(child, Num) for child in children(node)))
    return {*nodes_of(Num, *trees), *plain}


def has_parameter(node: Node, domain: Domain) -> bool:
    """Whether the node is a definite integral with a real letter that has a stated range."""
    if not (isinstance(node, Integral) and node.upper is not None):
        return False
    return any(map(domain.is_restricted, free_names(node) & set(domain.reals)))


def _is_infinite(node: Node) -> bool:
    return isinstance(node, Iterated) and node.upper == formula("oo")


def _is_whole(exponent: Node, domain: Domain) -> bool:
    return (
        not holds(exponent, Div, Call)
        and not free_names(exponent) & set(domain.reals)
        and all(isinstance(node, Num) or children(node) or free_names(node) for node in walk(exponent))
    )
