r"""A call of an author's macro in running text: its arguments, its effects, and the formula that it opens."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from closedform.core.limits import FILE_SIZE, NESTING
from closedform.core.tree import Span
from closedform.reader.markup.definitions import DEFINER, read_group
from closedform.reader.markup.stream import MATH_ENVIRONMENTS
from closedform.reader.markup.table import MacroTable
from closedform.reader.syntax.conditionals import COMMAND, FALSE, TRUE
from closedform.reader.syntax.macros import LENGTH_ASSIGNMENT, Macro

_SPACE = re.compile(r"(?:[ \t]|%[^\n]*|\n(?![ \t]*\n))*+")
_COMMAND = re.compile(COMMAND)
_EFFECT = re.compile(rf"{DEFINER}|\\(?:input|include|subfile|(?:sub)?import|usepackage|RequirePackage)\b")
_LAYOUT = (
    r"(?:\s|%[^\n]*|\\(?:(?:begin|end)\{(?:aligned|split|gathered|subequations|center)\}"
    r"|(?:label|tag\*?|vspace\*?)\s*\{[^{}]*\}"
    r"|(?:displaystyle|nonumber|notag|small|noindent|xspace|ignorespaces[a-z]*)\b))*+"
)
_OPENS = re.compile(
    rf"{_LAYOUT}(?:\\begin\s*\{{(?P<name>[^{{}}]+)\}}|(?P<sign>\\[\[(]|\$\$?)){_LAYOUT}"
    rf"(?:\{{?#(?P<number>[1-9])\}}?(?P<rest>.*))?",
    re.DOTALL,
)
_CLOSES = re.compile(rf"{_LAYOUT}[.,]?(?:\\end\s*\{{[^{{}}]+\}}|\\[\])]|\$\$?){_LAYOUT}")


class MacroArgument(NamedTuple):
    text: str
    span: Span | None  # with its braces; None if it is left out


class Wrapping(NamedTuple):
    """A macro opens a formula with `delimiter`, or puts it around the `argument` with this index."""

    delimiter: str
    argument: int | None


def read_arguments(macro: Macro, text: str, position: int) -> tuple[list[MacroArgument], int] | None:
    """The arguments of a call and its end, or None if the text ends inside one."""
    arguments: list[MacroArgument] = []
    for kind, opener, closer, default in macro.parameters:
        space = _SPACE.match(text, position)
        start = space.end() if space else position
        is_opened = text.startswith(opener, start)
        if kind == "flag":
            arguments.append(MacroArgument(TRUE if is_opened else FALSE, None))
            position = start + len(opener) if is_opened else position
        elif kind == "mandatory" or (is_opened and opener == "{"):
            found, position = read_group(text, start, FILE_SIZE.most)
            if not found and not text.endswith("}", start, position):
                return None
            arguments.append(MacroArgument(found, Span(start, position)))
        elif is_opened:
            if (end := text.find(closer, start + len(opener))) < 0:
                return None
            position = end + len(closer)
            arguments.append(MacroArgument(text[start + len(opener) : end], Span(start, position)))
        else:
            arguments.append(MacroArgument(default, None))
    return arguments, position


def substituted(body: str, arguments: list[MacroArgument]) -> str:
    """The body with the arguments put in, and `##1` as the `#1` of the macros that it defines."""

    def put_in(found: re.Match[str]) -> str:
        if found[2] == "#" or int(found[2]) > len(arguments):
            return (found[1] or "") + "#" + found[2].strip("#")
        return (f"{found[1]} " if found[1] else "") + arguments[int(found[2]) - 1].text

    return re.sub(r"(\\[A-Za-z@]+)?#([#1-9])", put_in, body)


def has_effects(macro: Macro, macros: MacroTable) -> bool:
    """Whether the macro, or one that it calls, defines a macro or includes a file."""
    pending, seen = [macro], set[str]()
    while pending and len(seen) < 4 * NESTING.most:
        macro = pending.pop()
        names = _commands_in(macro.body)
        if names is None:
            return True
        pending += (found for name in names if name not in seen and (found := macros.get(name)))
        seen.update(names)
    return False


@lru_cache(maxsize=4096)
def _commands_in(body: str) -> tuple[str, ...] | None:
    return None if _EFFECT.search(body) else tuple(dict.fromkeys(_COMMAND.findall(body)))


@lru_cache(maxsize=4096)
def wrapping(macro: Macro) -> Wrapping | None:
    r"""How a macro such as `\be` or `\eq{…}` stands for the delimiters of a formula."""
    opened = _OPENS.fullmatch(LENGTH_ASSIGNMENT.sub("", macro.body))
    if not opened or (opened["name"] and not MATH_ENVIRONMENTS.fullmatch(opened["name"])):
        return None
    delimiter = opened["name"] or opened["sign"]
    if not opened["number"]:
        return Wrapping(delimiter, None)
    is_whole = closes_formula(opened["rest"]) and int(opened["number"]) <= macro.arity
    return Wrapping(delimiter, int(opened["number"]) - 1) if is_whole else None


def closes_formula(body: str) -> bool:
    return _CLOSES.fullmatch(body) is not None
