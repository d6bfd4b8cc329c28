"""Proofs of claims about constants, functions and power series."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from closedform.analysis.claims.proofs.goal import Goal
from closedform.analysis.facts import Message, Proof, ProofStep
from closedform.analysis.functions import power_sums
from closedform.analysis.functions.sources import defined
from closedform.core.task import Kind, Task
from closedform.core.tree import Add, Node, Num, Order, Relation, Sym, free_names
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.domain.branches import boundary_points, branch_points, has_hidden_signs
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.local import from_local
from closedform.solver.germs.equations import differential_expression
from closedform.solver.germs.germ import Germ
from closedform.solver.identities import functions as identities
from closedform.solver.sums.general_bounds import evaluated

_SMALL = fmpq(1, 10**6)
_HIGHEST_POWER = 12  # of a function: its equation has about that order


def by_cancellation(goal: Goal) -> Proof | None:
    difference = goal.left - goal.right
    if difference == 0:
        return (
            ProofStep(("With the definitions put in and like terms collected, the sides are the same.",)),
        )
    if not identities.cancels_everywhere(difference):
        return None
    how = (
        "Written with exponentials and over a common denominator"
        if difference.atoms(sp.Function)
        else "Simplified"
    )
    return (ProofStep((f"{how}, the two sides are the same.",)),)


def by_summation(goal: Goal) -> Proof | None:
    """A series of numbers whose value is known."""
    difference = goal.left - goal.right
    if difference.free_symbols or not difference.has(sp.Sum, sp.Product):
        return None
    found = evaluated(difference, goal.scope.resolve)
    if not found.is_proved or found.conditions or element(found.expr):
        return None
    return (
        ProofStep(("Each series converges, and is summed in closed form. Then the sides are the same.",)),
    )


def by_expansion(goal: Goal) -> Proof | None:
    """A common differential equation and enough coefficients, or else a step that makes the sides cancel."""
    survey, difference = goal.survey, goal.left - goal.right
    names = [survey.frame.variable] if survey.frame else survey.domain.reals
    if not names or not all(goal.is_generic_in_all_but(side, None) for side in (goal.left, goal.right)):
        return None
    x = sp.Symbol(next((name for name in "xzt" if name in names), names[0]))
    if has_hidden_signs(difference.xreplace({p: p.base for p in difference.atoms(sp.Pow) if p.base.has(x)})):
        return None
    powers = (p for p in difference.atoms(sp.Pow) if p.base.atoms(sp.Function) and p.exp.is_Rational)
    if any(abs(power.exp) > _HIGHEST_POWER for power in powers):
        return None
    point = _point(goal, x)
    where = _where(goal, x, point)
    with suppress(Unsupported):
        return _by_equation(goal, x, point, where)
    return None if difference.has(sp.Sum, AppliedUndef) else _by_transformation(goal, x, point, where)


def _point(goal: Goal, x: sp.Symbol) -> sp.Expr:
    """That of the series, or one at the edge of the claim's range or inside it."""
    survey = goal.survey
    if survey.frame:
        return sp.S.Zero if survey.frame.point is None else goal.scope.expr(survey.frame.point)
    return sp.S.Zero if _is_claimed(goal, x, _SMALL) else to_sympy(survey.points[0].values[x.name])


def _where(goal: Goal, x: sp.Symbol, point: sp.Expr) -> Message:
    """What a proof just right of the point covers. It must be all that is claimed."""
    survey = goal.survey
    both = sp.Tuple(goal.left, goal.right)
    is_formal = any(pfq.has(x) for pfq in both.atoms(sp.hyper))
    is_series = any(total.has(x) and total.has(sp.oo) for total in both.atoms(sp.Sum))
    if survey.frame or is_series or (is_formal and point == 0 and not _has_kink(goal, x)):
        return ("as series at ", goal.relation(x, "=", point))
    is_approached = any(each[:2] == (Sym(x.name), goal.tree(point)) for each in survey.domain.approaches)
    if is_approached and not _has_kink(goal, x):
        return ("near ", goal.relation(x, "=", point))
    if places := branch_points(both, x):
        claimed = _claimed_samples(goal, x, places)
        if not claimed or any(min(claimed) < place < max(claimed) for place in places):
            raise Unsupported("the range of the claim lies on both sides of a branch point")
    return ()


def _claimed_samples(goal: Goal, x: sp.Symbol, places: list[fmpq]) -> list[fmpq]:
    """Points of each part into which the places cut the range. A condition that is not understood is none."""
    known, ends = [], list(places)
    for condition in goal.survey.domain.conditions_on(x.name):
        with suppress(Unsupported):
            ends += boundary_points(goal.scope.expr(condition), x)
            known.append(condition)
    samples = [end + step for end in ends for step in (-_SMALL, _SMALL)]
    holds = goal.survey.comparer.valuation.holds
    return [value for value in samples if all(holds(c, {x.name: value}) is not False for c in known)]


def _has_kink(goal: Goal, x: sp.Symbol) -> bool:
    """Whether a side may have another formula left of 0 than right of it, as √(x²) has."""
    both = sp.Tuple(goal.left, goal.right)
    radicands = (p.base for p in both.atoms(sp.Pow) if p.base.has(x) and not p.exp.is_Integer)
    return both.has(sp.Abs, sp.sign) or any(base.subs(x, 0) == 0 for base in radicands)


def _is_claimed(goal: Goal, x: sp.Symbol, value: fmpq) -> bool:
    survey = goal.survey
    conditions = (c for c in survey.domain.conditions if x.name in free_names(c))
    values = {**survey.points[0].values, x.name: value}
    return all(survey.comparer.valuation.holds(c, values) is not False for c in conditions)


def _leaf(goal: Goal, x: sp.Symbol, point: sp.Expr, expr: sp.Expr) -> Germ | None:
    if isinstance(expr, sp.Sum) and expr.limits[-1][2] is sp.oo:
        return power_sums.power_series(expr, x, point, goal.scope)
    definition = goal.scope.definitions.get(expr.name) if isinstance(expr, AppliedUndef) else None
    if definition is None or definition.kind is not Kind.FUNCTION or expr.args != (x,):
        return None
    germ = defined(
        Task(definition, tuple(d for d in goal.definitions if d is not definition)), definition
    ).germ
    return germ if germ and germ.point == point else None


def _ramification(goal: Goal, x: sp.Symbol) -> int:
    """The common denominator of the exponents of x in the sums."""
    sums = sp.Tuple(goal.left, goal.right).atoms(sp.Sum)
    exponents = (sp.expand(p.exp) for total in sums for p in total.atoms(sp.Pow) if p.base == x)
    return int(sp.ilcm(1, 1, *(t.as_coeff_Mul()[0].q for e in exponents for t in sp.Add.make_args(e))))


def _by_equation(goal: Goal, x: sp.Symbol, point: sp.Expr, where: Message) -> Proof:
    left, right, variable, steps = goal.left, goal.right, x, []
    ramification = _ramification(goal, x) if point == 0 else 1
    t = x if point == 0 and ramification == 1 else sp.Symbol(goal.letter("tswu"))
    if t != x:
        steps.append(
            ProofStep(("Substitute ", goal.relation(x, "=", from_local(t**ramification, point)), "."))
        )
    if ramification > 1:
        variable = sp.Dummy(positive=True)
        left, right = (side.xreplace({x: variable**ramification}) for side in (left, right))
    found = identities.common_equation(left, right, variable, point, partial(_leaf, goal, variable, point))
    y = sp.Function(goal.letter("yuvw"))(t)
    equation = Relation(
        (goal.tree(differential_expression(found.operator, y), variable=t.name), Num(0)), ("=",)
    )
    words = ("Substitution shows that each side, as a function ", goal.tree(y), ", satisfies")
    steps.append(ProofStep(words, equation, where))
    order = sp.Rational(found.series.order)
    terms = sp.Add(
        *(to_sympy(c) * t ** sp.Rational(p) * sp.log(t) ** k for (p, k), c in found.series.terms.items())
    )
    error: Node = Order("O", goal.tree(t**order))
    first = goal.tree(terms, ascending=True, variable=t.name)
    start = Add((*(first.terms if isinstance(first, Add) else (first,)), error)) if terms else error
    words = (
        "Its indicial polynomial has no rational root from ",
        goal.tree(order),
        " on, so the sides are equal because both are",
    )
    return (*steps, ProofStep(words, start))


def _by_transformation(goal: Goal, x: sp.Symbol, point: sp.Expr, where: Message) -> Proof | None:
    difference = identities.differentiated(goal.left - goal.right)
    spelled = "with all functions written through exp and log"
    if identities.cancels_near(difference, x, point):
        return (
            ProofStep((f"Over a common denominator, and {spelled}, the sides are the same.",), None, where),
        )
    agree = ("Their expansions at ", goal.relation(x, "=", point), " begin alike, so they are equal.")
    if pair := identities.inverted(difference, x, point):
        words = (f"Undo the inverse function. Then, {spelled},",)
        return ProofStep(words, goal.relation(pair[0], "=", pair[1]), where), ProofStep(agree)
    if identities.vanishing_derivative(difference, x, point):
        simpler = min(goal.left, goal.right, key=sp.count_ops)
        return ProofStep(("Both sides have the derivative",), goal.tree(simpler.diff(x)), where), ProofStep(
            agree
        )
    return None
