"""The document's definitions, as the solver needs them: inside formulas, and as holonomic sequences."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.facts import Status
from closedform.analysis.sequences.indices import IndexSet, index_set
from closedform.analysis.sequences.model import Model
from closedform.core.task import Definition, Kind, Options
from closedform.core.tree import Node, Ref, Sym, map_children, substitute, walk
from closedform.solver.algebra import fields
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import linear_section, sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence

Source = Callable[[Definition, "Scope"], Model | None]
Closure = Callable[[sp.Expr, sp.Symbol, int, "Scope"], HolonomicSequence | None]


class Scope:
    """Get one from `catalogue.scope_of`, which knows the sources and closures."""

    def __init__(
        self,
        definitions: Iterable[Definition],
        options: Options,
        sources: Sequence[Source],
        closures: Sequence[Closure],
    ) -> None:
        self.definitions = {definition.name: definition for definition in definitions}
        self.options = options
        self._sources, self._closures = sources, closures
        self._models: dict[str, Model] = {}
        self._open: set[str] = set()

    def model(self, name: str) -> Model:
        """By the first source that recognises the definition. The base model knows nothing."""
        if name not in self._models:
            definition = self.definitions[name]
            self._models[name] = Model(definition, self)  # stands while the sources look, and if they fail
            found = (source(definition, self) for source in self._sources)
            self._models[name] = next(filter(None, found), self._models[name])
        return self._models[name]

    def expr(self, node: Node, keep: str | Sequence[str] = ()) -> sp.Expr:
        """The formula, with constants, abbreviations and single terms of sequences put in.

        The sequences named `keep`, and the values of others at a variable index, stay undefined functions.
        """
        kept = frozenset([keep] if isinstance(keep, str) else keep)
        expr = self._unshadowed(to_sympy(self._inlined(node, kept)))
        terms = (
            call
            for call in expr.atoms(AppliedUndef)
            if call.name not in kept and self._is_sequence(call) and call.args[0].is_Integer
        )
        values = {call: self.model(call.name).term(int(call.args[0])) for call in terms}
        return expr.xreplace({call: fields.to_sympy(value) for call, value in values.items()})

    def sequence(self, node: Node, index: str, start: int) -> HolonomicSequence:
        """The values of any formula in an index, from `start` on. Raises `Unsupported` if not holonomic."""
        return sequence_of(self.expr(node), sp.Symbol(index), start, self.resolve)

    def resolve(self, expr: sp.Expr, n: sp.Symbol, start: int) -> HolonomicSequence | None:
        """The solver's `Resolver` for this document."""
        if not self._is_sequence(expr):
            found = (closure(expr, n, start, self) for closure in self._closures)
            return next((sequence for sequence in found if sequence is not None), None)
        if expr.name in self._open:
            raise Unsupported(f"{expr.name} is defined through itself")
        self._open.add(expr.name)
        try:
            model = self.model(expr.name)
            # What is built on a guess could be taken for proved.
            sequence = None if model.status is Status.GUESSED else model.sequence
        finally:
            self._open.discard(expr.name)
        if sequence is None:
            return None
        if expr.args[0].is_Integer:
            return HolonomicSequence.rational(sequence[int(expr.args[0])], start)
        return linear_section(sequence, expr.args[0], n, start)

    def _unshadowed(self, expr: sp.Expr) -> sp.Expr:
        """With new names for the bound letters that are also free, since the solver substitutes blindly."""
        if not expr.has(sp.Sum, sp.Product, sp.Integral):
            return expr
        free = expr.free_symbols | {
            sp.Symbol(v) for each in self.definitions.values() for v in each.variables
        }

        def renamed(binder: sp.Expr) -> sp.Expr:
            new = {k: sp.Dummy(k.name) for k in binder.bound_symbols if k in free}
            limits = [(new.get(k, k), *bounds) for k, *bounds in binder.limits]
            return binder.func(binder.function.xreplace(new), *limits) if new else binder

        return expr.replace(lambda part: isinstance(part, sp.Sum | sp.Product | sp.Integral), renamed)

    def _is_sequence(self, expr: sp.Expr) -> bool:
        definition = self.definitions.get(expr.name) if isinstance(expr, AppliedUndef) else None
        return definition is not None and definition.kind is Kind.SEQUENCE and len(expr.args) == 1

    def _inlined(self, node: Node, closed: frozenset[str]) -> Node:
        node = map_children(node, lambda child: self._inlined(child, closed))
        if not isinstance(node, Sym | Ref) or node.name in closed or node.name not in self.definitions:
            return node
        definition = self.definitions[node.name]
        args, order = (node.args, node.order) if isinstance(node, Ref) else ((), None)
        if order or len(args) != len(definition.variables) or (body := _abbreviated(definition)) is None:
            return node
        body = self._inlined(body, closed | {node.name, *definition.variables})
        return substitute(body, dict(zip(definition.variables, args, strict=True)))


def _abbreviated(definition: Definition) -> Node | None:
    """The formula for which a name stands at all its arguments, if there is one.

    A sequence with a range is not such a name: its model knows where it begins.
    """
    if len(definition.rules) != 1 or definition.values:
        return None
    (rule,) = definition.rules
    plain = not isinstance(rule.lhs, Ref) or (
        rule.lhs.order is None and rule.lhs.args == tuple(map(Sym, definition.variables))
    )
    if not (plain and isinstance(rule.lhs, Sym | Ref)):
        return None
    if any(index_set(rule.conditions, variable) != IndexSet() for variable in definition.variables):
        return None
    recursive = any(isinstance(part, Ref) and part.name == definition.name for part in walk(rule.rhs))
    return None if recursive else rule.rhs
