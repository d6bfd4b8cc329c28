"""The exact leading terms of a claim's sides as an integer grows: for `left ∼ right`, and for remainders.

Many write ∼ for the mere order of growth. So only a near miss counts as a slip: an estimate that is right
but for one part, and in which that part was not simply left out.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.proofs.goal import solver_scope
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.facts import Status
from closedform.analysis.functions.formulas import inlined
from closedform.analysis.functions.sources import defined
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.explicit import ExplicitModel
from closedform.analysis.sequences.sources.nonlinear import DivisionModel, orders
from closedform.core.evidence import Fix, Trait
from closedform.core.functions import names_of
from closedform.core.functions.record import Genus
from closedform.core.limits import LimitExceeded
from closedform.core.task import Kind, Task
from closedform.core.tree import (
    Add,
    Call,
    Coefficient,
    Const,
    Decimal,
    Div,
    Group,
    Iterated,
    Neg,
    Node,
    Ref,
    Sym,
    free_names,
    holds,
    walk,
)
from closedform.evaluator.numbers import HALF, size
from closedform.solver.asymptotics.estimate import (
    POWER,
    Estimate,
    NoEstimate,
    Term,
    compare,
    dominant,
    written,
)
from closedform.solver.asymptotics.formulas import leading_terms
from closedform.solver.asymptotics.functions import coefficient_growth
from closedform.solver.asymptotics.growth import (
    asymptotic_formula,
    expression_estimate,
    expression_terms,
    problem_of,
    remainder_terms,
)
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ

_ELEMENTARY = names_of(Genus.EXP_LOG)
_FAR = 120
_FAR_OUT = (64, 257, 1024, 2**14, 2**40, 2**200)
_ROUNDING = 0.01


def judge_estimate(link: Link, valuation: Valuation) -> Judgement | None:
    if (letter := _growing_letter(link, valuation)) is None:
        return None
    n, scope = sp.Symbol(letter), solver_scope(valuation.scope.definitions)
    try:
        found, claimed = (_growth(side, n, scope) for side in link.sides)
        left, right = leading_terms(found.expr, n), leading_terms(claimed.expr, n)
        agree = not _difference(left, right)
    except (SolverError, LimitExceeded):
        return undecided("the growth of the sides is not known")
    estimate = from_sympy(found.expr, variable=letter)
    reason = ("the left side grows like ", estimate)
    if agree and not all(_agrees_in_gap(link, letter, gap, found.period, valuation) for gap in found.gaps):
        return undecided("the leading terms agree, but they vanish again and again")
    if agree or _agrees_as_written(link, left, right):
        return Judgement(Status.CHECKED, reason)
    if not _is_closer(estimate, link, letter, valuation):
        return undecided("the growth of the sides is not known")
    path = (link.places[1],)
    if _is_near_miss(link, letter, left, right):
        return refuted(reason, path, Fix(path, estimate), traits={Trait.GROWTH, Trait.SLIP})
    return refuted(reason, path, traits={Trait.GROWTH, Trait.LOOSELY_TRUE})


def _difference(left: list[Term], right: list[Term]) -> list[Term]:
    return dominant([*left, *(term * Term(-sp.S.One) for term in right)])


def _agrees_in_gap(link: Link, letter: str, residue: int, period: int, valuation: Valuation) -> bool:
    """Where the leading terms vanish, as 1 + (-1)ⁿ does, the sides must be equal or not be claimed."""
    values = {letter: fmpq(_FAR - _FAR % period + residue)}
    conditions = valuation.scope.domain(link).conditions_on(letter)
    if any(valuation.holds(condition, values) is False for condition in conditions):
        return True
    found = valuation.compare(link.left, link.right, values)
    return found is not None and found[2]


class Remainder(NamedTuple):
    """How left - main compares with an error term. For √(n² + n) = n + O(1) the estimate is 1/2."""

    size: int  # This is 1 if the remainder outgrows the error term, 0 if it keeps pace, and else -1.
    estimate: Node | None = None  # Nothing need be known of a small remainder.
    oscillates: bool = False
    by_logarithm: bool = False  # It differs from the error term by a power of the logarithm only.
    is_negative: bool = False
    is_swamped: bool = False  # The error term outgrows `main` itself.
    is_order_only: bool = False  # The estimate has no constant, as for divide and conquer.


def remainder_of(left: Node, main: Node, unit: Node, letter: str, valuation: Valuation) -> Remainder | None:
    """By the exact leading terms as the letter grows. None where those are not known."""
    n, scope = sp.Symbol(letter), solver_scope(valuation.scope.definitions)
    try:
        claimed, error = scope.expr(main), scope.expr(unit)
        if len(bounds := expression_terms(error, n, scope.resolve)) != 1:
            return None
        (bound,) = bounds
        if claimed == 0 and (order := _order_of_division(left, n, scope)) is not None:
            return _beside(leading_terms(order, n), bound, n)._replace(is_order_only=True)
        whole = _growth(left, n, scope).expr if isinstance(left, Coefficient) else scope.expr(left)
        whole = _with_signs_worked_out(whole, n)
        leading = expression_terms(whole, n, scope.resolve)
        printed = expression_terms(claimed, n, scope.resolve)
        terms = _difference(leading, printed)
        if not terms and leading and compare(leading[0], bound) > 0:
            if isinstance(left, Coefficient):
                return None
            terms = remainder_terms(_explicit(whole, n, scope), claimed, error, n)
        found = _beside(terms, bound, n)._replace(is_swamped=any(compare(t, bound) < 0 for t in printed))
        # The second route: the evaluator must meet the estimate of the remainder, or of a side that it lacks.
        part = Add((left, Neg(Group(main)))) if terms else left
        estimate = found.estimate or _beside(leading, bound, n).estimate
    except (SolverError, LimitExceeded):
        return None
    return found if estimate is None or _is_met(part, estimate, letter, valuation) else None


def _with_signs_worked_out(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """With -1 for (-1)^(2n + 1)."""
    whole = sp.Dummy(integer=True)
    signs = (power for power in expr.atoms(sp.Pow) if power.base == -1)
    return expr.xreplace({sign: sign.xreplace({n: whole}).xreplace({whole: n}) for sign in signs})


def _beside(terms: list[Term], bound: Term, n: sp.Symbol) -> Remainder:
    if not terms:
        return Remainder(-1)
    try:
        total = written(terms, n).expr
    except NoEstimate:
        total = sp.Add(*(term.constant * term.scale(n) for term in terms))
    oscillates = len(terms) > 1 or not terms[0].base.is_positive
    by_logarithm = terms[0].differences(bound) - {"constant"} == {"logs"}
    return Remainder(
        compare(terms[0], bound),
        from_sympy(total, variable=n.name),
        oscillates,
        by_logarithm,
        bool(terms[0].constant.is_negative),
    )


def _order_of_division(side: Node, n: sp.Symbol, scope: Scope) -> sp.Expr | None:
    """The exact order of growth of T(n), if T is defined by divide and conquer."""
    if not (isinstance(side, Ref) and side.args == (Sym(n.name),) and side.name in scope.definitions):
        return None
    model = scope.model(side.name)
    if not isinstance(model, DivisionModel):
        return None
    found = model.division.growth()
    if (
        model.findings
        or not found.is_tight
        or orders(model.definition) - {"Theta"}
        or found.expr.has(sp.Float)
    ):
        raise Unsupported("only an upper bound is known")
    return found.expr.subs(model.index, n)


def _explicit(expr: sp.Expr, n: sp.Symbol, scope: Scope) -> sp.Expr:
    """With closed forms, or else asymptotic series, for the document's sequences and for definite sums."""

    def formula(part: sp.Expr) -> sp.Expr:
        if isinstance(part, AppliedUndef) and part.name in scope.definitions and len(part.args) == 1:
            model = scope.model(part.name)
            if isinstance(model, ExplicitModel):
                return _explicit(model.formula, model.index, scope).subs(model.index, part.args[0])
        elif not (isinstance(part, sp.Sum) and part.function.has(n)):
            return part.func(*map(formula, part.args)) if part.has(AppliedUndef, sp.Sum) else part
        return asymptotic_formula(problem_of(part, n, scope.resolve), n) if part.has_free(n) else part

    return formula(expr)


def _is_met(part: Node, estimate: Node, letter: str, valuation: Valuation) -> bool:
    """Whether, far out, the part is between half of the estimate and one and a half times it."""
    is_cheap = not holds(part, Ref, Iterated, Coefficient)
    for index in _FAR_OUT if is_cheap else _FAR_OUT[:3]:
        ratio = valuation.value(Div(part, estimate), {letter: fmpq(index)})
        if ratio is not None and size(ratio - 1) < HALF:
            return True
    return False


def _growth(side: Node, n: sp.Symbol, scope: Scope) -> Estimate:
    if isinstance(side, Coefficient) and side.power == Sym(n.name) and n.name not in free_names(side.body):
        return coefficient_growth(_germ(side, scope), n)
    return expression_estimate(scope.expr(side), n, scope.resolve)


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
    if holds(link.right, Decimal) and _is_about_one(ratio):
        return True
    return _has_bare_log(link) and right[0].logs != 0 and _is_about_one(ratio / sp.log(2) ** right[0].logs)


def _is_about_one(value: sp.Expr) -> bool:
    return bool(abs(sp.N(value) - 1) < _ROUNDING)


def _is_elementary(side: Node) -> bool:
    calls = {node.name for node in walk(side) if isinstance(node, Call)}
    return calls <= _ELEMENTARY and not holds(side, Ref) and not holds(side, Iterated)


def _is_near_miss(link: Link, letter: str, left: list[Term], right: list[Term]) -> bool:
    if len(left) != 1 or len(right) != 1 or _is_elementary(link.left) or not _is_elementary(link.right):
        return False
    if holds(link.right, Decimal) or free_names(link.left) != {letter}:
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
