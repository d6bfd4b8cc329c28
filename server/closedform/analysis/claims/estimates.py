"""Judges `left ∼ right` as an integer grows, by the leading terms of both sides.

Many write ∼ for the mere order of growth. So only a near miss is called false: an estimate that is right
but for one part, and in which that part was not simply left out.
"""

from __future__ import annotations

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.facts import Status
from closedform.analysis.functions.formulas import inlined
from closedform.analysis.functions.sources import defined
from closedform.analysis.sequences.catalogue import CLOSURES, SOURCES
from closedform.analysis.sequences.scope import Scope
from closedform.core.evidence import Fix
from closedform.core.functions import names_of
from closedform.core.functions.record import Genus
from closedform.core.limits import LimitExceeded
from closedform.core.task import Kind, Options, Stance, Task
from closedform.core.tree import (
    Call,
    Coefficient,
    Const,
    Decimal,
    Div,
    Iterated,
    Node,
    Ref,
    Sym,
    free_names,
    walk,
)
from closedform.evaluator.numbers import size
from closedform.solver.asymptotics.estimate import POWER, Term, dominant
from closedform.solver.asymptotics.formulas import leading_terms
from closedform.solver.asymptotics.functions import coefficient_growth
from closedform.solver.asymptotics.growth import expression_estimate
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ

_ELEMENTARY = names_of(Genus.EXP_LOG)
_FAR = 120
_ROUNDING = 0.01


def judge_estimate(link: Link, stance: Stance, valuation: Valuation) -> Judgement | None:
    if (letter := _growing_letter(link, valuation)) is None:
        return None
    n, scope = sp.Symbol(letter), Scope(valuation.scope.definitions, Options(), SOURCES, CLOSURES)
    try:
        found, claimed = (_growth(side, n, scope) for side in link.sides)
        left, right = leading_terms(found, n), leading_terms(claimed, n)
        agree = not dominant([*left, *(term * Term(-sp.S.One) for term in right)])
    except (SolverError, LimitExceeded):
        return undecided("the growth of the sides is not known")
    estimate = from_sympy(found, variable=letter)
    reason = ("the left side grows like ", estimate)
    if agree or _agrees_as_written(link, left, right):
        return Judgement(Status.CHECKED, reason)
    if stance is Stance.DOUBTFUL or not _is_near_miss(link, letter, left, right):
        return undecided(*reason)
    if not _is_closer(estimate, link, letter, valuation):
        return undecided("the growth of the sides is not known")
    path = (link.places[1],)
    return refuted(reason, path, Fix(path, estimate))


def _growth(side: Node, n: sp.Symbol, scope: Scope) -> sp.Expr:
    if isinstance(side, Coefficient) and side.power == Sym(n.name) and n.name not in free_names(side.body):
        return coefficient_growth(_germ(side, scope), n).expr
    return expression_estimate(scope.expr(side), n, scope.resolve).expr


def _germ(side: Coefficient, scope: Scope) -> Germ:
    """At 0, of the function whose coefficients are taken."""
    x, definitions = sp.Symbol(side.variable), tuple(scope.definitions.values())
    expr = inlined(side.body, (d for d in definitions if d.kind is not Kind.SEQUENCE), [x.name])
    if not expr.has(AppliedUndef):
        return FormulaGerm(expr, x)
    definition = scope.definitions.get(expr.name) if isinstance(expr, AppliedUndef) else None
    if definition and definition.kind is Kind.FUNCTION and expr.args == (x,):
        germ = defined(
            Task(definition, tuple(d for d in definitions if d is not definition)), definition
        ).germ
        if germ and germ.point == 0:
            return germ
    raise Unsupported("the series is not known")


def _growing_letter(link: Link, valuation: Valuation) -> str | None:
    domain = valuation.scope.domain(link)
    for quantity, point, _ in domain.approaches:
        if isinstance(quantity, Sym):
            return quantity.name if quantity.name in domain.integers and point == Const("oo") else None
    candidates = [letter for letter in domain.integers if letter in free_names(link.left)]
    return candidates[0] if len(candidates) == 1 and not domain.given else None


def _has(side: Node, kind: type[Node]) -> bool:
    return any(isinstance(node, kind) for node in walk(side))


def _has_bare_log(link: Link) -> bool:
    calls = (node for node in link.nodes if isinstance(node, Call))
    return any(call.name == "log" and len(call.args) == 1 for call in calls)


def _agrees_as_written(link: Link, left: list[Term], right: list[Term]) -> bool:
    """With a constant that is rounded, or with logarithms to the base 2."""
    if len(left) != 1 or len(right) != 1 or left[0].differences(right[0]) != {"constant"}:
        return False
    ratio = right[0].constant / left[0].constant
    if not ratio.is_number:
        return False
    if _has(link.right, Decimal) and _is_about_one(ratio):
        return True
    return _has_bare_log(link) and right[0].logs != 0 and _is_about_one(ratio / sp.log(2) ** right[0].logs)


def _is_about_one(value: sp.Expr) -> bool:
    return bool(abs(sp.N(value) - 1) < _ROUNDING)


def _is_elementary(side: Node) -> bool:
    calls = {node.name for node in walk(side) if isinstance(node, Call)}
    return calls <= _ELEMENTARY and not _has(side, Ref) and not _has(side, Iterated)


def _is_near_miss(link: Link, letter: str, left: list[Term], right: list[Term]) -> bool:
    if len(left) != 1 or len(right) != 1 or _is_elementary(link.left) or not _is_elementary(link.right):
        return False
    if _has(link.right, Decimal) or free_names(link.left) != {letter}:
        return False
    (true,), (claimed,) = left, right
    differences = true.differences(claimed)
    if differences == {"constant"}:
        return claimed.constant != 1 and claimed.constant.is_number and not _has_bare_log(link)
    if differences == {POWER}:
        return bool(claimed.constant != 1 or claimed[POWER] != 0)
    return differences == {"base"} and claimed.base.is_number and claimed.base != 1


def _is_closer(estimate: Node, link: Link, letter: str, valuation: Valuation) -> bool:
    """The second route: the evaluator must find the estimate nearer the truth than the claim."""
    ours, theirs = (
        valuation.value(Div(link.left, side), {letter: fmpq(_FAR)}) for side in (estimate, link.right)
    )
    return ours is not None and theirs is not None and bool(size(ours - 1) < size(theirs - 1))
