"""The stages of work on a function.

A source turns one kind of definition into a `Germ`; the stages see only that.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

import sympy

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.facts import Fact, FactKind, Result, Status
from closedform.analysis.functions.formulas import formula_germ, inlined
from closedform.analysis.plan import Stage
from closedform.reader.model import Definition, Task
from closedform.reader.tree import Node, Num, Ref, Sym, fresh_name, rational, walk
from closedform.solver.errors import Unsupported
from closedform.solver.series.coefficients import coefficient_recurrence
from closedform.solver.series.constants import readable
from closedform.solver.series.equations import differential_expression, recurrence_expression
from closedform.solver.series.germ import Germ

Source = Callable[[Task, Definition, sympy.Expr], Germ | None]

SOURCES: tuple[Source, ...] = (formula_germ,)


class FunctionStudy:
    def __init__(self, task: Task) -> None:
        assert isinstance(task.subject, Definition)
        self._task, self._subject = task, task.subject
        self._stages: dict[Stage, Callable[[], Iterator[Fact]]] = {
            Stage.TAYLOR: self._taylor,
            Stage.TERMS: self._terms,
            Stage.ODE: self._ode,
            Stage.RECURRENCE: self._recurrence,
        }

    def run(self, stage: Stage) -> Iterator[Result]:
        if stage in self._stages:
            yield from self._stages[stage]()

    @property
    def _point(self) -> Node:
        return self._task.options.point or Num(0)

    @cached_property
    def _germ(self) -> Germ:
        if len(self._subject.variables) != 1:
            raise Unsupported("only functions of one variable are expanded")
        point = inlined(self._point, self._task.uses)
        for source in SOURCES:
            if (germ := source(self._task, self._subject, point)) is not None:
                return germ
        raise Unsupported("the function is not given by a formula")

    def _free_letter(self, wanted: str) -> str:
        roots = (*self._task.definitions, self._point)
        taken = {node.name for root in roots for node in walk(root) if isinstance(node, Sym | Ref)}
        return fresh_name(taken, wanted)

    def _taylor(self) -> Iterator[Fact]:
        germ = self._germ
        series, x = germ.leading_terms(self._task.options.order), germ.variable
        yield Fact(
            FactKind.TAYLOR,
            Status.PROVED,
            (x.name,),
            from_sympy(
                series.to_sympy(x), variable=x.name, ascending=germ.point != sympy.oo, point=germ.point
            ),
            point=self._point,
            order=rational(series.order.numerator, series.order.denominator),
        )

    def _terms(self) -> Iterator[Fact]:
        count = self._task.options.terms
        series = self._germ.series(count)
        if series.is_laurent:
            start = series.first_index
            terms = tuple(from_sympy(readable(series.coefficient(start + k))) for k in range(count))
            yield Fact(FactKind.TERMS, Status.PROVED, exprs=terms, start=start, point=self._point)

    def _ode(self) -> Iterator[Fact]:
        x, name = self._germ.variable, self._subject.name or self._free_letter("yfgu")
        expr = differential_expression(self._germ.operator, sympy.Function(name)(x))
        tree = from_sympy(expr, subscripts={name: 0}, variable=x.name)
        yield Fact(FactKind.ODE, Status.PROVED, (x.name,), tree, unknown=name, point=self._point)

    def _recurrence(self) -> Iterator[Fact]:
        operator, start = coefficient_recurrence(self._germ)
        name, n = self._free_letter("acbu"), self._free_letter("nkmj")
        expr = recurrence_expression(operator, sympy.Function(name)(sympy.Symbol(n)))
        tree = from_sympy(expr, subscripts={name: 1}, variable=n)
        yield Fact(
            FactKind.RECURRENCE, Status.PROVED, (n,), tree, start=start, unknown=name, point=self._point
        )
