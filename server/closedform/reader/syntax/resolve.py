"""Settles what only the document can tell: whether `a(n+1)` is a call, and what `c_1` or `e` is."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace

from closedform.core.functions import FUNCTIONS
from closedform.core.functions.record import Usage
from closedform.core.templates import is_template
from closedform.core.tree import (
    Add,
    Binder,
    Call,
    Const,
    Derivative,
    Group,
    Juxtaposed,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Ref,
    Span,
    Sym,
    Unreadable,
    free_names,
    map_children,
    walk,
)
from closedform.reader.syntax.tokens import across

_CONSTANTS = {"e": "E", "i": "I"}
_BESSEL_LETTERS = frozenset(f.letter for f in FUNCTIONS.values() if Usage.UNNAMED in f.usage)
_OF_EVENTS = frozenset("EPV")
_USUAL_FACTORS = frozenset("nkmjixzt")
_POSTFIX = ("factorial", "factorial2", "rf", "ff")


@dataclass(frozen=True, slots=True)
class Names:
    """`sequences` take subscripts and `functions` parentheses; a name may be both.

    `arguments` gives the variables of the functions that may be written bare, as `y` or `y'`.
    """

    sequences: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    variables: frozenset[str] = frozenset()
    arguments: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)


def resolve(node: Node, names: Names) -> Node:
    """The same tree without `Juxtaposed`.

    An unknown letter is a factor, unless no one would write that: `f(x)`, `f(0)` and `f(a, b)` are
    `Ref`s. So is an unknown `c_k`, while `c_1` is a symbol.
    """
    return _Resolver(names, frozenset(), _bare_derivatives(node) if names.functions else ()).resolve(node)


def _bare_derivatives(node: Node) -> set[str]:
    return {part.name for part in walk(node) if isinstance(part, Ref) and part.order and not part.args}


class _Resolver:
    def __init__(self, names: Names, bound: frozenset[str], bare: Container[str]) -> None:
        self.names = names
        self.bound = bound
        self.bare = bare

    def is_defined(self, name: str) -> bool:
        return name not in self.bound and (name in self.names.sequences or name in self.names.functions)

    def is_variable(self, name: str) -> bool:
        return name in self.bound or name in self.names.variables

    def resolve(self, node: Node) -> Node:
        if not _may_split(node) and not isinstance(node, Mul):
            return self.indivisible(node)
        factors = self.factors(node)
        return factors[0] if len(factors) == 1 else Mul(tuple(factors), span=node.span)

    def indivisible(self, node: Node) -> Node:
        if isinstance(node, Num):
            return node
        if isinstance(node, Sym):
            return self.symbol(node)
        if isinstance(node, Ref):
            return self.reference(map_children(node, self.resolve))
        if isinstance(node, Binder):
            return map_children(node, _Resolver(self.names, self.bound | {node.variable}, self.bare).resolve)
        if isinstance(node, Derivative):
            return _derivative(map_children(node, self.resolve))
        return map_children(node, self.resolve)

    def symbol(self, node: Sym) -> Node:
        if node.name in self.names.arguments and node.name not in self.bound:
            return Ref(node.name, tuple(map(Sym, self.names.arguments[node.name])), span=node.span)
        if node.name in _CONSTANTS and not self.is_variable(node.name) and not self.is_defined(node.name):
            return Const(_CONSTANTS[node.name], span=node.span)
        return node

    def reference(self, node: Ref) -> Node:
        if not node.args and node.name in self.names.arguments:
            return replace(node, args=tuple(map(Sym, self.names.arguments[node.name])))
        if is_template(node.name):
            return node
        if node.name in self.names.sequences or node.subscripts != len(node.args) or not node.args:
            return node
        if node.name == "delta" and len(node.args) == 2 and node.order is None:
            return Call("KroneckerDelta", node.args, span=node.span)
        name = _numbered(node)
        if name and node.order is None:
            return self.symbol(Sym(name, span=node.span))
        if name in self.names.functions:
            return self.reference(Ref(name, (), 0, node.order, span=node.span))
        return node

    def factors(self, node: Node) -> list[Node]:
        """The node as factors: in `k(k-1)!`, the factorial belongs to the last."""
        if isinstance(node, Juxtaposed):
            return self.juxtaposed(node)
        if isinstance(node, Mul):
            return self.product(node)
        if isinstance(node, Pow):
            operand = node.base
            if isinstance(operand, Sym) and isinstance(node.exponent, Group) and self.is_function(operand):
                return [self.resolve(Ref(operand.name, (), 0, node.exponent.body, span=node.span))]
        elif isinstance(node, Call) and node.name in _POSTFIX and _leads(node.args[0], node):
            operand = node.args[0]
        else:
            return [self.indivisible(node)]
        if isinstance(node, Pow) and isinstance(operand, Juxtaposed) and self.is_coefficient(operand):
            *outside, last = self.as_product(operand, operand.args[0])
        else:
            *outside, last = self.factors(operand) if _may_split(operand) else [self.resolve(operand)]
        whole = map_children(node, lambda child: last if child is operand else self.resolve(child))
        if not outside:
            return [whole]
        span = Span(last.span.start, node.span.end) if last.span and node.span else None
        return [*outside, replace(whole, span=span)]

    def is_function(self, symbol: Sym) -> bool:
        return symbol.name in self.names.functions and symbol.name not in self.bound

    def juxtaposed(self, node: Juxtaposed) -> list[Node]:
        head, args = node.head, tuple(map(self.resolve, node.args))
        assert isinstance(head, Sym | Ref)
        simple = len(args) > 1 or isinstance(node.args[0], Sym | Num)
        if isinstance(head, Sym):
            if len(args) == 1 and self.is_factor(head, node.args[0]):
                return self.as_product(node, args[0])
            simple |= _is_application(head.name, node.args[0])
            if self.is_function(head) or len(args) > 1 or (simple and not self.is_variable(head.name)):
                return [Ref(head.name, args, span=node.span)]
        elif _numbered(head) in self.names.functions:
            return [Ref(_numbered(head), args, span=node.span)]
        elif (
            simple
            or (head.name in self.names.functions and not free_names(head) & free_names(args[0]))
            or (head.name in _BESSEL_LETTERS and _numbered(head) and not isinstance(args[0], Add))
        ):
            subscripts = tuple(map(self.resolve, head.args))
            return [Ref(head.name, subscripts + args, len(subscripts), span=node.span)]
        return self.as_product(node, args[0])

    def is_factor(self, head: Sym, argument: Node) -> bool:
        """Whether this is the first y of `y(1-y)`, or of `y(1-x)` beside a bare `y'`."""
        if not self.is_function(head) or not isinstance(argument, Add):
            return False
        heads = {id(part.head) for part in walk(argument) if isinstance(part, Juxtaposed)}
        return head.name in self.bare or any(
            part == head and id(part) not in heads for part in walk(argument)
        )

    def as_product(self, node: Juxtaposed, inner: Node) -> list[Node]:
        span = Span(node.head.span.end, node.span.end) if node.head.span and node.span else None
        return [self.resolve(node.head), Group(inner, span=span)]

    def is_coefficient(self, node: Juxtaposed) -> bool:
        """Whether this is the `A(2)` of `A(2)^n`."""
        name = node.head.name if isinstance(node.head, Sym | Ref) else ""
        return name not in self.names.functions and len(node.args) == 1 and isinstance(node.args[0], Num)

    def product(self, node: Mul) -> list[Node]:
        out: list[Node] = []
        pending = list(node.factors[::-1])
        while pending:
            factor = pending.pop()
            if pending and (call := self.applied(factor, pending[-1])):
                pending.pop()
                out.append(call)
            else:
                out += [self.resolve(factor)] if isinstance(factor, Mul) else self.factors(factor)
        return out

    def applied(self, power: Node, group: Node) -> Node | None:
        """`G^2(x)`, `P_n^2(x)` and `f^{(n+1)}(x)`."""
        if not (isinstance(power, Pow) and isinstance(power.base, Sym | Ref) and isinstance(group, Group)):
            return None
        head, exponent, span = power.base, power.exponent, across(power, group)
        evident = isinstance(group.body, Sym) and isinstance(exponent, Num | Neg)
        if isinstance(head, Ref) and (head.order or head.subscripts < len(head.args)):
            return None
        if not evident and not (isinstance(head, Sym) and self.is_function(head)):
            return None
        call, *factor = self.juxtaposed(Juxtaposed(head, (group.body,)))
        if factor or not isinstance(call, Ref):
            return None
        if isinstance(exponent, Group):
            return replace(call, order=self.resolve(exponent.body), span=span)
        if isinstance(exponent, Sym) and head in (Sym("f"), Sym("g")):
            return Unreadable("the superscript may mean an iterate, a derivative or a power", span=span)
        if isinstance(exponent, Num | Sym):
            return Pow(call, self.resolve(exponent), span=span)
        return Unreadable("the superscript may mean an inverse or a power", span=span)


def _is_application(name: str, argument: Node) -> bool:
    r"""No factor needs the brackets of `\phi(x_n)`, and `E[2X_n]` is an expectation."""
    if name in _OF_EVENTS and any(
        isinstance(p, Ref) and p.name[0].isupper() and p.name != name for p in walk(argument)
    ):
        return True
    return name not in _USUAL_FACTORS and isinstance(argument, Ref) and bool(free_names(argument))


def _numbered(node: Ref) -> str:
    """The name `c_1` of a letter with numbers for subscripts, or ""."""
    numbers = [str(arg.value) for arg in node.args if isinstance(arg, Num) and arg.value < 10**9]
    return "_".join((node.name, *numbers)) if len(numbers) == len(node.args) else ""


def _leads(operand: Node, call: Node) -> bool:
    """Whether a call is written after its operand, unlike `factorial(k(k-1))`."""
    return operand.span is None or call.span is None or operand.span.start == call.span.start


def _may_split(node: Node) -> bool:
    return isinstance(node, Juxtaposed | Pow | Call)


def _derivative(node: Derivative) -> Node:
    body = node.body
    if isinstance(body, Ref) and body.order is None and body.args == (Sym(node.variable),):
        return node if body.subscripts else replace(body, order=node.order, span=node.span)
    return node
