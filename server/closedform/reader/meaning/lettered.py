"""Finds the letters with scripts and arguments in an unresolved tree: `P_n^{(a,b)}(x)`, `ψ'(z)`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from closedform.core.functions.shapes import LetterOutline
from closedform.core.tree import (
    Group,
    Juxtaposed,
    Listing,
    Mul,
    Node,
    Num,
    Pow,
    Ref,
    Span,
    Sym,
    free_names,
    letters,
    map_children,
)
from closedform.reader.syntax.tokens import across


@dataclass(frozen=True)
class LetteredTerm:
    """A letter with all that may belong to it."""

    letter: str
    lower: tuple[Node, ...]
    arguments: tuple[Node, ...]
    span: Span | None
    upper: tuple[Node, ...] = ()
    is_bracketed: bool = False
    primes: Node | None = None

    @property
    def outline(self) -> LetterOutline:
        return LetterOutline(
            self.letter, len(self.lower), len(self.upper), len(self.arguments), self.is_bracketed
        )

    @property
    def parts(self) -> tuple[Node, ...]:
        return (*self.lower, *self.upper, *self.arguments)

    @property
    def bare(self) -> LetteredTerm:
        """The term without its superscript, which may be a power or the order of a derivative."""
        return replace(self, upper=(), is_bracketed=False)


Reader = Callable[[LetteredTerm], Node | None]


def lettered_term(node: Node) -> LetteredTerm | None:
    """The term that the whole node is."""
    match node:
        case Juxtaposed(Sym(letter), args):
            return LetteredTerm(letter, (), args, node.span)
        case Juxtaposed(Ref(letter, lower, _, None), args):
            return LetteredTerm(letter, lower, args, node.span)
        case Ref(letter, args, subscripts, order):
            term = LetteredTerm(letter, args[:subscripts], args[subscripts:], node.span)
            if order is None or (isinstance(order, Num) and order.span is None):
                return replace(term, primes=order)
            return replace(term, upper=(order,), is_bracketed=True)
        case Mul((Pow() as power, Group() | Listing() as bracket)):
            return _raised_term(power, bracket)
    return None


def _raised_term(power: Node, bracket: Node) -> LetteredTerm | None:
    """`L_n^{(a + 1)}(x)` is parsed as a power times a bracket."""
    if not (isinstance(power, Pow) and isinstance(bracket, Group | Listing)):
        return None
    head, above = power.base, power.exponent
    if not (isinstance(head, Sym) or (isinstance(head, Ref) and head.order is None)):
        return None
    lower, is_bracketed = head.args if isinstance(head, Ref) else (), isinstance(above, Group | Listing)
    return LetteredTerm(
        head.name, lower, _items(bracket), across(power, bracket), _items(above), is_bracketed
    )


def _items(node: Node) -> tuple[Node, ...]:
    return node.items if isinstance(node, Listing) else (node.body,) if isinstance(node, Group) else (node,)


def with_terms_read(root: Node, read: Reader) -> Node:
    """The tree with what `read` makes of each term in its place. A term that it declines stays."""

    def visit(node: Node) -> Node:
        if isinstance(node, Juxtaposed):  # Its head is no term of its own.
            head = map_children(node.head, visit)
            node = replace(node, head=head, args=tuple(map(visit, node.args)))
        elif isinstance(node, Mul):
            return product(node)
        elif isinstance(node, Pow) and _is_coefficient(node):
            return node
        else:
            node = map_children(node, visit)
        term = lettered_term(node)
        return (term and read(term)) or node

    def product(node: Mul) -> Node:
        factors: list[Node] = []
        pending = list(node.factors[::-1])
        while pending:
            factor = pending.pop()
            following = pending[-1] if pending else factor
            bracket = following.base if isinstance(following, Pow) else following
            term = _raised_term(factor, bracket)
            if term and (found := read(replace(term, arguments=tuple(map(visit, term.arguments))))):
                pending.pop()
                if isinstance(following, Pow):
                    found = Pow(found, visit(following.exponent), span=across(factor, following))
                factors.append(found)
            else:
                factors.append(visit(factor))
        return factors[0] if len(factors) == 1 < len(node.factors) else replace(node, factors=tuple(factors))

    return visit(root)


def _is_coefficient(power: Pow) -> bool:
    """Whether it reads `B_k (x + 1)^{n - k}`, where the exponent shows that the bracket is a factor."""
    term = lettered_term(power.base)
    return bool(term and term.arguments and letters(term.lower) & free_names(power.exponent))
