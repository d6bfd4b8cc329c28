"""Chooses, among the functions whose parameters differ by integers, those that give the shortest formula.

A row stands for its product with the state of a base. Each step to a neighbour changes it by a matrix.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import inf

from flint import nmod, nmod_poly

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.poly import primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.special.bases import Base
from closedform.solver.special.functions import StepMatrix, moved
from closedform.solver.special.gauge import Sketch

_REACH = {1: 12, 2: 5, 3: 3}  # how far neighbours are tried, by the number of parameters
_SAMPLE_INDEX = 1_234_567_891
_LOW_DEGREE = 3  # of both entries of a row together

Combination = tuple[tuple[RationalFunction, Base], ...]


def nearer(base: Base, found: Sketch) -> Base:
    """A neighbour on which the row has a low degree, by descent modulo a prime."""
    image = found.field.reduction()
    z, one, row = image(found.field(base.z)), nmod_poly([1], image.prime), found.row
    while _degree(row) > _LOW_DEGREE:
        parameters = [p.over(found.field).modular(image) for p in base.parameters]
        options = []
        for steps in product(
            (0, 1, -1) if len(parameters) > 2 else (0, 1, -1, 2, -2), repeat=len(parameters)
        ):
            a, b, c, d, den = path = base.function.path(parameters, steps, z, one)
            if not (den * path.cross).is_zero():
                first, second = row[0] * d - row[1] * c, row[1] * a - row[0] * b
                common = first.gcd(second)
                options.append(((first // common, second // common), steps))
        options.sort(key=lambda option: _degree(option[0]))
        row, steps = next(each for each in options if _is_no_worse(base.moved(each[1]), base))
        if not any(steps):
            break
        base = base.moved(steps)
    return base


def _degree(row: Sequence[nmod_poly]) -> int:
    return sum(int(p.degree()) for p in row)


def _is_no_worse(neighbour: Base, base: Base) -> bool:
    return neighbour.defined_from < inf or base.defined_from == inf


def shortest(base: Base, row: Sequence[RationalFunction]) -> Combination | None:
    """The row as a multiple of one neighbour of the base if it can be, and else as a sum of two."""
    return _single(base, row) or _shortest_pair(base, row)


def _size(combination: Combination) -> tuple[int, bool]:
    """The degree of the weights without their common factor; then whether the functions are unlike."""
    weights = primitive(common_denominator([c for c, _ in combination])[0])
    first, last = combination[0][1], combination[-1][1]
    is_shift = first.steps(last) in (first.steps_to(1), first.steps_to(-1))
    return sum(p.degree for p in weights) + (not is_shift), not is_shift


def _single(base: Base, row: Sequence[RationalFunction]) -> Combination | None:
    for steps in sorted(_parallel_neighbours(base, row), key=lambda steps: base.moved(steps).spread):
        neighbour = base.moved(steps)
        if neighbour.defined_from < inf and (path := base.path(steps)) and row[0] * path.b == row[1] * path.a:
            return ((row[0] * path.den / path.a if path.a else row[1] * path.den / path.b, neighbour),)
    return None


def _parallel_neighbours(base: Base, row: Sequence[RationalFunction]) -> list[tuple[int, ...]]:
    """The steps to the functions that are multiples of row·V, tested at one index modulo a prime."""
    field = base.field.join(row[0].field).join(row[1].field)
    image = field.reduction()
    index = nmod(_SAMPLE_INDEX, image.prime)
    first, second = (p.over(field).modular(image)(index) for p in common_denominator(row)[0])
    origin, z = [p.over(field).modular(image)(index) for p in base.parameters], image(field(base.z))
    paths = {(0,) * len(origin): StepMatrix.identity(index**0)}
    for place in range(len(origin)):
        for corner, sense in [(corner, sense) for corner in paths for sense in (1, -1)]:
            steps, here = corner, tuple(p + s for p, s in zip(origin, corner, strict=True))
            for _ in range(_REACH[len(origin)]):
                path = base.function.step(here, place, sense, z) @ paths[steps]
                if not (path.den and path.cross):
                    break
                steps, here = moved(steps, place, sense), moved(here, place, sense)
                paths[steps] = path
    found = (steps for steps, path in paths.items() if first * path.b == second * path.a)
    return sorted(found, key=lambda steps: sum(map(abs, steps)))


def _shortest_pair(base: Base, row: Sequence[RationalFunction]) -> Combination | None:
    """Descends through the neighbours while that lowers the degree. Only over Q is that cheap."""
    count = len(base.parameters)
    units = [moved([0] * count, i, sense) for i in range(count) for sense in (1, -1)]
    along = [steps for steps in (base.steps_to(1), base.steps_to(-1)) if steps]
    best = min(_pairs(base, row, [*along, *units]), key=_size, default=None)
    while best and base.field is QQ and _size(best)[0]:
        options = [
            (pair, base.moved(steps), new_row)
            for steps in (*units, *along)
            if base.moved(steps).defined_from < inf and (new_row := _rebased(base, row, steps))
            for pair in _pairs(base.moved(steps), new_row, along[:1])
        ]
        choice = min(options, key=lambda option: _size(option[0]), default=None)
        if choice is None or _size(choice[0]) >= _size(best):
            break
        best, base, row = choice
    return best


def _rebased(base: Base, row: Sequence[RationalFunction], steps: Sequence[int]) -> list[RationalFunction]:
    """The row on the state of a neighbour; empty if it cannot be reached."""
    return list(path.inverse().pulled_back(row)) if (path := base.path(steps)) else []


def _pairs(
    base: Base, row: Sequence[RationalFunction], options: Sequence[Sequence[int]]
) -> Iterator[Combination]:
    """The base together with each of these neighbours."""
    for steps in dict.fromkeys(map(tuple, options)):
        neighbour = base.moved(steps)
        if neighbour.defined_from < inf and (path := base.path(steps)) and path.b:
            weight = row[1] / path.b
            pair = ((row[0] - weight * path.a, base), (weight * path.den, neighbour))
            yield tuple(part for part in pair if part[0])
