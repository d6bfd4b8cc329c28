"""A linear recurrence with rational coefficients, any right side, and conditions at any indices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.linear import linear_form
from closedform.analysis.facts import Finding
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.layout import (
    GivenValue,
    Layout,
    difference,
    inconsistent_value,
    layout_of,
)
from closedform.core.affine import shift, whole
from closedform.core.task import Definition
from closedform.core.tree import Add, Neg, Node, Num, Ref, Relation, Sym, children, free_names, integer
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.conditions import (
    Condition,
    Inconsistent,
    Singular,
    determined,
    recurrence_in_range,
)
from closedform.solver.recurrences.equation import LinearRecurrence, LinearRule, linear_rule, rule_of
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if (layout := layout_of(definition)) is None:
        return None
    try:
        rule = _rule(difference(layout.rule), definition.name, definition.variables[0], scope)
        if rule is None or rule.operator.order == 0:
            return None
        values = [given for given in layout.values if not _is_far(given)]
        conditions = [_condition(difference(v.equation), definition.name, scope) for v in values]
    except Unsupported:
        return None
    if None in conditions:
        return None
    given = {c: place for c, place in zip(conditions, values, strict=True) if c}
    return LinearModel(definition, scope, layout, rule, given)


def _is_far(given: GivenValue) -> bool:
    """Whether its index is a parameter."""
    return isinstance(given.equation.lhs, Ref) and bool(free_names(given.equation.lhs))


def _rule(node: Node, name: str, index: str, scope: Scope) -> LinearRule | None:
    n = sp.Symbol(index)
    if form := linear_form(node, name, index, scope.definitions):
        shifts = [(shift(subscript, index), weight) for subscript, weight in form[0]]
        terms = [(k, RationalFunction.of(weight)) for k, weight in shifts if k is not None]
        if len(terms) == len(shifts) and (rest := _rest(form[1], name, scope)) is not None:
            return rule_of(terms, rest, n, scope.resolve)
    return linear_rule(scope.expr(node, keep=name), sp.Function(name), n, scope.resolve)


def _condition(node: Node, name: str, scope: Scope) -> Condition | None:
    match linear_form(node, name, None, scope.definitions):
        case [(subscript, weight)], others if weight and (index := whole(subscript)) is not None:
            if (rest := _rest(others, name, scope)) is not None:
                return Condition({index: weight}, element(-rest))
    return Condition.read(scope.expr(node, keep=name), sp.Function(name))


def _rest(summands: list[Node], name: str, scope: Scope) -> sp.Expr | None:
    """Their sum; None if an abbreviation in it hides a term of the sequence."""
    match summands:
        case []:
            return sp.S.Zero
        case [Neg(Num(value))]:
            return sp.Integer(-value)
    rest = scope.expr(Add(tuple(summands)), keep=name)
    return None if any(call.name == name for call in rest.atoms(AppliedUndef)) else rest


@dataclass(eq=False)
class LinearModel(Model):
    layout: Layout
    rule: LinearRule
    conditions: dict[Condition, GivenValue]

    @cached_property
    def _recurrence(self) -> LinearRecurrence:
        given: list[int] = []
        for condition, place in self.conditions.items():
            # `a_0 + a_1 = 5` gives neither term, so the rule may still tie them.
            given += condition.weights if isinstance(place.equation.lhs, Ref) else [min(condition.weights)]
        return recurrence_in_range(self.rule, self.layout.start, given)

    @cached_property
    def _outcome(self) -> InitialValueProblem | Finding | None:
        try:
            return determined(self._recurrence, [*self.conditions, *self._near_conditions()])
        except Inconsistent as fault:
            return self._inconsistent(fault)
        except Singular as fault:
            return self._singular(fault)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        # A bound that is a parameter may keep the index away from the fault.
        if self.layout.is_bounded or any(map(_is_far, self.layout.values)):
            return ()
        return (self._outcome,) if isinstance(self._outcome, Finding) else ()

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        return self._outcome if isinstance(self._outcome, InitialValueProblem) else None

    @cached_property
    def open_recurrence(self) -> LinearRecurrence | None:
        return self._recurrence if self._outcome is None else None

    def _near_conditions(self) -> list[Condition]:
        """What a value at a far index comes to."""
        far = [given.equation for given in self.layout.values if _is_far(given)]
        if len(far) != 1 or not self.conditions:
            return []
        index, value = self.scope.expr(children(far[0].lhs)[0]), self.scope.expr(far[0].rhs)
        found = _near_condition(self._recurrence, list(self.conditions), index, value)
        return [found] if found else []

    def _inconsistent(self, fault: Inconsistent) -> Finding:
        condition = fault.condition
        stated = condition.value if dict(condition.weights) == {condition.index: 1} else None
        return inconsistent_value(self, self.conditions[condition], condition.index, stated, fault.forced)

    def _singular(self, fault: Singular) -> Finding:
        place = Relation((Sym(self.index.name), integer(fault.n - self.rule.offset)), ("=",))
        cause = "divides by zero" if not self.rule.denominator(fault.n) else "loses its leading term"
        message = ("At ", place, f" the recurrence {cause}, so it does not determine ")
        return Finding(
            "singular-recurrence", "warning", (*message, self.reference(fault.index), "."), self.layout.path
        )


def _near_condition(
    recurrence: LinearRecurrence, conditions: Sequence[Condition], index: sp.Expr, value: sp.Expr
) -> Condition | None:
    """The early value that a value at a parameter comes to, as `p_N = 1` in the gambler's ruin; or None.

    This is the shooting method. Two solutions u and w meet the other conditions, and are 0 and 1 at the
    first free index. The one that has the value s there is u + s(w - u), and the far value fixes s.
    """
    given = {k for condition in conditions for k in condition.weights}
    free = next(k for k in range(min(given), max(given) + 2) if k not in given)
    try:
        u, w = (
            _far_term(recurrence, [*conditions, Condition({free: QQ.one}, s)], index)
            for s in (QQ.zero, QQ.one)
        )
        wanted, slope = sp.factor(value - u), sp.factor(w - u)
        # The answer shows where it fails by its denominator, so no zero of the slope may cancel.
        lost = sp.gcd(sp.numer(wanted), sp.numer(slope))
        if slope == 0 or (_depends(lost, index) and _depends(sp.cancel(lost / (index - min(given))), index)):
            return None
        return Condition({free: QQ.one}, element(wanted / slope))
    except SolverError:
        return None


def _far_term(recurrence: LinearRecurrence, conditions: Sequence[Condition], index: sp.Expr) -> sp.Expr:
    if (problem := determined(recurrence, conditions)) is None:
        raise Unsupported("the values do not single out one solution")
    found, n = ladder.closed_form(problem), sp.Dummy("n")
    formula = found.expr(n)
    if found.start > problem.start + 1 or formula.has(sp.Sum, sp.Product, sp.Piecewise, sp.RootSum):
        raise Unsupported("the far term has no simple formula")
    powers = (power for power in formula.atoms(sp.Pow) if power.exp.has(n))
    return formula.xreplace({p: sp.factor(p.base) ** p.exp for p in powers}).xreplace({n: index})


def _depends(expr: sp.Expr, index: sp.Expr) -> bool:
    return bool(expr.free_symbols & index.free_symbols)
