"""Checks of the facts that speak of single terms: lists, closed forms, recurrences and bases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product

from flint import acb_mat, fmpq

from closedform.analysis.facts import Fact, FactKind, Status
from closedform.analysis.verification.subject import Subject, agree, all_on_the_left, summands
from closedform.core import tree
from closedform.core.limits import LimitExceeded
from closedform.core.task import Equation
from closedform.core.tree import Node
from closedform.evaluator.compiler import Compiler
from closedform.evaluator.errors import Imprecise, MissingValues, Undefined
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.iteration import Env
from closedform.evaluator.numbers import ZERO, Comparison, Value, ball, size, whole
from closedform.evaluator.parameters import rule_variables
from closedform.evaluator.rules import compile_rule

TERMS_CHECKED = 24
TABLE_SIDE = 8
_BASIS_INSTANCES = 8
_LATEST_RANGE = 64
_FEWEST_IN_RANGE = 3
_FEWEST_HUGE = 5
_HUGE = 20_000  # bits

Terms = Callable[[int], Value]


class WithUnknown:
    """The context of an equation in which one name stands for a given sequence."""

    def __init__(self, evaluator: Evaluator, name: str, terms: Terms) -> None:
        self._evaluator, self._name, self.terms = evaluator, name, terms
        self.heuristic = False
        self.symbol, self.by_series = evaluator.symbol, evaluator.by_series
        self.polynomial_roots = evaluator.polynomial_roots

    def reference(self, name: str) -> Callable[[list[Value]], Value]:
        if name != self._name:
            return self._evaluator.reference(name)
        return lambda args: self.terms(whole(args[0]))


def _sums_to_zero(parts: Sequence[Value]) -> bool:
    """Judged against the size of the parts, however small they are."""
    total = sum(parts, ZERO)
    if type(total) is fmpq:
        return not total
    scale = max(map(size, parts))
    if all(ball(part).contains(0) for part in parts):
        return agree(total, ZERO)
    return agree(total / scale, ZERO)


def check_terms(fact: Fact, subject: Subject) -> bool:
    start = subject.first_index(fact.start)
    known = list(subject.terms(start, start + len(fact.exprs)))
    return all(agree(subject.evaluator.value(e), term) for e, term in zip(fact.exprs, known, strict=False))


def stated_ranges(fact: Fact) -> list[Node]:
    """The inequalities under which a closed form is said to hold."""
    relations = (part for part in fact.remark if isinstance(part, tree.Relation))
    return [
        r for r in relations if fact.kind is FactKind.CLOSED_FORM and {*r.operators} <= {"<", "<=", ">", ">="}
    ]


def indices_in_range(fact: Fact, subject: Subject) -> list[int]:
    """The first indices that meet the stated inequalities; none if they are too few for a check."""
    ranges, start = stated_ranges(fact), fact.start or 0
    inside = [
        n
        for n in range(start, start + _LATEST_RANGE)
        if all(subject.evaluator.holds(r, dict.fromkeys(fact.variables, fmpq(n))) for r in ranges)
    ]
    return inside[:TERMS_CHECKED] if len(inside) >= _FEWEST_IN_RANGE else []


def check_closed_form(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    if not subject.definition.variables:
        written = tree.ungrouped(subject.definition.rules[0].rhs)
        if isinstance(written, tree.Limit) and fact.status is Status.CHECKED:
            return _is_approached(fact.expr, written, subject.evaluator)
        return subject.evaluator.compare(fact.expr, subject.definition.rules[0].rhs) is Comparison.EQUAL
    if len(fact.variables) > 1:
        return _check_table(fact, subject)
    formula, variable = subject.evaluator.compiler.code(fact.expr), fact.variables[0]
    if stated_ranges(fact):
        inside = indices_in_range(fact, subject)
        return bool(inside) and all(agree(formula({variable: fmpq(n)}), subject.term(n)) for n in inside)
    indices = subject.indices(subject.first_index(fact.start), TERMS_CHECKED)
    checked = 0
    try:
        for n, term in zip(indices, subject.terms(indices.start, indices.stop), strict=True):
            if not agree(formula({variable: fmpq(n)}), term):
                return False
            checked += 1
            if checked > _FEWEST_HUGE and isinstance(term, fmpq) and term.height_bits() > _HUGE:
                break  # repeated squaring would outgrow any limit
    except LimitExceeded:  # as by a sum up to 2^n
        if checked < TERMS_CHECKED // 2:
            raise
    return True


def _is_approached(value: Node, limit: tree.Limit, evaluator: Evaluator) -> bool:
    """Whether the distance from the value falls as the index grows, and ends small."""
    gap = tree.Add((limit.body, tree.Neg(value)))
    near, far = (size(evaluator.value(gap, {limit.variable: fmpq(n)})) for n in (31, 496))
    return bool(far * 10**20 < 1 or (3 * far < 2 * near and 4 * far < 1 + size(evaluator.value(value))))


def _check_table(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    formula, checked = subject.evaluator.compiler.code(fact.expr), 0
    first = fact.start or 0
    for index in product(range(first, first + TABLE_SIDE), repeat=len(fact.variables)):
        try:
            term = subject.term(*index)
        except MissingValues:
            continue
        if not agree(formula(dict(zip(fact.variables, map(fmpq, index), strict=True))), term):
            return False
        checked += 1
    return checked >= TERMS_CHECKED


def check_recurrence(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    assert fact.unknown is not None
    start, variable = subject.first_index(fact.start), fact.variables[0]
    place = _formula(subject.evaluator, fact.power, variable) if fact.power else int
    compiler = Compiler(WithUnknown(subject.evaluator, fact.unknown, cache(lambda n: subject.term(place(n)))))
    rule = compile_rule(compiler, Equation(fact.expr, tree.Num(0)), {variable}, {fact.unknown})
    reach = max((shift for shift in rule.shifts if shift is not None), default=0)
    indices = subject.indices(start, TERMS_CHECKED)
    if subject.is_function:
        subject.term(place(indices.stop + reach))
    parts = [compiler.code(part) for part in summands(fact.expr)]
    for n in indices:
        try:
            if not _sums_to_zero([part({variable: fmpq(n)}) for part in parts]):
                return False
        except MissingValues:
            if not subject.is_listed or n == start:
                raise
            break  # The listed terms end here.
    return bool(rule.references)


def check_basis(fact: Fact, subject: Subject) -> bool:
    """Each member solves the homogeneous rule, the particular solution the rule itself."""
    definition, evaluator = subject.definition, subject.evaluator
    context = WithUnknown(evaluator, definition.name, lambda n: ZERO)
    compiler = Compiler(context)
    rules = [
        compile_rule(compiler, r, rule_variables(definition, r), {definition.name}) for r in definition.rules
    ]
    lowest = min((shift for rule in rules for shift in rule.shifts if shift is not None), default=0)
    lows = [rule.range[0] for rule in rules if rule.range[0] is not None]
    first = max([(fact.start or 0) - lowest, *lows])
    sides = [[compiler.code(part) for part in all_on_the_left(r)] for r in definition.rules]

    def parts(position: int, terms: Terms, env: Env) -> list[Value]:
        context.terms = terms
        compiler.epoch += 1
        return [part(env) for part in sides[position]]

    def solves(terms: Terms, homogeneous: bool) -> bool:
        checked = 0
        for n, (position, rule) in product(range(first, first + _BASIS_INSTANCES), enumerate(rules)):
            env = dict.fromkeys(rule.variables, fmpq(n))
            try:
                forcing = parts(position, lambda n: ZERO, env) if rule.applies(env) else None
            except Undefined:  # a pole of the rule itself
                continue
            if forcing is not None:
                values = parts(position, terms, env)
                if not _sums_to_zero(
                    [v - f for v, f in zip(values, forcing, strict=True)] if homogeneous else values
                ):
                    return False
                checked += 1
        return checked > 0

    members = [_formula(evaluator, expr, fact.variables[0]) for expr in fact.exprs]
    if fact.expr is not None and not solves(_formula(evaluator, fact.expr, fact.variables[0]), False):
        return False
    return all(solves(member, True) for member in members) and _independent(members, first + lowest)


def _formula(evaluator: Evaluator, expr: Node, variable: str) -> Terms:
    code = evaluator.compiler.code(expr)
    return cache(lambda n: code({variable: fmpq(n)}))


def _independent(members: Sequence[Terms], first: int) -> bool:
    """Whether the Gram determinant of their first terms is certainly not zero."""
    if not members:
        return True
    indices = range(first, first + _BASIS_INSTANCES + len(members))
    matrix = acb_mat([[ball(member(n)) for n in indices] for member in members])
    if not (matrix * matrix.conjugate().transpose()).det().contains(0):
        return True
    raise Imprecise("cannot show the solutions to be independent")
