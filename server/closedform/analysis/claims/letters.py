"""Which letters of a claim vary, and which of them stand for integers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from closedform.analysis.claims.links import Link
from closedform.core.task import Definition, Kind
from closedform.core.tree import (
    Call,
    Coefficient,
    Derivative,
    Iterated,
    Neg,
    Node,
    Pow,
    Ref,
    Relation,
    Sym,
    free_names,
    ungrouped,
    walk,
)
from closedform.evaluator.parameters import parameters_of

_CUSTOMARY = frozenset({"i", "j", "k", "l", "m", "n", "K", "M", "N", "ell"})

_COUNTING = "factorial factorial2 subfactorial fibonacci lucas catalan bell bernoulli harmonic integer"
_DISCRETE = "Mod KroneckerDelta stirling1 stirling2 gcd lcm multinomial"
_GRADED = "legendre hermite laguerre chebyshevt chebyshevu gegenbauer assoc_laguerre jacobi polygamma"
_INTEGER_ARGUMENTS = {
    **dict.fromkeys(f"{_COUNTING} {_DISCRETE}".split(), slice(None)),
    **dict.fromkeys(_GRADED.split(), slice(1)),
    **dict.fromkeys(("binomial", "rf", "ff"), slice(1, None)),
}


@dataclass(frozen=True)
class Letters:
    integers: tuple[str, ...]
    reals: tuple[str, ...]
    given: tuple[tuple[str, Node], ...]  # set by a condition such as `n = 2^k`
    bounded: frozenset[str]  # those whose least value the author states

    @property
    def varying(self) -> tuple[str, ...]:
        return self.integers + self.reals


def names_in(nodes: Iterable[Node]) -> set[str]:
    return {name for node in nodes for name in free_names(node)}


class Scope:
    """The names that the document's definitions give a meaning, and the parameters that they leave open."""

    def __init__(self, definitions: tuple[Definition, ...]) -> None:
        self.definitions = definitions
        self._constants = {d.name for d in definitions if d.kind is Kind.CONSTANT}
        self.sequences = {d.name for d in definitions if d.kind is Kind.SEQUENCE}
        self._open = {d.name: parameters_of([d]) for d in definitions}
        self.parameters = parameters_of(definitions)

    def used_by(self, node: Node) -> list[Definition]:
        """The definitions that the node needs, directly or not."""
        used: list[Definition] = []
        pending = [node]
        while pending:
            tree = pending.pop()
            names = {part.name for part in walk(tree) if isinstance(part, Ref)}
            names |= free_names(tree) & self._constants
            new = [d for d in self.definitions if d.name in names and d not in used]
            used += new
            pending += new
        return used

    def letters_of(self, node: Node) -> set[str]:
        """The letters that the node's value depends on."""
        return free_names(node).union(*(self._open[d.name] for d in self.used_by(node))) - self._constants

    def integer_slots(self, node: Node) -> Iterator[Node]:
        """The children of a node that make sense only as integers."""
        match node:
            case Iterated(lower=lower, upper=upper):
                yield from (bound for bound in (lower, upper) if bound is not None)
            case Ref(name, args, subscripts, order):
                yield from args if name in self.sequences else args[:subscripts]
                yield from () if order is None else (order,)
            case Call(name, args) if name in _INTEGER_ARGUMENTS:
                yield from args[_INTEGER_ARGUMENTS[name]]
            case Pow(base, exponent) if isinstance(ungrouped(base), Neg):
                yield exponent
            case Coefficient(power=count) | Derivative(order=count):
                yield count

    def classify(self, link: Link) -> Letters:
        names = self.letters_of(link.left) | self.letters_of(link.right)
        conditions = relevant(link.conditions, names)
        names |= names_in(conditions) - self._constants
        whole = set(_CUSTOMARY)
        for tree in (*link.sides, *conditions):
            whole |= self._counted(tree)
        for definition in self.definitions:
            whole |= self._counted(definition) - set(definition.variables)
        given = dict(_assignments(conditions, names))
        varying = sorted(names - set(given))
        return Letters(
            integers=tuple(name for name in varying if name in whole),
            reals=tuple(name for name in varying if name not in whole),
            given=tuple(given.items()),
            bounded=frozenset(names_in(_greater_sides(conditions))),
        )

    def _counted(self, tree: Node) -> set[str]:
        slots = (slot for node in walk(tree) for slot in self.integer_slots(node))
        return names_in(slots)


def relevant(conditions: tuple[Node, ...], names: set[str]) -> tuple[Node, ...]:
    """The conditions that restrict the letters, directly or through other letters."""
    names = set(names)
    for _ in conditions:
        names |= names_in(c for c in conditions if free_names(c) & names)
    kept = (c for c in conditions if free_names(c) <= names)
    return tuple(c for c in kept if not (isinstance(c, Relation) and "to" in c.operators))


def _assignments(conditions: tuple[Node, ...], names: set[str]) -> Iterator[tuple[str, Node]]:
    spoken_for: set[str] = set()
    for condition in conditions:
        match condition:
            case Relation((Sym(name), value), ("=" | ":=",)) if name in names - spoken_for - free_names(
                value
            ):
                spoken_for |= free_names(condition)
                yield name, value


def _greater_sides(conditions: tuple[Node, ...]) -> Iterator[Node]:
    for condition in conditions:
        if isinstance(condition, Relation):
            for i, operator in enumerate(condition.operators):
                if operator in (">", ">=", "<", "<="):
                    yield condition.sides[i if operator[0] == ">" else i + 1]
