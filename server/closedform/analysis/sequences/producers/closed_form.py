"""The closed form of a sequence, or the general solution of a recurrence without enough values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.indices import index_set
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.sources import linear
from closedform.analysis.sequences.sources.coupled import SystemModel
from closedform.analysis.sequences.sources.layout import difference, layout_of
from closedform.core.task import Definition
from closedform.core.tree import Ref, Relation, Sum, Sym, free_names, holds, integer
from closedform.core.walks import (
    nodes_of,
    refers_to,
)
from closedform.evaluator.parameters import parameters_of
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import NoSolution
from closedform.solver.generating.strategy import as_single_sum
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.conditions import Condition
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import SolutionSpace
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.recurrences.solving import Solution, solution_of
from closedform.solver.special.sequences import special_basis, special_form
from closedform.solver.sums.strategy import finished, finite_solution
from closedform.solver.sums.variation import FirstOrderRule


def closed_form(model: Model) -> Iterator[Fact]:
    """A formula in which no sum is left."""
    if (found := _formula(model)) is not None and not found.expr.has(sp.Sum):
        yield formula_fact(model, *found)


def nested_sums(model: Model) -> Iterator[Result]:
    """A formula with sums, unless it would only restate the definition."""
    if not _is_indefinite_sum(model.definition) and (found := _formula(model)) is not None:
        yield formula_fact(model, *finished(found, model.index))


def product_coefficients(model: Model) -> Iterator[Result]:
    """The terms as a single sum, unless the definition is a sum already."""
    if model.is_closed_form or _is_a_sum(model.definition) or model.sequence is None:
        return
    if (expr := as_single_sum(model.sequence, model.index, sp.Symbol(model.free_letter("kji")))) is not None:
        yield formula_fact(model, expr, 0)


def in_special_functions(model: Model) -> Iterator[Result]:
    """A formula in Bessel, Kummer or Gauss functions, or in the classical orthogonal polynomials."""
    sequence = None if model.is_closed_form else model.sequence
    if sequence is not None and (found := special_form(sequence, model.index)):
        yield formula_fact(model, *found)
        if found[0].has(sp.hyper):  # Many readers would rather have a sum of binomial coefficients.
            yield from product_coefficients(model)


def in_first_values(model: Model) -> Iterator[Result]:
    """The closed form of a member of a system, in letters for the first values that are not given."""
    if isinstance(model, SystemModel) and not model.fault and (system := model.with_free_values()):
        with suppress(NoSolution):
            problem = InitialValueProblem.of(system.sequence(model.name))
            yield formula_fact(model, *solution_of(problem, model.index))


def _is_a_sum(definition: Definition) -> bool:
    sides = [rule.rhs for rule in definition.rules if isinstance(rule.lhs, Ref)]
    return not refers_to(definition.name, *sides) and any(holds(side, Sum) for side in sides)


def _is_indefinite_sum(definition: Definition) -> bool:
    sums = nodes_of(Sum, *(rule.rhs for rule in definition.rules))
    return (
        _is_a_sum(definition)
        and all(isinstance(rule.lhs, Ref) for rule in definition.rules)
        and not any(definition.variables[0] in free_names(each.body) for each in sums if definition.variables)
    )


def no_closed_form(model: Model) -> Iterator[Fact]:
    """The proof that no sum of hypergeometric terms is a solution. Another kind of formula may exist."""
    if (recurrence := model.open_recurrence) is not None:
        is_proved = not recurrence.forcing and ladder.has_no_hypergeometric_solution(recurrence.operator)
    else:
        problem = None if model.is_closed_form else model.problem
        is_proved = problem is not None and ladder.is_not_hypergeometric(problem)
    if is_proved:
        is_generic = bool(parameters_of(tuple(model.scope.definitions.values())))
        remark = ("for generic values of the parameters",) * is_generic
        yield model.fact(FactKind.NO_CLOSED_FORM, remark=remark)


def _formula(model: Model) -> Solution | None:
    if not model.is_closed_form and model.problem is not None:
        with suppress(NoSolution):
            return finite_solution(model.problem, model.index)
    return None


def formula_fact(model: Model, expr: sp.Expr, start: int) -> Fact:
    return model.fact(FactKind.CLOSED_FORM, model.tree(expr), start=start, remark=model.provisos(expr))


def special_solutions(model: Model) -> Iterator[Result]:
    """A basis in special functions, with what simpler classes give, or the proof that they give nothing."""
    if (recurrence := model.open_recurrence) and (found := special_basis(recurrence, model.index)):
        yield from no_closed_form(model)
        yield _basis_fact(model, recurrence, ladder.search(recurrence, ladder.PRODUCTS, ladder.TERMS), *found)


def general_solution(model: Model) -> Iterator[Result]:
    if (recurrence := model.open_recurrence) is not None:
        with suppress(NoSolution):
            space = ladder.solution_space(recurrence)
            yield _basis_fact(model, recurrence, space, (), space.start)


def _basis_fact(
    model: Model, recurrence: LinearRecurrence, space: SolutionSpace, others: Sequence[sp.Expr], start: int
) -> Fact:
    """The space, enlarged by other solutions of the homogeneous equation that hold from `start`."""
    dimension = space.dimension + len(others)
    particular = space.particular_expr(model.index)
    gaps = []
    if dimension < recurrence.order:
        gaps.append(f"spans {dimension} of {recurrence.order} dimensions")
    if recurrence.forcing and particular is None:
        gaps.append("solves the homogeneous equation only")
    members = tuple(map(model.tree, (*space.basis(model.index), *others)))
    remark = ("; ".join(gaps),) if gaps else () if particular is None else model.provisos(particular)
    expr = None if particular is None else model.tree(particular)
    return model.fact(FactKind.BASIS, expr, exprs=members, start=max(space.start, start), remark=remark)


def by_product(model: Model) -> Iterator[Result]:
    """A first-order rule whose coefficient is not rational in the index, such as a_{n+1} = 2^n a_n + 1.

    The result is its closed form if the first value is given, and else its general solution.
    """
    layout = layout_of(model.definition)
    if layout is None or len(layout.values) > 1 or not model.definition.name:
        return
    unknown, n = sp.Function(model.name), model.index
    expr, *values = (
        model.scope.expr(difference(equation), keep=model.name)
        for equation in (layout.rule, *(given.equation for given in layout.values))
    )
    rule = FirstOrderRule.read(expr, unknown, n)
    if (
        rule is None
        or rule.ratio.is_rational_function(n)
        or sp.Tuple(rule.ratio, rule.right).has(AppliedUndef)
    ):
        return
    stated = None if layout.start is None else layout.start + rule.offset
    if not values:
        if rule.is_regular_from(start := stated or 0):
            particular = None if rule.right == 0 else model.tree(rule.solution(start, sp.S.Zero))
            yield model.fact(
                FactKind.BASIS, particular, exprs=(model.tree(rule.product(start)),), start=start
            )
    elif (given := Condition.read(values[0], unknown)) and len(given.weights) == 1:
        start = given.index
        if (stated is None or stated <= start) and rule.is_regular_from(start):
            value = to_sympy(given.value / given.weights[start])
            yield formula_fact(model, rule.solution(start, value), start)


def boundary_problem(model: Model) -> Iterator[Result]:
    """A rule for a finite range, such as 1 ≤ n ≤ 9, is solved as if it went on, and the bound is noted."""
    definition = model.definition
    if len(definition.rules) != 1 or len(definition.variables) != 1:
        return
    (rule,), index = definition.rules, Sym(definition.variables[0])
    indices = index_set(rule.conditions, index.name)
    if indices is None or (indices.head, indices.tail) != (None, None) or not indices.middle:
        return
    first, last = indices.middle[0], indices.middle[-1]
    endless = replace(rule, conditions=(Relation((index, integer(first)), (">=",)),))
    continued = linear.recognise(replace(definition, rules=(endless,)), model.scope)
    if not isinstance(continued, linear.LinearModel) or len(indices.middle) <= last - first:
        return
    end = last + continued.rule.offset + continued.rule.operator.order
    if any(condition.index > end for condition in continued.conditions):
        return
    for fact in closed_form(continued):
        bound = Relation((index, integer(end)), ("<=",))
        yield replace(fact, remark=(*fact.remark, " and " if fact.remark else "where ", bound))
