"""Sums, products, powers and determinants of matrices, exact while all entries are rational."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from flint import acb_mat, fmpq_mat

from closedform.core import limits, tree
from closedform.core.tree import Node
from closedform.core.walks import is_matrix
from closedform.evaluator.errors import NotEvaluable, Undefined
from closedform.evaluator.iteration import Env
from closedform.evaluator.numbers import ONE, Value, ball, bounded, divide, is_exact, whole

if TYPE_CHECKING:
    from closedform.evaluator.compiler import Compiler

Grid: TypeAlias = Any
"""An `fmpq_mat` or an `acb_mat`."""

_MOST_ROWS = 24
_MISFIT = "the shapes of the matrices do not fit"


def matrix_value(compiler: Compiler, node: Node, env: Env) -> Grid:
    def matrix(part: Node) -> Grid:
        return matrix_value(compiler, part, env)

    def number(part: Node) -> Value:
        value = compiler.code(part)(env)
        return value if is_exact(value) else ball(value)

    match node:
        case tree.Matrix(rows):
            return _grid(compiler, [[number(entry) for entry in tree.children(row)] for row in rows])
        case tree.Tabulation(tree.Tabulation() as row):
            entry = compiler.code(row.body)
            places = compiler.tabulated(node, env, _MOST_ROWS)
            return _grid(compiler, [[*map(entry, compiler.tabulated(row, at, _MOST_ROWS))] for at in places])
        case tree.Group(body):
            return matrix(body)
        case tree.Neg(operand):
            return -matrix(operand)
        case tree.Structure("transpose", (operand,)):
            return matrix(operand).transpose()
        case tree.Div(numerator, denominator):
            return _scaled(matrix(numerator), divide(ONE, number(denominator)))
        case tree.Pow(base, exponent) if is_matrix(base):
            return _power(compiler, matrix(base), whole(number(exponent)))
        case tree.Mul(parts) | tree.Add(parts) if is_matrix(node):
            total, *others = (matrix(part) for part in parts if is_matrix(part))
            scalars = [number(part) for part in parts if not is_matrix(part)]
            if isinstance(node, tree.Add):  # A number stands for that multiple of the identity.
                others += (_scaled(_identity(total), scalar) for scalar in scalars)
                scalars = []
            for other in others:
                total = _product(total, other) if isinstance(node, tree.Mul) else _sum(total, other)
            for scalar in scalars:
                total = _scaled(total, scalar)
            return total
    raise NotEvaluable("this is not known to be a matrix")


def determinant(grid: Grid) -> Value:
    return _square(grid).det() if grid.nrows() else ONE


def trace(grid: Grid) -> Value:
    return sum((grid[i, i] for i in range(_square(grid).nrows())), 0 * ONE)


def _grid(compiler: Compiler, rows: list[list[Value]]) -> Grid:
    if len(set(map(len, rows))) > 1:
        raise NotEvaluable(_MISFIT)
    compiler.spend(len(rows) ** 3)
    if all(is_exact(entry) for row in rows for entry in row):
        return fmpq_mat(rows) if rows else fmpq_mat(0, 0)
    return acb_mat([[ball(entry) for entry in row] for row in rows])


def _square(grid: Grid) -> Grid:
    if grid.nrows() != grid.ncols():
        raise NotEvaluable("the matrix is not square")
    return grid


def _identity(like: Grid) -> Grid:
    size = _square(like).nrows()
    return fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)])


def _alike(a: Grid, b: Grid) -> tuple[Grid, Grid]:
    return (a, b) if type(a) is type(b) else (acb_mat(a), acb_mat(b))


def _scaled(grid: Grid, factor: Value) -> Grid:
    return grid * factor if type(grid) is fmpq_mat and is_exact(factor) else acb_mat(grid) * ball(factor)


def _sum(a: Grid, b: Grid) -> Grid:
    if (a.nrows(), a.ncols()) != (b.nrows(), b.ncols()):
        raise NotEvaluable(_MISFIT)
    a, b = _alike(a, b)
    return a + b


def _product(a: Grid, b: Grid) -> Grid:
    if a.ncols() != b.nrows():
        raise NotEvaluable(_MISFIT)
    a, b = _alike(a, b)
    product = a * b
    for entry in product.entries():
        bounded(entry)
    return product


def _power(compiler: Compiler, base: Grid, exponent: int) -> Grid:
    limits.EXPONENT.check(abs(exponent))
    result = _identity(base)
    if exponent < 0:
        try:
            base = base.inv()
        except ZeroDivisionError:
            raise Undefined("the matrix has no inverse") from None
    for bit in f"{abs(exponent):b}":
        compiler.spend(base.nrows() ** 2)
        result = _product(result, result)
        result = _product(result, base) if bit == "1" else result
    return result
