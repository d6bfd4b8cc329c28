"""`closedform:` comments, by which the author settles what is checked and how it is read.

A comment is one instruction (`ignore`, `off`, `on`, `claim`, `function f`, `variable c`, `assume n >= 2`),
or settings for the definition that follows (`at=1 order=12`). What stands after ` -- ` is a remark.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches

from closedform.core.task import Options
from closedform.core.tree import (
    Call,
    Const,
    Div,
    Group,
    Juxtaposed,
    Listing,
    Mul,
    Neg,
    Node,
    Num,
    NumberSet,
    Pow,
    Ref,
    Relation,
    Span,
    Sym,
    Text,
    Unreadable,
    children,
    map_children,
    walk,
    with_children,
)
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.declared import NOTATION, BadDeclaration, declaration
from closedform.reader.model import Problem
from closedform.reader.source import Block, Directive, Formula, Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve

_SETTING = re.compile(r"(\w+)\s*=\s*((?:[\s,;]*+(?!\b\w+\s*=)(?:\w+|.))*+)|[^\s,;]+", re.DOTALL)
_SWITCHES = ("ignore", "off", "on")
_INSTRUCTIONS = (*_SWITCHES, "claim", "function", "variable", "assume", NOTATION)
_INSTRUCTION = re.compile(rf"({'|'.join(_INSTRUCTIONS)})(?![\w-])[\s=:]*(.*)", re.DOTALL)
_REMARK = re.compile(r"\s--(?!\S)")
_LARGEST_ORDER = 200


class _BadComment(ValueError):
    pass


def instruction(directive: Directive) -> tuple[str, str]:
    """The instruction and its argument, or "" and the settings."""
    text = _REMARK.split(directive.text, maxsplit=1)[0].strip()
    found = _INSTRUCTION.match(text)
    return (found[1], found[2]) if found else ("", text)


def point_of(text: str) -> Node | None:
    """The point of expansion that the text names, if it names one."""
    parts = parse(text, Language.PLAIN)
    if len(parts) != 1 or any(isinstance(n, Unreadable | Text | Relation | Listing) for n in walk(parts[0])):
        return None
    return resolve(parts[0], Names(frozenset(), frozenset(), frozenset()))


def _at(options: Options, value: str) -> Options:
    if (point := point_of(value)) is None:
        raise _BadComment(f"`at` takes a point such as 1, pi/2 or oo, not `{value}`")
    return replace(options, point=point)


def _order(options: Options, value: str) -> Options:
    if not (re.fullmatch(r"[0-9]{1,4}", value) and 1 <= int(value) <= _LARGEST_ORDER):
        raise _BadComment(f"`order` takes a whole number from 1 to {_LARGEST_ORDER}, not `{value}`")
    return replace(options, order=int(value))


_SETTERS: dict[str, Callable[[Options, str], Options]] = {"at": _at, "order": _order}


def _letters(word: str, argument: str) -> frozenset[str]:
    parts = [part for name in re.findall(r"[^\s,]+", argument) for part in parse(name, Language.PLAIN)]
    if not parts or not all(isinstance(part, Sym) for part in parts):
        raise _BadComment(f"`{word}` takes letters such as `c` or `f, alpha`, not `{argument}`")
    return frozenset(part.name for part in parts if isinstance(part, Sym))


def _conditions(argument: str) -> tuple[Node, ...]:
    parts = [part for part in parse(argument, Language.PLAIN) if part != Text("and")]
    is_legible = not any(isinstance(node, Unreadable | Text) for part in parts for node in walk(part))
    if not (parts and is_legible and all(isinstance(part, Relation | Call) for part in parts)):
        raise _BadComment(f"`assume` takes conditions such as `n >= 2` or `n even`, not `{argument}`")
    return tuple(map(_unplaced, parts))


def _unplaced(node: Node) -> Node:
    return replace(map_children(node, _unplaced), span=None)


def _apply(options: Options, directive: Directive) -> tuple[Options, list[str]]:
    word, settings = instruction(directive)
    mistakes: list[str] = []
    for setting in _SETTING.finditer("" if word else settings):
        key = setting[1] or setting[0]
        if key not in _SETTERS:
            return options, [*mistakes, _unknown(key)]
        try:
            options = _SETTERS[key](options, setting[2] or "")
        except _BadComment as error:
            mistakes.append(str(error))
    return options, mistakes


def _unknown(key: str) -> str:
    known = (*_INSTRUCTIONS, *_SETTERS)
    if key in _INSTRUCTIONS:
        return f"`{key}` needs a comment of its own"
    if near := get_close_matches(key.lower(), known, 1):
        return f"unknown word `{key}`; did you mean `{near[0]}`?"
    return f"unknown word `{key}`; the words are {', '.join(known)}"


def _mistakes(directive: Directive) -> list[str]:
    word, argument = instruction(directive)
    try:
        if word in ("function", "variable"):
            _letters(word, argument)
        elif word == "assume":
            _conditions(argument)
        elif word == NOTATION:
            declaration(argument)
        elif word and argument:
            raise _BadComment(f"`{word}` takes nothing; put `--` before a remark")
        elif not word and not argument:
            raise _BadComment(f"the comment is empty; the words are {', '.join((*_INSTRUCTIONS, *_SETTERS))}")
    except (_BadComment, BadDeclaration) as error:
        return [str(error)]
    return _apply(Options(), directive)[1]


def options_under(directives: Iterable[Directive], options: Options) -> Options:
    for directive in directives:
        options = _apply(options, directive)[0]
    return options


def problems_in(directives: Iterable[Directive]) -> Iterator[Problem]:
    for directive in directives:
        yield from (Problem(directive.span, "bad-directive", mistake) for mistake in _mistakes(directive))


def with_settled_readings(blocks: Sequence[Block], context: SectionContext) -> list[Block]:
    """Assumptions join the next formula as its range. A letter is settled for all later formulas.

    `claim` and the settings move down to the next formula that they can apply to, past `$n$` or `$x > 0$`.
    """
    result: list[Block] = []
    waiting: list[Directive] = list(context.earlier("waiting comments") or ())
    assumed: tuple[Node, ...] = context.earlier("assumed") or ()
    is_function: dict[str, bool] = dict(context.earlier("is function") or ())
    for block in blocks:
        if isinstance(block, Directive) and not _mistakes(block):
            word, argument = instruction(block)
            if word in ("claim", ""):
                waiting.append(block)
                continue
            if word == "assume":
                assumed += _conditions(argument)
            elif word in ("function", "variable"):
                is_function |= dict.fromkeys(_letters(word, argument), word == "function")
        elif isinstance(block, Formula) and (assumed or is_function):
            ranges = assumed if any(isinstance(part, Relation) for part in block.parts) else ()
            block = replace(block, parts=(*(_settled(part, is_function) for part in block.parts), *ranges))
            assumed = () if ranges else assumed
        if isinstance(block, Formula) and waiting:
            result += (directive for directive in waiting if _applies(directive, block))
            waiting = [directive for directive in waiting if not _applies(directive, block)]
        result.append(block)
    context.leave("waiting comments", tuple(replace(d, span=Span(0, 0)) for d in waiting))
    context.leave("assumed", assumed)
    context.leave("is function", tuple(is_function.items()))
    return result


def _applies(directive: Directive, formula: Formula) -> bool:
    """Whether the formula holds more than names, ranges and values of single letters."""
    is_claim = instruction(directive)[0] == "claim"
    for part in formula.parts:
        if isinstance(part, Relation):
            is_range = all(_is_plain(side) for side in part.sides)
            if not is_range and (is_claim or {"=", ":="} & set(part.operators)):
                return True
            if is_claim and formula.display:
                return True
        elif not is_claim and not isinstance(part, Text) and not _is_plain(part) and not _is_name(part):
            return True
    return False


def _is_plain(node: Node) -> bool:
    """A letter, a list of letters, or a short constant such as `pi/2`."""
    if isinstance(node, Listing):
        return all(isinstance(item, Sym) for item in node.items)
    is_small = all(isinstance(n, Num | Const | Neg | Div | NumberSet) or n == Sym("pi") for n in walk(node))
    return isinstance(node, Sym) or is_small


def _is_name(node: Node) -> bool:
    """`f(x)` or `a_n`, mentioned before its formula."""
    return isinstance(node, Ref | Juxtaposed) and all(isinstance(arg, Sym) for arg in node.args)


def _settled(node: Node, is_function: dict[str, bool]) -> Node:
    """Read each `c(...)` of a settled letter as a call or as a product."""
    if isinstance(node, Juxtaposed) and isinstance(node.head, Sym) and is_function.get(node.head.name):
        return Ref(node.head.name, tuple(_settled(arg, is_function) for arg in node.args), span=node.span)
    node = map_children(node, lambda child: _settled(child, is_function))
    return _as_product(node, is_function)


def _as_product(node: Node, is_function: dict[str, bool]) -> Node:
    """A power or a factorial after `c(...)` belongs to the brackets alone."""
    if isinstance(node, Juxtaposed) and isinstance(node.head, Sym) and len(node.args) == 1:
        if is_function.get(node.head.name) is False:
            span = Span(node.head.span.end, node.span.end) if node.head.span and node.span else None
            return Mul((node.head, Group(node.args[0], span=span)), span=node.span)
    elif isinstance(node, Pow) or (isinstance(node, Call) and node.name in ("factorial", "factorial2")):
        operand, *others = children(node)
        head = operand.factors[0] if isinstance(operand, Mul) and len(operand.factors) == 2 else None
        is_bare = operand.span and node.span and operand.span.start == node.span.start
        if isinstance(head, Sym) and is_function.get(head.name) is False and is_bare:
            last = replace(with_children(node, (children(operand)[1], *others)), span=None)
            return Mul((head, last), span=node.span)
    return node
