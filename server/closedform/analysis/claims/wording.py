"""Puts observations into words."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from closedform.analysis.claims.comparison import Observation
from closedform.analysis.claims.expansions import Frame, is_truncated
from closedform.analysis.claims.points import Point
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Message
from closedform.core.tree import (
    Add,
    Call,
    Const,
    Decimal,
    Dots,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Relation,
    Sym,
    integer,
    rational,
    ungrouped,
    walk,
)
from closedform.evaluator import numbers
from closedform.evaluator.numbers import Value

_EXACT_BITS = 100
_DIGITS = 8
_SHOWN_NODES = 12  # of an edit


def is_short(value: Value) -> bool:
    return numbers.is_exact(value) and value.height_bits() <= _EXACT_BITS


def number(value: Value, digits: int = _DIGITS, as_decimal: bool = False) -> Node:
    """A value as a fraction while that is short, and else as a decimal."""
    if is_short(value) and not as_decimal:
        return rational(int(value.p), int(value.q))
    with numbers.precision(numbers.PRECISIONS[0]):
        value = numbers.ball(value)
        if value.imag.contains(0):
            return _decimal(value.real, digits)
        size = _decimal(abs(value.imag), digits)
        imaginary = Const("I") if size == Num(1) else Mul((size, Const("I")))
        term = Neg(imaginary) if value.imag < 0 else imaginary
        return term if value.real.contains(0) else Add((_decimal(value.real, digits), term))


def _decimal(value: Value, digits: int) -> Node:
    if value.contains(0):
        return Num(0)
    if value < 0:
        return Neg(_decimal(-value, digits))
    digits = max(1, min(digits, value.rel_accuracy_bits() * 3 // 10))
    mantissa, _, exponent = value.mid().str(digits, radius=False).partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    leading = Decimal(mantissa) if "." in mantissa else Num(int(mantissa))
    return Mul((leading, Pow(Num(10), integer(int(exponent))))) if exponent else leading


def _both(seen: Observation, as_decimals: bool) -> tuple[Node, Node]:
    """The two values, with enough digits to tell them apart."""
    for digits in (_DIGITS, 2 * _DIGITS, 6 * _DIGITS):
        left, right = (number(v, digits, as_decimals) for v in (seen.left, seen.right))
        if left != right:
            break
    return left, right


def listed(formulas: Iterable[Node], between: str = ", ") -> Message:
    return tuple(part for formula in formulas for part in (between, formula))[1:]


def _monomial(frame: Frame, power: tuple[Value, int]) -> Node:
    exponent, logs = power
    if not logs:
        return frame.power(exponent)
    logarithm = Call("ln", (frame.power(numbers.ONE),))
    return Mul((frame.power(exponent), logarithm if logs == 1 else Pow(logarithm, Num(logs))))


def at(point: Point) -> Message:
    """The opening of a clause, such as "for n = 2 ". A point without letters has none."""
    where = listed(Relation((Sym(name), number(value)), ("=",)) for name, value in point.values.items())
    return ("for ", *where, " ") if where else ()


def difference(seen: Observation, survey: Survey) -> Message:
    """Where the sides differ and what they are there, as a clause."""
    frame = survey.frame
    left, right = _both(seen, any(isinstance(n, Decimal) for n in survey.link.nodes))
    opening = at(seen.point)
    if frame is None or seen.power is None:
        return (*opening, "the left side is ", left, " and the right side is ", right)
    what: Message = ("the coefficient of ", _monomial(frame, seen.power))
    if seen.power == (0, 0):
        what = ("the constant term",)
    return (*opening, *what, " is ", left, " on the left and ", right, " on the right")


def advice(old: Node, new: Node) -> Message:
    """A sentence on the edit that repairs a claim."""
    if any(isinstance(a, Neg) and ungrouped(a.operand) == ungrouped(b) for a, b in ((old, new), (new, old))):
        return (" It holds with the opposite sign here.",)
    if max(len(list(walk(node))) for node in (old, new)) > _SHOWN_NODES:
        return ()
    return (" It holds with ", new, " in place of ", old, ".")


def advice_on_bound(bound: Node) -> Message:
    return (" It holds with the bound ", bound, ".")


def extent(survey: Survey) -> Message:
    """How far a link that holds was tested."""
    points, last = survey.points, survey.observations[-1]
    words: Message = ()
    if survey.frame and last.power:
        printed = any(map(is_truncated, survey.link.sides))
        words = ("the printed terms agree",) if printed else ("up to ", survey.frame.power(last.power[0]))
    elif len(survey.domain.integers) == 1:
        (name,) = survey.domain.integers
        tried = sorted({point.integer(name) for point in points})
        end = next((a for a, b in pairwise(tried) if a > 0 and b > a + 4), tried[-1])
        words = ("up to ", Relation((Sym(name), integer(end)), ("=",)))
        words += (" and at larger values",) if end < tried[-1] else ()
    elif not survey.is_closed:
        words = (f"at {len(points)} points" if len(points) > 1 else "at one point",)
    elif last.is_exact and last.left != last.right and survey.link.equates:
        words = ("to the digits shown",)
    elif not last.is_exact:
        words = ("numerically",)
    return joined(words, reading_used(survey.reading))


def caveats(survey: Survey) -> Message:
    """What a proof does not cover."""
    dotted = any(isinstance(node, Dots) for node in survey.link.nodes)
    return joined(("for the printed terms",) if dotted else (), reading_used(survey.reading))


def reading_used(reading: Reading) -> Message:
    return ("read with " + " and ".join(reading.words),) if reading.words else ()


def joined(*clauses: Message) -> Message:
    return tuple(part for clause in clauses if clause for part in (", ", *clause))[1:]
