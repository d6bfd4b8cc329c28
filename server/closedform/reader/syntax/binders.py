"""Sums, products, integrals and limits, in LaTeX and in plain notation."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from closedform.core.limits import NESTING
from closedform.core.tree import (
    Call,
    Const,
    Derivative,
    Group,
    Integral,
    Limit,
    Mul,
    Node,
    Num,
    Product,
    Ref,
    Relation,
    RootSum,
    Sum,
    Sym,
    free_names,
    substitute,
    walk,
)
from closedform.reader.syntax.commands import DIFFERENTIALS
from closedform.reader.syntax.conditions import read_conditions
from closedform.reader.syntax.layout import has_relation
from closedform.reader.syntax.names import name_of
from closedform.reader.syntax.nesting import ROWS
from closedform.reader.syntax.parts import without_side
from closedform.reader.syntax.ranges import Range, ranges_of
from closedform.reader.syntax.tokens import NotUnderstood, Token, is_words, joined, split, unbraced
from closedform.reader.syntax.vocabulary import RELATIONS, SIGNS

if TYPE_CHECKING:
    from closedform.reader.syntax.expressions import Parser


_PRIME = re.compile(r'(?:"|\\operatorname |\\name )\s*(?:is )?(?:prime?|premier|primo)\s*')


@dataclass(slots=True)
class _Scripts:
    below: list[Token] | None = None
    above: Node | None = None


def _scripts(parser: Parser) -> _Scripts:
    found = _Scripts()
    while True:
        if found.below is None and parser.accept("_"):
            found.below = parser.script()
        elif found.above is None and parser.accept("^"):
            tokens = split(parser.script(), "=")[-1]  # it may repeat the index
            found.above = parser.read(tokens) if tokens else None
        else:
            return found


def _iterated(parser: Parser, token: Token) -> Node:
    scripts = _scripts(parser)
    body = parser.signed()
    below, over_primes = _without_prime(_unstacked(scripts.below or []))
    if scripts.above is None and (ends := _short_range(below)):
        below, scripts.above = ends[0], parser.read(ends[1])
    if token.text == r"\sum" and scripts.above is None and (roots := _roots(parser, below, body)):
        return replace(roots, span=parser.since(token))
    if has_relation(below) or any(is_words(part) or part.text == "|" for part in below):
        ranges = ranges_of(read_conditions(parser, below), scripts.above)
    elif below and (scripts.above is None or name_of(below[0])):
        ranges = [Range(_variable(index), None, scripts.above) for index in parser.read_list(below)]
    else:
        upper = free_names(scripts.above) if scripts.above else set()
        ranges = [Range(_evident_index(body, upper), parser.read(below) if below else None, scripts.above)]
    NESTING.check(parser.depth + len(ranges))
    kind = Sum if token.text == r"\sum" else Product
    if len(ranges) > 1 and (only := ranges[-1].lower) is ranges[-1].upper and only is not None:
        last_index = ranges.pop()
        value = {last_index.variable: Group(only)}
        body = substitute(body, value)
        ranges[-1] = ranges[-1]._replace(
            conditions=tuple(substitute(c, value) for c in last_index.conditions)
        )
    if over_primes:
        variable, lower, last, conditions = ranges[-1]
        conditions += (is_prime(variable),)
        ranges[-1] = Range(variable, lower or Num(2), last or Const("oo"), conditions)
    for variable, lower, last, conditions in reversed(ranges):
        body = kind(body, variable, lower, last, conditions)
    return replace(body, span=parser.since(token))


def is_prime(variable: str) -> Node:
    return Relation((Call("prime_indicator", (Sym(variable),)), Num(1)), ("=",))


def _without_prime(below: list[Token]) -> tuple[list[Token], bool]:
    r"""The rest of a range that says `p \text{ prime}`, and whether it does."""
    runs = split(below, ";", ",")
    for run in runs:
        if len(run) == 2 and _PRIME.fullmatch(run[1].text) and name_of(run[0]):
            others = [token for other in runs if other and other is not run for token in (Token(";"), *other)]
            return others[1:] or run[:1], True
    return below, False


def _short_range(below: list[Token]) -> list[list[Token]]:
    r"""The lower and upper script that `k = 0..n`, `k = \overline{0, n}` or `k \in [n]` stands for."""
    match [token.text for token in below[1:]]:
        case ["=", r"\overline", "{"]:
            ends = split([*below[:2], *unbraced(below[3])], ",")
        case [r"\in", "["] if len(split(inner := below[2].inner or [], ",", r"\dots")) == 1:
            ends = [[below[0], Token("="), Token("1")], inner]
        case _:
            ends = split(below, r"\dots")
    marks = [token.text for end in ends for token in end if token.text == "," or token.text in RELATIONS]
    return ends if len(ends) == 2 and marks == ["="] and ends[1] else []


def _roots(parser: Parser, below: list[Token], body: Node) -> RootSum | None:
    r"""`\sum_{z^3 - z - 1 = 0}`, or `\sum_{z : z^3 - a = 0}`."""
    *named, equation = split(below, ":")
    if [token.text for token in equation[-2:]] != ["=", "0"] or not any(t.text == "^" for t in equation):
        return None
    polynomial = parser.read(equation[:-2])
    letters = free_names(parser.read(named[0]) if named else polynomial)
    return RootSum(body, letters.pop(), polynomial) if len(letters) == 1 else None


def _unstacked(tokens: list[Token]) -> list[Token]:
    if len(tokens) == 2 and tokens[0].text == r"\substack":
        tokens = unbraced(tokens[1])
    elif len(tokens) == 1 and tokens[0].text in ("{", ROWS) and tokens[0].inner is not None:
        return _unstacked(tokens[0].inner)
    return [Token(";") if token.text in ("\\\\", r"\atop") else token for token in tokens]


def _variable(node: Node) -> str:
    if not isinstance(node, Sym):
        raise NotUnderstood("the variable is not a letter")
    return node.name


def _evident_index(body: Node, bounds: set[str]) -> str:
    letters = free_names(body) - bounds
    subscripts = {name for node in walk(body) if isinstance(node, Ref) for name in free_names(node)}
    choices = (letters & set("ijklmn")) or (letters & subscripts)
    return choices.pop() if len(choices) == 1 else ""


def _integral(parser: Parser, token: Token) -> Node:
    scripts = _scripts(parser)
    lower = parser.read(scripts.below) if scripts.below else None
    if (lower is None) != (scripts.above is None):
        raise NotUnderstood("the integral is over a region")
    integrand, variable = _integrand(parser)
    if parser.at_factor():
        integrand += _after_differential(parser, variable, bool(integrand))
    body = parser.read(integrand) if integrand else Num(1)
    return Integral(body, variable, lower, scripts.above, span=parser.since(token))


def _integrand(parser: Parser) -> tuple[list[Token], str]:
    """The tokens up to this integral's differential, which may be in a numerator, and its variable."""
    tokens: list[Token] = []
    inner_integrals = 0
    if parser.next.text == "{" and _holds_integrand(inner := unbraced(parser.next)):  # `\int {f(x) dx}`
        last = joined(inner[-1].text, inner[-1], parser.next)
        parser.tokens[parser.position : parser.position + 1] = [*inner[:-1], last]
    while parser.next.text != " ":
        token = parser.take()
        if token.text in DIFFERENTIALS and len(braced := unbraced(parser.next)) == 1 and name_of(braced[0]):
            parser.tokens[parser.position] = joined(braced[0].text, parser.next, parser.next)  # `d{x}`
        inner_integrals += token.text == r"\int"
        if token.text in DIFFERENTIALS and name_of(parser.next) and not inner_integrals:
            return tokens[:-1] if tokens and tokens[-1].text == "*" else tokens, name_of(parser.take())
        inner_integrals -= token.text in DIFFERENTIALS and inner_integrals > 0
        above, below = unbraced(parser.next), unbraced(parser.ahead(1))
        if token.text == r"\frac" and _ends_in_differential(above) and not _ends_in_differential(below):
            numerator = replace(parser.take(), inner=above[:-2] or [Token("1")])
            return [*tokens, Token(r"\frac"), numerator, parser.take()], name_of(above[-1])
        tokens.append(token)
    raise NotUnderstood("the integral has no differential")


def _after_differential(parser: Parser, variable: str, has_integrand: bool) -> list[Token]:
    r"""The f(x) of `\int dx\, f(x)` and of `\int \frac{dx}{x} f(x)`, as physicists write."""
    start, is_after_fraction = parser.position, parser.ahead(-1).text == "{"
    if not has_integrand or is_after_fraction:
        rest = parser.term()
        if not has_integrand or variable in free_names(rest):
            return parser.tokens[start : parser.position]
    parser.position = start
    return []


def _holds_integrand(tokens: list[Token]) -> bool:
    return _ends_in_differential(tokens) and not any(token.text == r"\over" for token in tokens)


def _ends_in_differential(tokens: list[Token]) -> bool:
    return len(tokens) > 1 and tokens[-2].text in DIFFERENTIALS and bool(name_of(tokens[-1]))


def _limit(parser: Parser, token: Token) -> Node:
    scripts = _scripts(parser)
    if scripts.above is not None:
        raise NotUnderstood("the limit has a superscript")
    below, side = without_side(scripts.below or [])
    if len(sides := split(below, r"\to")) == 2:
        variable, point = _variable(parser.read(sides[0])), parser.read(sides[1])
        return Limit(parser.signed(), variable, point, side, span=parser.since(token))
    body = parser.signed()
    if (below and parser.read(below) != Sym("n")) or free_names(body) != {"n"}:
        raise NotUnderstood("the limit does not say what tends to what")
    return Limit(body, "n", Const("oo"), span=parser.since(token))


def _called(parser: Parser, token: Token) -> Node:
    """`sum(f, k, 1, n)`, `sum(f, (k, 1, n))`, `sum(f, k=1..n)`, and the like."""
    kind = token.text.split()[1]
    first, *rest = split(parser.take().inner or [], ",")
    node = parser.read(first)
    if rest and all(len(run) == 1 and run[0].text == "(" for run in rest):
        ranges = [parser.read_list(run[0].inner or []) for run in rest]
    else:
        ranges = [tuple(parser.read(item) for run in rest for item in split(run, "=", "..", r"\dots"))]
    NESTING.check(parser.depth + len(ranges))
    for arguments in ranges:
        node = _bind(kind, node, arguments)
    node = replace(node, span=parser.since(token))
    # The brackets of the call leave no doubt where its body ends.
    if isinstance(node, Product) and isinstance(node.body, Mul):
        node = replace(node, body=Group(node.body, span=node.body.span))
    return Group(node, span=node.span) if isinstance(node, Sum) and parser.next.text in SIGNS else node


def _bind(kind: str, body: Node, arguments: tuple[Node, ...]) -> Node:
    if not arguments:
        raise NotUnderstood(f"{kind} needs a variable")
    variable, bounds = _variable(arguments[0]), arguments[1:]
    if kind == "diff" and len(bounds) < 2:
        order = bounds[0] if bounds else Num(1)
        return Derivative(body, variable, Num(2) if order == arguments[0] else order)
    if kind == "limit" and len(bounds) == 1:
        return Limit(body, variable, bounds[0])
    if kind in ("diff", "limit") or len(bounds) not in (0, 2):
        raise NotUnderstood(f"{kind} does not take these arguments")
    lower, upper = bounds or (None, None)
    if kind == "integral":
        return Integral(body, variable, lower, upper)
    return (Sum if kind == "sum" else Product)(body, variable, lower, upper)


READERS: dict[str, Callable[[Parser, Token], Node]] = {
    r"\sum": _iterated,
    r"\prod": _iterated,
    r"\int": _integral,
    r"\lim": _limit,
    **{r"\call " + kind: _called for kind in ("sum", "product", "integral", "diff", "limit")},
}
