"""Candidates for the general term behind an ellipsis.

They come from a term written with a letter, from the anti-unification of two terms (Plotkin, "A note on
inductive generalization", 1970), or from the values of plain numbers. `fitting` tests them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import combinations

from flint import fmpq

from closedform.analysis.ellipses.sampling import Sampler
from closedform.core.affine import Affine
from closedform.core.tree import (
    Div,
    Group,
    Mul,
    Neg,
    Node,
    Num,
    Path,
    Pow,
    Sym,
    children,
    factors_of,
    free_names,
    rational,
    replace_at,
    ungrouped,
    walk,
    walk_paths,
    with_children,
)

_MOST_OCCURRENCES = 5  # beyond it, a letter is taken to run in all its places
_SEARCHED_ENDS = 130


@dataclass(frozen=True)
class Pattern:
    """A general term. At the index `anchor` it is the term before the dots, at one of `ends` the next."""

    term: Node
    anchor: Affine[Node]
    ends: tuple[Affine[Node], ...]
    assumed: int  # how many terms before the dots it fits by construction


def unsigned(term: Node) -> Node:
    return ungrouped(term.operand if isinstance(term, Neg) else term)


def _number(value: int) -> Affine[Node]:
    return Affine(Fraction(value))


def from_letter(
    term: Node, letter: str, index: Sym, before: int, ends: tuple[Affine[Node], ...]
) -> Iterator[Pattern]:
    """The term with the index in some of the places of a letter, after `before` printed terms."""
    places = [path for path, node in walk_paths(term) if node == Sym(letter)]
    sizes = range(len(places), 0, -1) if len(places) <= _MOST_OCCURRENCES else (len(places),)
    for size in sizes:
        for chosen in combinations(places, size):
            general = reduce(lambda tree, path: replace_at(tree, path, index), chosen, term)
            for anchor in (before, before - 1, *range(before + 1, before + 5), *range(before - 2, -2, -1)):
                yield Pattern(general, _number(anchor), ends, assumed=0)


def from_last_terms(head: Sequence[Node], tail: Sequence[Node], index: Sym) -> Iterator[Pattern]:
    for position, term in reversed(list(enumerate(tail[:3]))):
        for letter in sorted(free_names(term)):
            ends = (Affine.of(Sym(letter)) - position,)
            yield from from_letter(unsigned(term), letter, index, len(head), ends)


Hole = tuple[Path, Affine[Node], Affine[Node]]
"""A place where two terms differ, with what each has there."""


def _base(factor: Node) -> Node:
    return ungrouped(factor.base if isinstance(factor, Pow) else factor)


def _padded(term: Node, model: Mul) -> Node | None:
    """The term with the zeroth powers that it omits, if its factors are powers of the model's."""
    factors = factors_of(term)
    by_base = {_base(factor): factor for factor in factors}
    if len(factors) >= len(model.factors) or not by_base.keys() <= set(map(_base, model.factors)):
        return None
    return Mul(tuple(by_base.get(base, Pow(base, Num(0))) for base in map(_base, model.factors)))


def _anti_unify(a: Node, b: Node, path: Path = ()) -> tuple[Node, list[Hole]]:
    """A copy of `a` that has the shape common to both terms, and its holes."""
    a, b = ungrouped(a), ungrouped(b)
    if a == b:
        return a, []
    if isinstance(a, Mul) and (padded := _padded(b, a)):
        b = padded
    if isinstance(b, Pow) and ungrouped(b.base) == a:
        a = Pow(b.base, Num(1))
    elif isinstance(a, Pow) and ungrouped(a.base) == b:
        b = Pow(a.base, Num(1))
    first, second = Affine.of(a), Affine.of(b)
    ours, theirs = children(a), children(b)
    alike = type(a) is type(b) and len(ours) == len(theirs) > 0 and with_children(a, theirs) == b
    if not alike or not (second - first).multiples:
        return a, [(path, first, second)]
    parts = [_anti_unify(x, y, (*path, i)) for i, (x, y) in enumerate(zip(ours, theirs, strict=True))]
    return with_children(a, [part for part, _ in parts]), [hole for _, holes in parts for hole in holes]


def from_two_terms(head: Sequence[Node], tail: Sequence[Node], index: Sym) -> Iterator[Pattern]:
    """Terms whose differing parts move in equal steps, from neighbours or from across the dots."""
    last = unsigned(head[-1])
    if len(head) > 1:
        shape, holes = _anti_unify(last, unsigned(head[-2]))
        yield from _stepping(shape, holes, _number(-1), tail, index, len(head), assumed=2)
    # Two bare numbers do not show a step, unless one counts from the start.
    if tail and (len(head) + len(tail) > 2 or not isinstance(last, Num) or last.value <= 1):
        shape, holes = _anti_unify(last, unsigned(tail[0]))
        for _, here, there in holes:
            gap = there - here
            if len(head) == 1 and not all(isinstance(atom, Sym) for atom in here.multiples):
                continue
            leading = next(iter(gap.multiples.values()), gap.constant)
            yield from _stepping(
                shape, holes, gap * (1 if leading > 0 else -1), tail, index, len(head), assumed=1
            )


def _stepping(
    shape: Node,
    holes: list[Hole],
    distance: Affine[Node],
    tail: Sequence[Node],
    index: Sym,
    before: int,
    assumed: int,
) -> Iterator[Pattern]:
    if not holes or not distance:
        return
    moves: list[tuple[Path, Affine[Node], Fraction]] = []
    for path, here, there in holes:
        step = (there - here).ratio_to(distance)
        if step is None or step.denominator != 1:
            return
        moves.append((path, here, step))
    anchor = next((here for _, here, step in moves if step == 1), _number(before - 1))
    for path, here, step in moves:
        shape = replace_at(shape, path, (here + (Affine.of(index) - anchor) * step).tree())
    parts = [*map(Affine.of, [*walk(unsigned(tail[0]))][::-1]), _number(0), _number(1)] if tail else []
    ends = [anchor + (part - here) * (1 / step) for _, here, step in moves if step for part in parts]
    ends.sort(key=lambda end: not end.multiples)  # binom(n, n - 2) is no binom(n, 2)
    yield Pattern(shape, anchor, tuple(end for end in ends if end.is_integral), assumed)


def from_numbers(head: Sequence[Node], index: Sym, sampler: Sampler) -> Iterator[Pattern]:
    """Geometric progressions, and the powers of the integers and their reciprocals."""
    if len(head) < 3 or any(map(free_names, head[-3:])):
        return
    a, b = (sampler.values(unsigned(term))[0] for term in head[-2:])
    if not (isinstance(a, fmpq) and isinstance(b, fmpq) and a and b):
        return
    anchor = len(head) - 1
    ends = tuple(_number(anchor + gap) for gap in range(1, _SEARCHED_ENDS))
    ratio, first = b / a, b / (b / a) ** anchor
    power = Pow(Group(rational(int(ratio.p), int(ratio.q))), index)
    term = power if first == 1 else Mul((rational(int(first.p), int(first.q)), power))
    yield Pattern(term, _number(anchor), ends, assumed=2)
    size = max(b.p, b.q)
    for exponent in range(2, 6):
        root = size.root(exponent)
        if root**exponent == size:
            power = Pow(index, Num(exponent))
            yield Pattern(power if b.q == 1 else Div(Num(1), power), _number(int(root)), ends, assumed=2)


def with_signs(pattern: Pattern, index: Sym) -> Iterator[Pattern]:
    """The pattern as it is, negated, and alternating in both ways."""
    yield pattern
    yield replace(pattern, term=Neg(pattern.term))
    for shift in (0, 1):
        exponent = Affine.of(index) - pattern.anchor + shift
        sign = Pow(Group(Neg(Num(1))), replace(exponent, constant=exponent.constant % 2).tree())
        yield replace(pattern, term=Mul((sign, pattern.term)))
