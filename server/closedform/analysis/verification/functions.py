"""Checks of the facts that speak of a whole series: generating functions, expansions and equations."""

from __future__ import annotations

from math import factorial

from flint import fmpq

from closedform.analysis.facts import Fact, FactKind
from closedform.analysis.verification.subject import Subject, agree, summands
from closedform.core import tree
from closedform.evaluator.errors import MissingValues, NotEvaluable
from closedform.evaluator.expansion import Expander, expand, local_variable, to_order
from closedform.evaluator.numbers import ONE, ZERO, Value, ceiling
from closedform.evaluator.series import Series

POWERS_CHECKED = 24
_TOTAL_DEGREE = 10
_SLOPES = (fmpq(3, 7), fmpq(11, 5))
"""A series in x and y is checked on the lines y = slope x."""
_PLACES = tuple(fmpq(p, 17) for p in (61, 23, 6, -5, 40, -27, 1, 94, -71, 230, 12))
_PLACES_CHECKED = 3


def _same(found: Series, known: Series) -> bool:
    """Whether they agree as far as the second is known."""
    return found.grows_like(known) and found.order >= known.order and (found - known).is_zero


def check_generating_function(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    if len(fact.variables) > 1:
        return all(_check_on_line(fact, subject, slope) for slope in _SLOPES)
    start = subject.first_index(fact.start)
    known = subject.generating_series(start, POWERS_CHECKED, exponential=fact.kind is FactKind.EGF)
    return _same(expand(subject.evaluator, fact.expr, fact.variables[0], None, known.order, {}), known)


def _check_on_line(fact: Fact, subject: Subject, slope: Value) -> bool:
    """The exponential generating function of a table is exponential in its first index."""
    expr, (x, y) = fact.expr, fact.variables
    assert expr is not None

    def entry(n: int, k: int) -> Value:
        try:
            return subject.term(n, k) * slope**k / (factorial(n) if fact.kind is FactKind.EGF else 1)
        except MissingValues:  # outside the table
            return ZERO

    def attempt(depth: int) -> Series:
        t = Series.monomial(ONE, ONE, depth)
        return Expander(subject.evaluator, depth, {x: t, y: t * slope}).series(expr)

    known = Series.of_coefficients([sum(entry(d - k, k) for k in range(d + 1)) for d in range(_TOTAL_DEGREE)])
    return _same(to_order(attempt, known.order), known)


def check_expansion(fact: Fact, subject: Subject) -> bool:
    """A truncated expansion up to its order, a whole series for many terms."""
    assert fact.expr is not None
    evaluator, variable = subject.evaluator, fact.variables[0]
    if fact.order is None:
        known = subject.series(POWERS_CHECKED)
        return _same(expand(evaluator, fact.expr, variable, subject.point, known.order, {}), known)
    order = evaluator.value(fact.order)
    known = subject.series(max(ceiling(order - subject.series(4).valuation) + 1, 4))
    found = expand(evaluator, fact.expr, variable, subject.point, order + 1, {})
    if known.order < order or not _same(found, known.truncated(order)):
        return False
    # Terms with logarithms at the order itself are larger than the error, and may be shown.
    shown = range(1, len(found.parts)) if known.order > order and not known.growth else ()
    return all(
        agree(c, known.coefficient(order, j)) for j in shown if (c := found.coefficient(order, j)) != 0
    )


def check_function(fact: Fact, subject: Subject) -> bool:
    """By its expansion or, if it names no point, by its values where its conditions hold."""
    if fact.point is not None or not tree.holds(subject.definition, tree.Sum):
        return check_expansion(fact, subject)
    assert fact.expr is not None
    evaluator, variable = subject.evaluator, fact.variables[0]
    conditions = [part for part in fact.remark if isinstance(part, tree.Relation)]
    places = [x for x in _PLACES if all(evaluator.holds(c, {variable: x}) for c in conditions)][
        :_PLACES_CHECKED
    ]
    formula, own = (evaluator.compiler.code(node) for node in (fact.expr, subject.call))
    return bool(places) and all(agree(formula({variable: x}), own({variable: x})) for x in places)


def check_equation(fact: Fact, subject: Subject) -> bool:
    """A differential or algebraic equation of the function, or of the sequence's generating function."""
    assert fact.expr is not None
    orders = [n.order for n in tree.refs(fact.expr) if n.name == fact.unknown]
    order = max((int(subject.evaluator.value(o).p) for o in orders if o is not None), default=0)
    depth = POWERS_CHECKED + 2 * order
    if not subject.is_function:
        start = subject.first_index(fact.start)
        return bool(orders) and _satisfies(fact, subject, subject.generating_series(start, depth), None)
    try:
        return bool(orders) and _satisfies(fact, subject, subject.series(depth), subject.point)
    except NotEvaluable:  # An equation holds at every point, so take one where there is a series.
        regular = Subject(subject.definition, subject.evaluator, tree.rational(3, 71))
        return bool(orders) and _satisfies(fact, regular, regular.series(depth), regular.point)


def _satisfies(fact: Fact, subject: Subject, function: Series, point: tree.Node | None) -> bool:
    assert fact.expr is not None
    assert fact.unknown is not None
    depth = ceiling(function.depth) + 2 if not function.is_zero else POWERS_CHECKED
    x = local_variable(subject.evaluator, point, depth, {})
    expander = Expander(subject.evaluator, depth, {fact.variables[0]: x}, {fact.unknown: lambda _: function})
    parts = [expander.series(part) for part in summands(fact.expr)]
    return sum(parts[1:], parts[0]).is_zero
