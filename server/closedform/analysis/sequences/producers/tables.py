"""The first entries of a table, its closed form and its generating function."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import sympy as sp
from flint import fmpq

from closedform.analysis.facts import Fact, FactKind, Message, Result, Status
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.terms import exactly
from closedform.analysis.sequences.sources.tables import TableModel
from closedform.core import tree
from closedform.core.tree import Add, Call, Div, Listing, Mul, Neg, Node, Num, Pow, Relation, Sym
from closedform.evaluator.errors import EvaluationError, MissingValues
from closedform.evaluator.evaluator import Evaluator
from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.partial import closed_form as formulas
from closedform.solver.partial.generating import generating_function
from closedform.solver.partial.rules import TableEntry

_SIDE = 6
_SIDE_WITH_PARAMETERS = 4


def entries(model: Model) -> Iterator[Result]:
    """As the rows of `exprs`, from index 0. An entry outside the table is an empty list."""
    if not isinstance(model, TableModel) or model.findings:
        return
    try:
        table = model.table
    except Unsupported:
        values = _grid(_evaluated(model))
    else:
        values = _grid(lambda n, k: table.value(TableEntry(model.name, n, k)))
    known = [value for row in values for value in row if value is not None]
    if len(known) < 2 * _SIDE or not any(known):
        return
    side = _SIDE if all(isinstance(value, fmpq) for value in known) else _SIDE_WITH_PARAMETERS
    rows = (tuple(Listing(()) if v is None else model.number(v) for v in row[:side]) for row in values[:side])
    yield model.fact(FactKind.TABLE, exprs=tuple(map(Listing, rows)))


def _grid(value: Callable[[int, int], Element | None]) -> list[list[Element | None]]:
    return [[value(n, k) for k in range(_SIDE)] for n in range(_SIDE)]


def _evaluated(model: Model) -> Callable[[int, int], Element | None]:
    if any(tree.refs(*call.args) for call in tree.refs(model.definition)):
        raise Unsupported("an index is itself an entry")  # as in Ackermann's function
    evaluator = Evaluator(model.scope.definitions.values())

    def value(n: int, k: int) -> Element | None:
        try:
            return exactly(evaluator, evaluator.term(model.name, n, k), "the entries are not known exactly")
        except MissingValues:
            return None
        except EvaluationError as error:
            raise Unsupported(str(error)) from error

    return value


def _is_recursive(model: TableModel) -> bool:
    return not model.findings and any(rule.terms for rule in model.table.rules)


def closed_form(model: Model) -> Iterator[Result]:
    if isinstance(model, TableModel) and _is_recursive(model):
        n, k = map(sp.Symbol, model.definition.variables)
        expr = formulas.closed_form(model.quadrant, model.name, n, k, sp.Symbol(model.free_letter("jilr")))
        remark = () if expr.is_Piecewise and expr.args[0].expr == 0 else _extent(model)
        yield model.fact(FactKind.CLOSED_FORM, model.tree(expr), remark=remark)


def ogf(model: Model) -> Iterator[Result]:
    if isinstance(model, TableModel) and _is_recursive(model):
        x, y = model.series_variable, sp.Symbol(model.free_letter(("y", "u", "v")))
        expr = _by_degree(generating_function(model.quadrant, model.name, x, y), model, x, y)
        yield Fact(FactKind.OGF, Status.PROVED, (x.name, y.name), expr, remark=_extent(model))


def _by_degree(expr: sp.Expr, model: Model, x: sp.Symbol, y: sp.Symbol) -> Node:
    """With the terms of each sum in the order of their total degree, and square roots last."""

    def rank(term: sp.Expr) -> tuple[bool, int, int]:
        powers = term.as_powers_dict()
        return not term.is_polynomial(x, y), powers[x] + powers[y], powers[y]

    def written(part: sp.Expr) -> Node:
        if not part.has(x, y) or part.is_Symbol:
            return model.tree(part)
        if part.is_Add:
            terms = sorted(part.args, key=rank)
            if terms[0].could_extract_minus_sign() and not terms[-1].could_extract_minus_sign():
                terms.insert(0, terms.pop())
            return Add(tuple(map(written, terms)))
        if part.as_coeff_Mul()[0] < 0:
            if bracket := next((f for f in part.args if f.is_Add and not f.is_polynomial(x, y)), None):
                return written(sp.Mul(-part / bracket, -bracket))
            return Neg(written(-part))
        above, below = sp.fraction(part)
        if below != 1:
            return Div(written(above), written(below))
        if part.is_Mul:
            return Mul(tuple(map(written, sorted(part.args, key=place))))
        base = written(part.base)
        return Call("sqrt", (base,)) if part.exp == sp.S.Half else Pow(base, model.tree(part.exp))

    def place(factor: sp.Expr) -> tuple[bool, bool, bool, bool]:
        return factor.as_base_exp()[0].is_Add, not factor.is_polynomial(x, y), factor.has(y), factor.has(x)

    return written(expr)


def _extent(model: TableModel) -> Message:
    """Where the table is, unless it fills the quadrant."""
    n, k = map(Sym, model.definition.variables)

    def has(i: int, j: int) -> bool:
        return model.table.value(TableEntry(model.name, i, j)) is not None

    far = model.quadrant.cut
    left = next(k for k in range(far + 1) if has(2 * far, k))
    if not has(far, far + 1):
        return ("for ", Relation((tree.integer(left), k, n), ("<=", "<=")))
    top = 0 if model.quadrant.is_triangle else next(i for i in range(far + 1) if has(i, far))
    bounds: list[Node] = [Relation((v, Num(i)), (">=",)) for v, i in ((n, top), (k, left)) if i]
    return ("for ", bounds[0], *((" and ", bounds[1]) if bounds[1:] else ())) if bounds else ()
