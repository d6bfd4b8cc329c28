"""The other things that a formula may naturally mean. A claim stands if any of them makes it true."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product

from closedform.analysis.claims.links import Link
from closedform.analysis.ellipses import is_dots, without_ellipses
from closedform.core.tree import (
    Add,
    Call,
    Const,
    Decimal,
    Div,
    Iterated,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Sum,
    Sym,
    children,
    free_names,
    map_children,
    ungrouped,
    walk,
)

_MOST_READINGS = 16

Rewrite = Callable[[Node], Node]


@dataclass(frozen=True)
class Reading:
    """`words` say how it differs from the plain one. Each rewrite is applied to every node of a side."""

    rewrites: tuple[Rewrite, ...] = ()
    words: tuple[str, ...] = ()

    def side(self, side: Node) -> Node:
        for rewrite in self.rewrites:
            side = _everywhere(side, rewrite)
        return _everywhere(without_ellipses(_everywhere(side, _reach_index)), _printed_terms_only)

    def link(self, link: Link) -> Link:
        return replace(link, left=self.side(link.left), right=self.side(link.right))


def readings(link: Link) -> Iterator[Reading]:
    """The plain reading, then those that make a difference to this link, the nearest first."""
    yield Reading()
    nodes = list(link.nodes)
    groups: list[list[tuple[Rewrite, str] | None]] = []
    for alternatives in _ALTERNATIVES:
        if live := [entry for entry in alternatives if any(entry[0](node) != node for node in nodes)]:
            groups.append([None, *live])
    if "j" in free_names(link.left) | free_names(link.right):
        groups.append([None, (_imaginary_j, "j as the imaginary unit")])
    choices = [[entry for entry in choice if entry] for choice in islice(product(*groups), 1, 200)]
    for choice in sorted(choices, key=len)[:_MOST_READINGS]:
        yield Reading(tuple(rewrite for rewrite, _ in choice), tuple(words for _, words in choice))


def has_unread_terms(side: Node) -> bool:
    """Whether a general term fits no pattern, so that every reading leaves it out."""
    return any(_has_general_term(node) for node in walk(without_ellipses(side)))


def _everywhere(node: Node, rewrite: Rewrite) -> Node:
    return rewrite(map_children(node, lambda child: _everywhere(child, rewrite)))


def _first_dots(node: Node) -> int | None:
    """In a sum that ends with dots, the position of earlier ones."""
    if isinstance(node, Add) and is_dots(node.terms[-1]):
        return next((i for i, term in enumerate(node.terms[:-1]) if is_dots(term)), None)
    return None


def _has_general_term(node: Node) -> bool:
    if (at := _first_dots(node)) is None:
        return False
    assert isinstance(node, Add)
    return bool(free_names(node) - free_names(Add(node.terms[:at])))


def _printed_terms_only(node: Node) -> Node:
    """After the first dots of a series comes either its general term, or the next series."""
    if (at := _first_dots(node)) is None:
        return node
    assert isinstance(node, Add)
    first, rest = Add(node.terms[: at + 1]), Add(node.terms[at + 1 :])
    return first if _has_general_term(node) else Add((first, _printed_terms_only(rest)))


def _last_sum(term: Node) -> Sum | None:
    """The sum that a term ends with, whose summand could go on."""
    match term:
        case Sum():
            return term
        case Neg(inner) | Mul((*_, inner)):
            return _last_sum(inner)
    return None


def _extended(term: Node, more: tuple[Node, ...]) -> Node:
    match term:
        case Neg(inner):
            return Neg(_extended(inner, more))
        case Mul((*front, inner)):
            return Mul((*front, _extended(inner, more)))
    assert isinstance(term, Sum)
    return replace(term, body=Add((term.body, *more)))


def _absorb(node: Node, reach: Callable[[Sum, tuple[Node, ...]], int]) -> Node:
    """Let each sum take in as many of the terms after it as `reach` says."""
    if not isinstance(node, Add):
        return node
    terms = node.terms
    for i in reversed(range(len(terms) - 1)):
        if (inner := _last_sum(terms[i])) and (taken := terms[i + 1 :][: reach(inner, terms[i + 1 :])]):
            terms = (*terms[:i], _extended(terms[i], taken), *terms[i + 1 + len(taken) :])
    if terms is node.terms:
        return node
    return terms[0] if len(terms) == 1 else Add(terms)


def _reach_index(node: Node) -> Node:
    """A summand goes on at least as far as its index is used."""

    def reach(inner: Sum, rest: tuple[Node, ...]) -> int:
        return max((i + 1 for i, term in enumerate(rest) if inner.variable in free_names(term)), default=0)

    return _absorb(node, reach)


def _long_summand(node: Node) -> Node:
    def reach(_: Sum, rest: tuple[Node, ...]) -> int:
        return next((i for i, term in enumerate(rest) if _last_sum(term) or is_dots(term)), len(rest))

    return _absorb(node, reach)


def _shortened(kind: type[Iterated], join: type[Add | Mul], node: Node) -> Node:
    """What follows the last use of its index may stand outside a sum or a product."""
    if isinstance(node, kind) and isinstance(node.body, join):
        parts = tuple(children(node.body))
        kept = max((i + 1 for i, part in enumerate(parts) if node.variable in free_names(part)), default=1)
        if kept < len(parts):
            inside = parts[0] if kept == 1 and join is Mul else join(parts[:kept])
            return join((replace(node, body=inside), *parts[kept:]))
    return node


def _log_base(base: int, node: Node) -> Node:
    if isinstance(node, Call) and node.name == "log" and len(node.args) == 1:
        return Call("log", (*node.args, Num(base)))
    return node


def _starting_at(first: int, node: Node) -> Node:
    if isinstance(node, Iterated) and node.lower is None:
        return replace(node, lower=Num(first), upper=node.upper or Const("oo"))
    return node


def _power_of_numerator(node: Node) -> Node:
    match node:
        case Pow(Div(numerator, denominator), exponent) if numerator != Num(1):
            return Div(Pow(numerator, exponent), denominator)
    return node


def _long_denominator(node: Node) -> Node:
    match node:
        case Add((Div(numerator, Sym() | Mul() as denominator), Num() | Neg(Num()) as constant)):
            return Div(numerator, Add((denominator, constant)))
    return node


def _long_factor(node: Node) -> Node:
    match node:
        case Add((Product() as product, Num() | Neg(Num()) as constant)):
            return replace(product, body=Add((product.body, constant)))
    return node


def _power_of_minus_one(node: Node) -> Node:
    match node:
        case Neg(Pow(Num(1), exponent)):
            return Pow(Neg(Num(1)), exponent)
    return node


def _factorial_of_multiple(node: Node) -> Node:
    match node:
        case Mul((Num() as multiple, Call("factorial", (Sym() as letter,)))):
            return Call("factorial", (Mul((multiple, letter)),))
    return node


def _decadic(node: Node) -> Node:
    """`lg` is to base 2 in computer science, and to base 10 in much of Europe and Asia."""
    match node:
        case Call("log", (argument, Num(2))):
            return Call("log", (argument, Num(10)))
    return node


def _short_denominator(node: Node) -> Node:
    match node:
        # Before a slash a sum needs brackets, so one without them stands in a built-up fraction.
        case Div(numerator, Mul((Num() as first, *rest))) if not isinstance(numerator, Add):
            return Mul((Div(numerator, first), *rest))
    return node


def _positive_bernoulli(node: Node) -> Node:
    if isinstance(node, Call) and node.name == "bernoulli":
        return Mul((Pow(Neg(Num(1)), node.args[0]), node))
    return node


def _shifted(function: str, step: Node, node: Node) -> Node:
    if isinstance(node, Call) and node.name == function:
        return Call(function, (Add((node.args[0], step)),))
    return node


def _signed_stirling(node: Node) -> Node:
    if isinstance(node, Call) and node.name == "stirling1":
        return Mul((Pow(Neg(Num(1)), Add(node.args)), node))
    return node


def _in_degrees(node: Node) -> Node:
    match node:
        case Call("sin" | "cos" | "tan" | "cot" as name, (angle,)) if isinstance(
            ungrouped(angle), Num | Decimal
        ):
            return Call(name, (Div(Mul((angle, Const("pi"))), Num(180)),))
    return node


def _in_thousands(node: Node) -> Node:
    if isinstance(node, Decimal) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", node.text):
        return Num(int(node.text.replace(".", "")))
    return node


def _falling_pochhammer(node: Node) -> Node:
    return Call("ff", node.args) if isinstance(node, Call) and node.name == "rf" else node


def _imaginary_j(node: Node) -> Node:
    return Const("I") if node == Sym("j") else node


def _other_pattern(node: Node) -> Node:
    other = without_ellipses(node, reading=1) if isinstance(node, Add | Mul) else node
    return node if other is node or other == without_ellipses(node) else other


_ALTERNATIVES: tuple[tuple[tuple[Rewrite, str], ...], ...] = (
    (
        (_long_summand, "the terms after a sum inside it"),
        (partial(_shortened, Sum, Add), "the last terms outside the sum"),
    ),
    ((partial(_log_base, 2), "logarithms to base 2"), (partial(_log_base, 10), "logarithms to base 10")),
    ((partial(_starting_at, 0), "sums from 0"), (partial(_starting_at, 1), "sums from 1")),
    ((_power_of_numerator, "the exponent on the numerator"),),
    ((_short_denominator, "a/2b as (a/2)b"),),
    ((_long_denominator, "a/b + 1 as a/(b + 1)"),),
    ((_long_factor, "the last term inside the product"),),
    ((partial(_shortened, Product, Mul), "the last factors outside the product"),),
    ((_power_of_minus_one, "−1ⁿ as (−1)ⁿ"),),
    ((_factorial_of_multiple, "2n! as (2n)!"),),
    ((_decadic, "lg to base 10"),),
    ((_positive_bernoulli, "B₁ = 1/2"),),
    (
        (partial(_shifted, "fibonacci", Num(1)), "F₀ = F₁ = 1"),
        (partial(_shifted, "fibonacci", Neg(Num(1))), "F₁ = 0"),
    ),
    ((partial(_shifted, "catalan", Neg(Num(1))), "C₁ = C₂ = 1"),),
    ((_signed_stirling, "signed Stirling numbers"),),
    ((_in_degrees, "angles in degrees"),),
    ((_in_thousands, "a point between thousands"),),
    ((_falling_pochhammer, "falling factorials"),),
    ((_other_pattern, "another general term for the dots"),),
)
