"""Tells a mistaken identity from an equation that was never meant as one.

That the sides differ somewhere is true of every equation to solve, substitution and hypothesis. A warning
takes more: the look of an identity in a text that asserts it, or a near miss that is no coincidence.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import dropwhile, takewhile

from closedform.analysis.claims.comparison import Observation, last_place
from closedform.analysis.claims.expansions import is_endless, is_truncated
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.near_misses import NearMiss
from closedform.analysis.claims.survey import Survey
from closedform.analysis.ellipses import is_dots
from closedform.core.domain import names_in
from closedform.core.tree import (
    Call,
    Coefficient,
    Decimal,
    Derivative,
    Div,
    Group,
    Integral,
    Iterated,
    Limit,
    Neg,
    Node,
    Num,
    Pow,
    Ref,
    Sym,
    children,
    free_names,
    ungrouped,
    walk,
)
from closedform.evaluator import numbers
from closedform.evaluator.numbers import Value

_SEQUENCES = ("fibonacci", "lucas", "catalan", "harmonic", "bell", "bernoulli", "subfactorial", "stirling2")
_COMBINATORIAL = ("binomial", "factorial", "rf", "ff", "hyper", *_SEQUENCES)
_LARGE = 10**4
_SUBSTANTIAL = 12  # nodes in the two sides


def _holds(link: Link, *kinds: type[Node]) -> bool:
    return any(isinstance(node, kinds) for side in link.sides for node in walk(side))


def _size(side: Node) -> int:
    return sum(not isinstance(node, Group | Neg) for node in walk(side))


def _skeleton(side: Node) -> list[str]:
    """What is left of a side without its numbers and signs, and in no order."""
    nodes = (node for node in walk(side) if isinstance(node, Sym | Ref | Call | Pow | Div | Iterated))
    return sorted(
        repr(node) if isinstance(node, Sym | Ref) else getattr(node, "name", type(node).__name__)
        for node in nodes
    )


def _unordered(node: Node) -> str:
    """The same for two sides that differ only in brackets and in the order of their parts."""
    node = ungrouped(node)
    parts = sorted(map(_unordered, children(node)))
    return f"{type(node).__name__}{parts}" if parts else repr(node)


def _is_trivial(link: Link, in_derivation: bool) -> bool:
    """Whether the sides are so alike that an edit has merely made one into the other."""
    if _skeleton(link.left) != _skeleton(link.right):
        return False
    left, right = (sorted(node.value for node in walk(side) if isinstance(node, Num)) for side in link.sides)
    rearranged = left == right and (
        _size(link.left) < _SUBSTANTIAL or _unordered(link.left) == _unordered(link.right)
    )
    return rearranged or (max(map(_size, link.sides)) < 10 and not in_derivation)


def _names_a_sequence(link: Link) -> bool:
    return any(isinstance(n, Call) and n.name in _SEQUENCES for side in link.sides for n in walk(side))


def _evaluates_something(survey: Survey) -> bool:
    """Whether the link gives the value of a sum, a sequence or the like. Few equations to solve do."""
    link = survey.link
    named = _names_a_sequence(link)
    return (
        named
        or survey.frame is not None
        or _holds(link, Iterated, Ref, Integral, Limit, Derivative, Coefficient)
    )


def _is_combinatorial(link: Link) -> bool:
    return any(isinstance(n, Call) and n.name in _COMBINATORIAL for side in link.sides for n in walk(side))


def _transcendental_parts(side: Node) -> int:
    calls = (node for node in walk(side) if isinstance(node, Call) and free_names(node))
    return sum(call.name not in ("sqrt", "root", "Abs", "floor", "ceiling", "Max", "Min") for call in calls)


def has_rounded_numbers(link: Link, scope: ClaimScope) -> bool:
    """Whether a decimal is part of a computation, so that its rounding spreads. `0.8^n` is exact."""
    given = [
        node for definition in scope.definitions for node in walk(definition) if isinstance(node, Decimal)
    ]

    def is_rounded(side: Node) -> bool:
        ratios = [ungrouped(n.base) for n in walk(side) if isinstance(n, Pow) and free_names(n.exponent)]
        exact = [n for n in ratios if isinstance(n, Decimal) and (len(n.text) <= 3 or n in given)]
        return any(isinstance(node, Decimal) and node not in exact for node in walk(side))

    return any(not last_place(side) and is_rounded(side) for side in link.sides)


def has_unknowns(survey: Survey, scope: ClaimScope) -> bool:
    """Whether one side has a letter of its own, which then stands for some value and not for all."""
    left, right = (scope.letters_of(side) - set(dict(survey.domain.given)) for side in survey.link.sides)
    if not (left and right) and sum(isinstance(n, Ref) for side in survey.link.sides for n in walk(side)) > 2:
        return False  # a recurrence with all its terms on one side
    quantified = names_in(survey.link.conditions)
    if (left and right) or _evaluates_something(survey):
        return bool((left ^ right) - quantified)
    return False


def looks_like_identity(survey: Survey, scope: ClaimScope) -> bool:
    link = survey.link
    if has_unknowns(survey, scope) or any(isinstance(ungrouped(side), Sym) for side in link.sides):
        return False
    if survey.is_closed:
        return is_computation(link) and (_evaluates_something(survey) or any(map(is_number, link.sides)))
    # Functions of a real variable are set equal to find where their graphs meet.
    if _evaluates_something(survey) and (survey.frame or survey.domain.integers or link.conditions):
        return True
    sizes = sorted(map(_size, link.sides))
    if _is_combinatorial(link):
        return sizes[0] >= 3 and not names_in(link.sides) - names_in(link.conditions)
    return sum(sizes) >= 16 and sum(map(_transcendental_parts, link.sides)) >= 3


def may_be_new_definition(survey: Survey) -> bool:
    """Whether `a_n = …` has so little to do with the known sequence that it may introduce another."""
    term = ungrouped(survey.link.left)
    if not isinstance(term, Ref):
        return False
    if survey.is_closed:
        left, right = (numbers.size(value) for value in (survey.failures[0].left, survey.failures[0].right))
        remote = bool(left > 100 * right or right > 100 * left)
        return remote or all(isinstance(index, Num) and index.value <= 2 for index in term.args)
    return not survey.domain.bounded and not any(
        seen.agrees and seen.left != 0 for seen in survey.observations
    )


def is_subtracted_row(survey: Survey) -> bool:
    """In a table, `-5S = 10 + 50 + …` subtracts the equation for 5S."""
    left = survey.link.left
    if not (isinstance(left, Neg) and _size(left) <= 7 and any(isinstance(node, Ref) for node in walk(left))):
        return False
    return all(numbers.compare(-o.left, o.right) is numbers.Comparison.EQUAL for o in survey.observations)


def _distinct(observations: Sequence[Observation]) -> int:
    return len({str(seen.left)[:40] for seen in observations})


def is_typo(miss: NearMiss, survey: Survey, scope: ClaimScope, in_derivation: bool) -> bool:
    """Whether the edit repairs too much, in too large a formula, to be chance."""
    link = survey.link
    if not miss.is_slip and (
        _holds(link, Ref) or not _evaluates_something(survey) or has_unknowns(survey, scope)
    ):
        return False
    if _evaluates_something(survey):
        plenty = 3 if survey.frame or not survey.domain.integers else 5
        parallel = _is_trivial(miss.repaired, in_derivation) and not _holds(link, Iterated)
        varied = _distinct(miss.support) > 1 or survey.frame is not None or _size(link.left) >= 10
        return len(miss.support) >= plenty and varied and not parallel
    if _distinct(miss.support) < 3 or _is_trivial(miss.repaired, in_derivation):
        return False
    small, large = sorted(map(_size, miss.repaired.sides))
    if in_derivation or _is_combinatorial(link) or all(map(_transcendental_parts, link.sides)):
        return small >= 3 and large >= 6
    return small >= 5 and large >= 7 and _holds(link, Pow, Div, Call)


def may_outweigh_doubt(survey: Survey, scope: ClaimScope, anchored: bool) -> bool:
    """Whether the link is so large and self-contained that a near miss could be no accident.

    It is `anchored` if the rest of its chain holds, which shows that its names were read rightly.
    """
    link = survey.link
    borrows = any(map(scope.used_by, link.sides))
    if survey.is_closed or has_unknowns(survey, scope) or (borrows and not anchored):
        return False
    size = sum(map(_size, link.sides))
    if _evaluates_something(survey) or (anchored and _is_combinatorial(link)):
        return size >= _SUBSTANTIAL
    return size >= _SUBSTANTIAL + 6 and (anchored or _is_combinatorial(link))


def mostly_agrees(survey: Survey) -> bool:
    """Whether an expansion begins as it should. One of a defined function has to go on for longer."""
    if survey.frame is None:
        return False
    seen = [o for o in survey.observations if o.point is survey.failures[0].point]
    right = sum(o.left != 0 for o in takewhile(lambda o: o.agrees, seen))
    link = survey.link
    if _holds(link, Ref) or _names_a_sequence(link) or not any(map(is_truncated, link.sides)):
        return right >= 3
    # Unrelated series share a first term, which says little unless the others agree too.
    return right >= min(2, sum(not o.agrees for o in seen))


def is_number(side: Node) -> bool:
    match ungrouped(side):
        case Num() | Decimal() | Div(Num() | Neg(Num()), Num()):
            return True
        case Neg(operand):
            return is_number(operand)
    return False


def is_computation(link: Link) -> bool:
    return (
        _holds(link, Ref, Iterated, Call, Pow, Integral, Limit, Coefficient)
        or max(map(_size, link.sides)) >= 5
    )


def is_beyond_chance(seen: Observation) -> bool:
    """Whether an edit that makes these two numbers equal cannot have hit on that by luck."""
    exact = [value for value in (seen.left, seen.right) if numbers.is_exact(value)]
    return not exact or (len(exact) == 2 and all(abs(v.p) > _LARGE and v.p % 100 for v in exact))


def is_slip_in_constant(miss: NearMiss, survey: Survey) -> bool:
    """Whether the edit does more than turn one side into the other, as from `e^2 = e`."""
    return miss.is_slip and is_computation(survey.link) and max(map(_size, miss.repaired.sides)) > 3


def is_slip_in_arithmetic(survey: Survey, in_derivation: bool) -> bool:
    """Whether the printed result of a computation is close to the true one, in size or in its digits."""
    seen, link = survey.failures[0], survey.link
    last_step = in_derivation and is_number(link.right) and not is_number(link.left)
    if not (last_step or (is_computation(link) and (in_derivation or any(map(is_number, link.sides))))):
        return False
    endless = not _holds(link, Ref) and any(is_endless(ungrouped(side)) for side in link.sides)
    a, b = (as_simple_fraction(value) if endless else None for value in (seen.left, seen.right))
    if a and b and (numbers.is_whole(a / b) or numbers.is_whole(b / a)):
        return False  # it may be in other units
    if numbers.is_whole(a) and numbers.is_whole(b):
        return True  # nothing was rounded, and no other arithmetic has such sums
    if not any(map(last_place, link.sides)) and _may_be_rounded(seen, link):
        return False
    if last_step and _holds(link, Ref, Call) and seen.is_exact:
        return True
    if endless:
        return True
    close = 4 * numbers.size(seen.left - seen.right) <= numbers.size(seen.left)
    return bool(close) or (seen.is_exact and _digits_alike(seen.left, seen.right))


def is_loosely_true(survey: Survey) -> bool:
    """Whether one number is the other as people round it, or is the other square root."""
    seen = survey.failures[0]
    sides = [ungrouped(side) for side in survey.link.sides]
    if any(isinstance(side, Call) and side.name == "sqrt" for side in sides):
        return numbers.compare(-seen.left, seen.right) is numbers.Comparison.EQUAL
    gap = numbers.size(seen.left - seen.right)
    if numbers.is_exact(seen.left) != numbers.is_exact(seen.right) and _holds(survey.link, Ref):
        return bool(1000 * gap < numbers.size(seen.left)) and not any(map(last_place, sides))
    for side, true in zip(sides, (seen.right, seen.left), strict=True):
        if isinstance(side, Num) and side.value >= 10 and not numbers.is_whole(true):
            return bool(gap < 10 ** (len(str(side.value)) - len(str(side.value).rstrip("0"))))
    return False


def holds_in_a_region(survey: Survey) -> bool:
    """Whether some choice of the real letters makes the link true, for more than its first index."""
    counts = Counter(seen.point.region for seen in survey.observations)
    sound = counts.keys() - {seen.point.region for seen in survey.failures}
    return any(2 * counts[region] >= min(6, max(counts.values())) for region in sound)


def keeps_agreeing(survey: Survey) -> bool:
    """Whether the sides meet again and again after they part, as under a condition that was not read."""
    if survey.frame is not None or not survey.domain.integers:
        return False
    later = list(dropwhile(lambda seen: seen.agrees, survey.observations))
    again = [seen for seen in later if seen.agrees and seen.left != 0]
    return (
        len(again) >= 3 if len(survey.domain.integers) == 1 else 4 * _distinct(again) > _distinct(later) > 8
    )


def shows_its_pattern(link: Link) -> bool:
    """Two terms before the dots suggest a pattern, but only a near miss confirms that it is the one meant."""
    parts = (children(node) for side in link.sides for node in walk(side))
    return not any(any(map(is_dots, terms[1:3])) and not is_dots(terms[-1]) for terms in parts)


def as_simple_fraction(value: Value) -> Value | None:
    """The small fraction that a value is, as far as is known: an endless sum has only a ball."""
    ball = numbers.ball(value)
    if not (abs(ball) < _LARGE and ball.rad() * _LARGE**2 < 1):
        return None
    near = Fraction(float(ball.real)).limit_denominator(100)
    simple = numbers.ONE * near.numerator / near.denominator
    return simple if ball.overlaps(numbers.ball(simple)) else None


def _may_be_rounded(seen: Observation, link: Link) -> bool:
    whole = [value for value in (seen.left, seen.right) if numbers.is_whole(value)]
    if len(whole) == 1:
        return True
    printed = [v for v, side in zip(whole, link.sides, strict=False) if is_number(side)] or whole
    return len(whole) == 2 and any(value and value.p % 100 == 0 for value in printed)


def _digits_alike(a: Value, b: Value) -> bool:
    """One digit or the sign is different, or two digits have changed places."""
    if max(a.height_bits(), b.height_bits()) > 200:
        return False
    first, second = str(a), str(b)
    if len(first) != len(second):
        return bool(a == -b)
    changed = sum(x != y for x, y in zip(first, second, strict=True))
    return len(first) >= 2 and (changed == 1 or (changed == 2 and sorted(first) == sorted(second)))
