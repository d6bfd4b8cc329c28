r"""Known functions: `\sin^2 x`, `\log_2 n`, `\operatorname{erf}(x)`, `binomial(n, k)`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from closedform.core.conventions import ANGLES, LG, RISING
from closedform.core.functions import FUNCTIONS
from closedform.core.tree import Call, Const, Group, Listing, Mul, Neg, Node, Num, Pow, Ref, ungrouped
from closedform.reader.syntax.derivatives import differentiated
from closedform.reader.syntax.names import name_of
from closedform.reader.syntax.tokens import SPACED, NotUnderstood, Token, is_number, split, unbraced
from closedform.reader.syntax.vocabulary import FUNCTION_COMMANDS, FUNCTION_NAMES, SUBSCRIPTED, TRIGONOMETRIC

if TYPE_CHECKING:
    from closedform.reader.syntax.expressions import Parser

_BIG_OPERATORS = frozenset((r"\sum", r"\prod", r"\int", r"\lim", r"\binom", r"\frac"))
_VARIABLES = frozenset(("x", "z", "t", "n", "k", r"\theta"))
_TIMES = (["t"], ["x"], ["s"], ["0"])  # at which an angle is taken


def function_name(token: Token) -> str:
    if token.text.startswith(r"\operatorname "):
        written = token.text.split()[1]
        return FUNCTION_NAMES.get(written, written)
    return FUNCTION_COMMANDS.get(token.text, "")


def starts_operator(token: Token) -> bool:
    return token.text in _BIG_OPERATORS or bool(function_name(token))


def read_call(parser: Parser, token: Token) -> Node:
    name = function_name(token)
    scripts: dict[str, Node] = {}
    while parser.next.text in ("^", "_") and parser.next.text not in scripts:
        kind = parser.take().text
        scripts[kind] = parser.read(parser.script())
    exponent, subscript = scripts.get("^"), scripts.get("_")
    primes = 0
    while parser.next.text in ("'", "''") and name in FUNCTIONS:
        primes += len(parser.take().text)
    if exponent == Neg(Num(1)) and name in TRIGONOMETRIC:
        name, exponent = "a" + name, None
    elif isinstance(exponent, Neg | Group):
        raise NotUnderstood(f"the superscript of {name} may not be a power")
    convention = {"lg": LG, "rf": RISING}.get(name, "")
    outside, parser.in_angle = parser.in_angle, name in ANGLES
    name, arguments = _with_subscript(name, _arguments(parser, name), subscript)
    parser.in_angle = outside
    span = None if exponent else parser.since(token)
    if name not in FUNCTIONS:
        call: Node = Ref(name, arguments, span=span)
    elif len(arguments) in FUNCTIONS[name].arity:
        call = Call(name, arguments, convention, span=None if primes else span)
        if primes:
            call = differentiated(call, arguments[FUNCTIONS[name].variable], Num(primes), span)
    else:
        raise NotUnderstood(f"{name} does not take {len(arguments)} arguments")
    return Pow(call, exponent, span=parser.since(token)) if exponent else call


def _with_subscript(
    name: str, args: tuple[Node, ...], subscript: Node | None
) -> tuple[str, tuple[Node, ...]]:
    if subscript is None:
        if name == "hyper":
            args = (*(a if isinstance(a, Listing) else Listing((ungrouped(a),)) for a in args[:2]), *args[2:])
        return ("log", (*args, Num(2))) if name == "lg" else (name, args)
    if name == "log":
        return name, (*args, subscript)
    if name in SUBSCRIPTED:
        return SUBSCRIPTED[name], (subscript, *args)
    raise NotUnderstood(f"the subscript of {name} is not understood")


def _arguments(parser: Parser, name: str) -> tuple[Node, ...]:
    token = parser.next
    if token.text == "{" and len(unbraced(token)) == 1:
        token = unbraced(token)[0]
    logarithm = name in ("log", "ln", "lg") and not parser.plain
    if token.inner is not None and token.text in ("(", "[", r"\{"):
        if logarithm and parser.ahead(1).text == "!":
            return (parser.factor(),)
        parser.take()
        if logarithm and parser.next.text == "^" and not all(map(is_number, unbraced(parser.ahead(1)))):
            raise NotUnderstood("it is unclear whether the power is inside the logarithm")
        if name == "hyper":
            return tuple(_parameters(parser, run) for run in split(token.inner, ","))
        return parser.read_list(token.inner)
    if name not in FUNCTIONS and name != "lg":
        raise NotUnderstood(f"{name} is not a known function")
    if parser.next.text == "{" and parser.ahead(1).text != "^":
        return (parser.read(parser.argument()),)
    argument = _bare_argument(parser)
    if name in TRIGONOMETRIC and parser.next.text == "/" and is_number(parser.ahead(1)):
        raise NotUnderstood(f"it is unclear whether the slash is inside {name}")
    return (argument,)


def _parameters(parser: Parser, tokens: list[Token]) -> Node:
    if len(tokens) == 1 and tokens[0].text in ("(", "[") and tokens[0].inner is not None:
        return Listing(tuple(parser.read(run) for run in split(tokens[0].inner, ",") if run))
    return parser.read(tokens)


def _bare_argument(parser: Parser) -> Node:
    r"""The argument in `\sin 2\pi x`: it ends at a space, a bracket, a power or the next function."""
    first = parser.next
    factors = [_factor(parser)]
    while parser.next.gap < SPACED and not function_name(first):
        following = parser.next
        constant = all(isinstance(factor, Num | Const) for factor in factors)
        if name_of(following):
            if following.text == "e" or (parser.ahead(1).text in ("^", "_") and not constant):
                break
        elif not (constant and following.text in ("(", r"\sqrt", r"\frac")):
            break
        factors.append(_factor(parser))
    return factors[0] if len(factors) == 1 else Mul(tuple(factors), span=parser.since(first))


def _factor(parser: Parser) -> Node:
    is_called = parser.next.text == r"\theta" and [t.text for t in parser.ahead(1).inner or ()] in _TIMES
    if parser.next.text in _VARIABLES and parser.ahead(1).text == "(" and not is_called:
        return parser.read([parser.take()])
    return parser.signed_factor()
