"""The singular loci of a formula: the places where it may have no value, or may not be analytic.

This walk is the only reader of the singularities in the function records. In ln(n - 100)/k it finds a pole
at k = 0, and a pole and the end of a cut at n - 100 = 0. It serves trees and SymPy expressions alike.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import product
from typing import Generic, Protocol, TypeVar

from closedform.core.formula import formula
from closedform.core.functions.record import ENTIRE, LOGARITHMIC, Function, Singularities
from closedform.core.tree import free_names

T = TypeVar("T")

# The operations of arithmetic have records too, so that the walk treats them like functions.
RING = Function("+", "z*", ENTIRE)
QUOTIENT = Function("/", "a z", Singularities(poles=("z",)))
POWER = Function("^", "z a", replace(LOGARITHMIC, if_whole=("a", Singularities(poles=("z",)))))


class LocusKind(Enum):
    POLE = auto()  # The part may have no value where the place is 0.
    GAMMA_POLES = auto()  # It may have none where the place is 0, -1, -2, ...
    CUT = auto()  # It changes its branch where the place crosses the segment `cut`.
    KINK = auto()  # It is analytic only on the real line, between the zeros of the place.
    JUMP = auto()  # It jumps, or has values at whole numbers only.
    PARAMETER = auto()  # The place is an order or a degree, in which the part need not be analytic.
    UNKNOWN = auto()  # No record gives the singularities of the part, as for a sum or an integral.


@dataclass(frozen=True)
class Locus(Generic[T]):
    """One way in which `part`, which is `record` applied to `args`, may be singular."""

    kind: LocusKind
    place: T
    part: T
    record: Function | None
    args: Sequence[T]
    within: tuple[T, ...]  # These parts of the formula hold the part, the outermost first.
    cut: tuple[T, ...] = ()


class Formulas(Protocol[T]):
    """What the walk needs to know of one representation of formulas."""

    def split(self, part: T) -> tuple[Function | None, Sequence[T]]:
        """The record of the outermost operation, if there is one, and the operands."""

    def places(self, record: Function, text: str, args: Sequence[T]) -> Sequence[T]:
        """A formula of the record at these arguments, or its items if it is a list."""

    def is_whole(self, part: T, within: tuple[T, ...]) -> bool:
        """Whether the part is known to be an integer."""


def loci(part: T, formulas: Formulas[T], within: tuple[T, ...] = ()) -> Iterator[Locus[T]]:
    """All singular loci of the formula, and perhaps more, from the outside in."""
    record, args = formulas.split(part)
    known = record.singularities_at(args, lambda arg: formulas.is_whole(arg, within)) if record else None
    if record is None or known is None:
        yield Locus(LocusKind.UNKNOWN, part, part, record, args, within)
    elif record is not RING:
        for kind, place, cut in _own(part, record, known, args, formulas):
            yield Locus(kind, place, part, record, args, within, cut)
        args = (*args, *(each for text in known.shares for each in formulas.places(record, text, args)))
    for arg in args:
        yield from loci(arg, formulas, (*within, part))


def _own(
    part: T, record: Function, known: Singularities, args: Sequence[T], formulas: Formulas[T]
) -> Iterator[tuple[LocusKind, T, tuple[T, ...]]]:
    omitted = set(record.names[len(args) :])
    rows = [(arg,) for arg in args] if "*" in record.parameters else [args]
    kinds = (LocusKind.POLE, LocusKind.GAMMA_POLES, LocusKind.KINK)
    for kind, texts in zip(kinds, (known.poles, known.gamma_poles, known.kinks), strict=True):
        for text, row in product(texts, rows):
            if not free_names(formula(text)) & omitted:
                yield from ((kind, place, ()) for place in formulas.places(record, text, row))
    for cut in known.cuts:
        ends = tuple(formulas.places(record, end, args)[0] for end in cut)
        yield LocusKind.CUT, args[record.variable], ends
    if known.discrete:
        yield LocusKind.JUMP, part, ()
    elif record not in (QUOTIENT, POWER):
        yield from ((LocusKind.PARAMETER, arg, ()) for i, arg in enumerate(args) if i != record.variable)
