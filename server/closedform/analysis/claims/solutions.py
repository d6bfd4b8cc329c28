"""Judges a formula for what an equation leaves open, by putting it into that equation.

With no first values, x²y″ - 3xy′ + 4y = 0 has no terms to compare y = c₁x² + c₂x ln x with. The formula
fails the equation, and passes with x² ln x. A trial formula such as An + B fails too, so a failure counts
only if one slip explains it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from flint import fmpq

from closedform.analysis.claims import wording
from closedform.analysis.claims.edits import SLIPS, Site, Unknown, sites, tidied
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.survey import Survey, survey
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.facts import Status
from closedform.core.evidence import Fix, Trait
from closedform.core.task import Definition, Equation, Kind
from closedform.core.tree import (
    Add,
    Dots,
    Mul,
    Neg,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Sym,
    free_names,
    holds,
    replace_at,
    substitute,
)
from closedform.core.walks import refers_to

_MOST_EDITS = 600
_NUMBERS_TRIED = range(1, 10)


def judge_solution(link: Link, valuation: Valuation) -> Judgement | None:
    """None unless the link gives a formula for a function or sequence that one equation defines."""
    head = link.left
    if not (isinstance(head, Ref) and head.order is None and len(head.args) == 1):
        return None
    definition = next((d for d in valuation.scope.definitions if d.name == head.name), None)
    if definition is None or len(definition.rules) != 1 or not isinstance(head.args[0], Sym):
        return None
    (rule,) = definition.rules
    is_explicit = rule.lhs == replace(head, args=tuple(map(Sym, definition.variables)))
    if is_explicit and not refers_to(head.name, rule.rhs):
        return None
    if (
        refers_to(head.name, link.right)
        or holds(link.right, Order, Dots)
        or head.args[0].name not in free_names(link.right)
    ):
        return None
    if definition.kind is Kind.SEQUENCE and valuation.value(head, {head.args[0].name: fmpq(5)}) is not None:
        return None  # The terms are known, and have been compared.
    tests = list(_tests(link, link.right, definition, valuation.scope))
    if not all(tests):
        return None
    failed = next((test for test in tests if test and test.failures), None)
    if failed is None and not _has_distinct_terms(link.right, link):
        return undecided("it satisfies the equation, but two of its terms are alike")
    if failed is None:
        return Judgement(
            Status.CHECKED, ("it satisfies the equation" + " and its conditions" * bool(definition.values),)
        )
    reason = ("put into the equation, ", *wording.difference(failed.failures[0], failed))
    if (repair := next(_repairs(link, definition, valuation.scope, failed), None)) is None:
        return undecided(*reason)
    inner, old, new = tidied(*repair)
    fix = Fix((link.places[1], *inner), new)
    return refuted(reason, fix.path, fix, wording.advice(old, new), traits={Trait.SLIP, Trait.FREE_VALUES})


def _solved_by(link: Link, solution: Node, definition: Definition, scope: ClaimScope) -> Valuation:
    """The evaluator with the solution in the place of the definition."""
    names = dict.fromkeys(free_names(link.left), Sym(definition.variables[0]))
    explicit = Equation(substitute(link.left, names), substitute(solution, names))
    others = (each for each in scope.definitions if each is not definition)
    return Valuation(ClaimScope((*others, replace(definition, rules=(explicit,), values=()))))


def _tests(link: Link, solution: Node, definition: Definition, scope: ClaimScope) -> Iterator[Survey | None]:
    """The equation and each given value, as claims about the solution."""
    valuation = _solved_by(link, solution, definition, scope)
    names = dict.fromkeys(free_names(link.left), Sym(definition.variables[0]))
    stated = tuple(substitute(condition, names) for condition in link.conditions)
    for equation in (*definition.rules, *definition.values):
        claim = Link(equation.lhs, "=", equation.rhs, (*equation.conditions, *stated), link.places)
        yield survey(claim, Reading(), valuation)


def _repairs(
    link: Link, definition: Definition, scope: ClaimScope, failed: Survey
) -> Iterator[tuple[Site, Node]]:
    """The slips that make a solution of the formula. No letter may go, and no two terms become one."""
    side = link.right
    edits = (
        (site, node)
        for edit in (*SLIPS, _missing_power)
        for site in sites(side, frozenset(free_names(side)))
        for new in edit(site)
        for node in _instances(new)
        if node != site.node
    )
    for site, node in islice(edits, _MOST_EDITS):
        edited = replace_at(side, site.path, node)
        valuation = _solved_by(link, edited, definition, scope)
        if (
            not (at_fault := valuation.compare(*failed.link.sides, failed.failures[-1].point.values))
            or not at_fault[2]
        ):
            continue
        tests = _tests(link, edited, definition, scope)
        if (
            free_names(edited) == free_names(side)
            and all(t and not t.failures for t in tests)
            and _has_distinct_terms(edited, link)
        ):
            yield site, node


def _missing_power(site: Site) -> Iterator[Node]:
    if isinstance(site.node, Sym) and isinstance(site.parent, Mul):
        yield Pow(site.node, Num(2))


def _instances(new: Node | Unknown) -> Iterator[Node]:
    if not isinstance(new, Unknown):
        return iter((new,))
    return filter(None, (new.form(Fraction(number)) for number in _NUMBERS_TRIED))


def _has_distinct_terms(solution: Node, link: Link) -> bool:
    """c₁2ⁿ + c₂2ⁿ solves an equation, and is no general solution."""
    constants = dict.fromkeys(free_names(solution) - free_names(link.left), Num(1))
    terms = solution.terms if isinstance(solution, Add) else ()
    shapes = [substitute(term.operand if isinstance(term, Neg) else term, constants) for term in terms]
    return len(set(shapes)) == len(shapes)
