"""The equations of a sequence or system, sorted into given values and compiled rules."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from closedform.core import limits, tree
from closedform.core.task import Definition, Equation
from closedform.core.tree import Node, Ref
from closedform.evaluator.compiler import Compiler, listed
from closedform.evaluator.errors import EvaluationError, NotEvaluable
from closedform.evaluator.iteration import Code, Range, Test, implied_range
from closedform.evaluator.numbers import ZERO, is_whole
from closedform.evaluator.parameters import rule_variables


@dataclass(frozen=True)
class CompiledRule:
    equation: Equation
    variables: tuple[str, ...]
    lhs: Code
    rhs: Code
    applies: Test
    head: Ref | None  # the term that stands alone on the left
    references: tuple[Ref, ...]  # to the sequences being defined, with the head
    shifts: tuple[int | None, ...]  # for one index: c where a reference is to n + c
    range: Range  # of the first variable

    @property
    def is_explicit(self) -> bool:
        return self.head is not None and len(self.references) == 1


def _rows(node: Node) -> list[Sequence[Node]] | None:
    """The entries of a matrix expression, or None for a scalar."""
    match node:
        case tree.Group(body):
            return _rows(body)
        case tree.Matrix(rows):
            return [listed(row) for row in rows]
        case tree.Neg(operand) if entries := _rows(operand):
            return [[tree.Neg(entry) for entry in row] for row in entries]
        case tree.Add(terms) if all(parts := [_rows(term) or [] for term in terms]):
            return [[tree.Add(cell) for cell in zip(*rows, strict=True)] for rows in zip(*parts, strict=True)]
        case tree.Mul(factors) if matrices := [entries for factor in factors if (entries := _rows(factor))]:
            product, scalars = matrices[0], [factor for factor in factors if not _rows(factor)]
            for matrix in matrices[1:]:
                columns = list(zip(*matrix, strict=True))
                product = [[_dot(row, column) for column in columns] for row in product]
            return [[tree.Mul((*scalars, entry)) if scalars else entry for entry in row] for row in product]
    return None


def _dot(row: Sequence[Node], column: Sequence[Node]) -> Node:
    return tree.Add(tuple(map(tree.Mul, zip(row, column, strict=True))))


def _entrywise(equation: Equation) -> list[Equation]:
    try:
        left, right = _rows(equation.lhs), _rows(equation.rhs)
        if not (left and right):
            return [equation]
        pairs = (pair for rows in zip(left, right, strict=True) for pair in zip(*rows, strict=True))
        return [Equation(a, b, equation.conditions) for a, b in pairs]
    except ValueError:
        raise NotEvaluable("the shapes of the matrices do not fit") from None


def shift_of(compiler: Compiler, index: Node, variables: Collection[str]) -> int | None:
    """c, if the index is one of the variables plus the integer c."""
    code = compiler.code(index)
    try:
        at_zero, far = code(dict.fromkeys(variables, ZERO)), code(dict.fromkeys(variables, fmpq(101)))
    except (EvaluationError, limits.LimitExceeded):
        return None
    return int(at_zero.p) if is_whole(at_zero) and far == at_zero + 101 else None


def compile_rule(
    compiler: Compiler, equation: Equation, letters: set[str], names: Collection[str]
) -> CompiledRule:
    references = tuple(ref for ref in tree.refs(equation.lhs, equation.rhs) if ref.name in names)
    lhs = tree.ungrouped(equation.lhs)
    head = lhs if isinstance(lhs, Ref) and lhs.name in names else None
    variables = tuple(sorted(letters & (tree.free_names(lhs) or tree.free_names(equation.rhs))))
    # A condition on parameters alone is an assumption, which their stand-ins need not meet.
    conditions = [
        condition for condition in equation.conditions if tree.free_names(condition) & set(variables)
    ]
    return CompiledRule(
        equation,
        variables,
        compiler.code(equation.lhs),
        compiler.code(equation.rhs),
        compiler.all_of(conditions),
        head,
        references,
        tuple(shift_of(compiler, r.args[0], variables) if len(r.args) == 1 else None for r in references),
        implied_range(compiler, conditions, variables[0], {}) if len(variables) == 1 else (None, None),
    )


def compile_rules(
    compiler: Compiler, definition: Definition, names: Collection[str]
) -> Iterator[CompiledRule]:
    """All of a definition's equations. A given value is a rule without variables."""
    for equation in (scalar for value in definition.values for scalar in _entrywise(value)):
        yield compile_rule(compiler, equation, set(), names)
    for equation in (scalar for rule in definition.rules for scalar in _entrywise(rule)):
        rule = compile_rule(compiler, equation, rule_variables(definition, equation), names)
        for single in _single_values(rule):
            yield compile_rule(compiler, single, set(), names) if single is not equation else rule


def _single_values(rule: CompiledRule) -> Iterator[Equation]:
    """A list of terms, or a formula for a few indices, as one equation a term. Other rules as they are."""
    equation, (low, high) = rule.equation, rule.range
    rhs = tree.ungrouped(equation.rhs)
    if isinstance(rhs, tree.Listing) and len(rule.variables) == 1:
        for index, item in enumerate(rhs.items, low or 0):
            if isinstance(item, tree.Dots):
                break
            yield Equation(tree.substitute(equation.lhs, {rule.variables[0]: tree.integer(index)}), item)
    elif rule.is_explicit and low is not None and high is not None and high - low <= limits.ORDER.most:
        for index in range(low, high + 1):
            if rule.applies({rule.variables[0]: fmpq(index)}):
                bare = Equation(equation.lhs, equation.rhs)
                single = tree.substitute(bare, {rule.variables[0]: tree.integer(index)})
                assert isinstance(single, Equation)
                yield single
    else:
        yield equation
