"""Terms and closed forms of nonlinear recurrences; divide and conquer on powers, and its growth."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result, Status
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.sources.nonlinear import DivisionModel, IterationModel, orders
from closedform.limits import TERMS
from closedform.reader.tree import Num, Order, Pow, Sym, free_names
from closedform.solver.errors import Unsupported
from closedform.solver.nonlinear import closed_form as formulas


def terms(model: Model) -> Iterator[Result]:
    """With parameters or irrational values."""
    TERMS.check(wanted := model.scope.options.terms)
    if isinstance(model, IterationModel) and not model.findings:
        start, found = model.iteration.start, list(islice(model.iteration.terms(), wanted))
    elif isinstance(model, DivisionModel) and model.values and not orders(model.definition):
        start = min(model.values)
        found = [_value(model, index) for index in range(start, start + wanted)]
    else:
        return
    exprs = tuple(map(model.tree, found))
    yield Fact(FactKind.TERMS, Status.PROVED, model.definition.variables, exprs=exprs, start=start)


def _value(model: DivisionModel, index: int) -> sp.Expr:
    if index in model.values:
        return model.values[index]
    division, place = model.division, {model.index: sp.Integer(index)}
    sizes = [part.size.xreplace(place) for part in division.parts]
    if index < model.least or not all(size.is_Integer and size < index for size in sizes):
        raise Unsupported(f"the rule does not give {model.name}({index})")
    parts = (p.weight.xreplace(place) * _value(model, int(s)) for p, s in zip(division.parts, sizes, strict=True))
    return sp.expand(sum(parts, division.toll.xreplace(place)))


def closed_form(model: Model) -> Iterator[Result]:
    if isinstance(model, IterationModel) and not model.findings:
        found = formulas.closed_form(model.iteration)
        yield Fact(FactKind.CLOSED_FORM, Status.PROVED, (model.index.name,), model.tree(found.expr), start=found.start)


def on_powers(model: Model) -> Iterator[Result]:
    if isinstance(model, DivisionModel) and model.values and not orders(model.definition):
        k, base = sp.Symbol(model.free_letter("kmj")), model.division.base
        first = next(i for i in count() if base**i >= model.least)
        found = model.division.on_powers(k, first, lambda index: _value(model, index))
        expr, power = model.tree(found.expr, k), Pow(Num(base), Sym(k.name))
        yield Fact(FactKind.ON_POWERS, Status.PROVED, (k.name,), expr, start=found.start, power=power)


def order_of_growth(model: Model) -> Iterator[Result]:
    if not isinstance(model, DivisionModel):
        return
    symbols = orders(model.definition)
    if symbols - {"O", "Theta"}:
        raise Unsupported("the rule gives no upper bound")
    found = model.division.growth(model.values.values(), model.least)
    is_tight = found.is_tight and "O" not in symbols
    notes = []
    if free_names(model.definition) - {model.index.name, *model.scope.definitions}:
        notes.append("for positive parameters")
    if is_tight and not model.values:
        notes.append("for positive first values")
    if found.expr.has(sp.Float):
        notes.append("the exponent is numerical")
    bound = Order("Theta" if is_tight else "O", model.tree(found.expr))
    remark = ("; ".join(notes),) if notes else ()
    yield Fact(FactKind.ORDER_OF_GROWTH, Status.PROVED, (model.index.name,), bound, remark=remark)
