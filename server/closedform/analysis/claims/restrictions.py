"""Finds the side condition, left unsaid, under which a link that fails somewhere does hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import permutations

from closedform.analysis.claims.points import Point
from closedform.analysis.claims.survey import Survey
from closedform.core.domain import at_least, names_in
from closedform.core.tree import (
    Call,
    Div,
    Iterated,
    Node,
    Num,
    Pow,
    Ref,
    Relation,
    Sym,
    children,
    free_names,
    holds,
    terms_of,
    ungrouped,
)

_WITNESSES = 4

Restriction = tuple[tuple[Node, ...], Callable[[Point], bool]]


def _rescues(survey: Survey, admits: Callable[[Point], bool]) -> bool:
    inside = [seen for seen in survey.observations if admits(seen.point)]
    # Two sides that both vanish outside their range show nothing.
    telling = inside if Num(0) in survey.link.sides else [seen for seen in inside if seen.left != 0]
    # Nor does the edge of a table, on which all is 1.
    constant = any(not free_names(side) for side in survey.link.sides) or len(survey.domain.integers) < 2
    varied = constant or len({str(seen.left) for seen in telling}) > 1
    return len(telling) >= _WITNESSES and varied and all(seen.agrees for seen in inside)


def is_from(starts: dict[str, int], point: Point) -> bool:
    return all(point.integer(name) >= least for name, least in starts.items())


def later_start(survey: Survey) -> dict[str, int] | None:
    """The least values from which the link holds, if it fails only at the first one or two."""
    first = {name: survey.first(name) for name in survey.domain.integers}
    unstated = [name for name in first if name not in survey.domain.bounded]
    singles = [[name] for name in sorted(first, key=lambda name: name not in unstated)]
    for names in (*singles, unstated):
        for step in (1, 2):
            starts = {name: first[name] + step for name in names}
            if starts and _rescues(survey, partial(is_from, starts)):
                return starts
    return None


def positive_letters(survey: Survey) -> tuple[Node, ...]:
    """The conditions x > 0 for real letters without a range, if the link fails only where one is negative."""
    link, domain = survey.link, survey.domain
    if not (link.equates or any(holds(side, Call, Pow, Div) for side in link.sides)):
        return ()  # The link is itself such a condition.
    names = [name for name in domain.reals if name not in names_in(domain.conditions)]
    if not all(any(seen.point.values[name] <= 0 for name in names) for seen in survey.failures):
        return ()
    names = [name for name in names if any(seen.point.values[name] <= 0 for seen in survey.failures)]
    return tuple(Relation((Sym(name), Num(0)), (">",)) for name in names)


def tacit_conditions(survey: Survey) -> tuple[Node, ...]:
    """Conditions of a kind that authors leave to the prose, under which the link holds."""
    return next((conditions for conditions, admits in _candidates(survey) if _rescues(survey, admits)), ())


def _candidates(survey: Survey) -> Iterator[Restriction]:
    domain = survey.domain
    for name in domain.integers:
        if name not in domain.bounded or _is_halved(survey, name):
            yield _parity(name, 0)
            yield _parity(name, 1)
        if name not in domain.bounded or _is_halved(survey, name) or _takes_logarithm(survey, name):
            yield _power_of_two(name)
        alone = len(domain.integers) == 1  # with more letters, too few of the points lie beyond
        if alone and name not in domain.bounded and 2 * len(survey.failures) < len(survey.observations):
            yield _from(name, max(seen.point.integer(name) for seen in survey.failures) + 1)
    for larger, smaller in permutations(domain.integers, 2):
        if not {larger, smaller} <= domain.bounded:
            yield from (_ordered(larger, smaller, gap, least) for least in (0, 1) for gap in (0, 1))


def _from(name: str, least: int) -> Restriction:
    return (at_least(name, least),), lambda point: point.integer(name) >= least


def _parity(name: str, rest: int) -> Restriction:
    condition = Relation((Call("Mod", (Sym(name), Num(2))), Num(rest)), ("=",))
    return (condition,), lambda point: point.integer(name) % 2 == rest and point.integer(name) > 0


def _power_of_two(name: str) -> Restriction:
    condition = Relation((Sym(name), Pow(Num(2), Sym("j" if name == "k" else "k"))), ("=",))
    return (condition,), lambda point: point.integer(name).bit_count() == 1


def _ordered(larger: str, smaller: str, gap: int, least: int) -> Restriction:
    condition = Relation((Num(least), Sym(smaller), Sym(larger)), ("<=", "<" if gap else "<="))
    return (condition,), lambda point: least <= point.integer(smaller) <= point.integer(larger) - gap


def _takes_logarithm(survey: Survey, name: str) -> bool:
    calls = (node for node in survey.link.nodes if isinstance(node, Call))
    rounded = ("floor", "ceiling")
    names = {call.name for call in calls if name in free_names(call)}
    return "log" in names and names.isdisjoint(rounded)


def _is_halved(survey: Survey, name: str) -> bool:
    """Whether half the letter stands where one expects an integer."""
    for node in survey.link.nodes:
        slots: tuple[Node, ...] = (node.exponent,) if isinstance(node, Pow) else ()
        if isinstance(node, Ref) or (isinstance(node, Call) and node.name in ("binomial", "factorial")):
            slots = node.args
        if isinstance(node, Iterated):
            slots = tuple(part for bound in children(node)[1:] for part in terms_of(ungrouped(bound)))
        if any(
            isinstance(slot, Div) and slot.denominator == Num(2) and name in free_names(slot)
            for slot in slots
        ):
            return True
    return False
