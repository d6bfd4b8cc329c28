"""The author's macros: their definitions, and their expansion with source positions kept."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from closedform.core.limits import FORMULA_SIZE, MACRO_EXPANSIONS
from closedform.reader.syntax.tokens import Token, is_number, split_digit, tokenize


@dataclass(frozen=True, slots=True)
class Macro:
    body: str
    arity: int = 0
    default: str | None = None  # of the first argument, which is then optional
    starred: bool = False  # a star may follow the name, and changes nothing
    final: bool = False  # the body is a built-in command, whatever that name is redefined as


UNKNOWN = Macro(r"\unknown", final=True)
"""Stands for a macro that is defined in a way that is not followed here."""


@lru_cache(maxsize=4096)
def _texts(body: str) -> tuple[tuple[str, int], ...]:
    return tuple((token.text, token.gap) for token in tokenize(body))


def expand(tokens: list[Token], macros: Mapping[str, Macro]) -> list[Token]:
    """Expand until no macro is left. Macros are listed by their names with the backslash."""
    done: list[Token] = []
    pending = tokens[::-1]
    calls, written = 0, len(tokens)
    while pending:
        token = pending.pop()
        macro = macros.get(token.text) if token.text[0] == "\\" else None
        if macro is None:
            done.append(token)
            continue
        calls += 1
        MACRO_EXPANSIONS.check(calls)
        expansion = _call(token, macro, pending, calls)
        if macro.final:
            done += expansion
        else:
            pending += reversed(expansion)
        written += len(expansion)  # and not what is left: an argument may be handed on without end
        FORMULA_SIZE.check(written)
    return done


def _call(name: Token, macro: Macro, pending: list[Token], serial: int) -> list[Token]:
    arguments, last = _take_arguments(name, macro, pending)
    body = _texts(macro.body)
    expansion: list[Token] = []
    uses = Counter(text for text, _ in body) if arguments else {}
    for text, gap in body:
        if not re.fullmatch("#[1-9]", text) or int(text[1]) > len(arguments):
            expansion.append(Token(text, gap=gap))
            continue
        argument = arguments[int(text[1]) - 1]
        # An edit to an argument that is used twice would change two nodes.
        if uses[text] > 1:
            expansion += [Token(token.text, gap=token.gap) for token in argument]
        else:
            expansion += [_in_argument(token, 10 * serial + int(text[1])) for token in argument]
        if argument:
            expansion[-len(argument)].gap = gap
        FORMULA_SIZE.check(len(expansion))
    if expansion:
        head, tail = expansion[0], expansion[-1]
        head.start, head.starts, head.gap = name.start, head.starts + name.starts, name.gap
        tail.end, tail.ends = last.end, tail.ends + last.ends
    return expansion


def _in_argument(token: Token, key: int) -> Token:
    starts = (*token.starts, (key, token.start)) if token.start >= 0 else token.starts
    ends = (*token.ends, (key, token.end)) if token.end >= 0 else token.ends
    return replace(token, start=-1, end=-1, starts=starts, ends=ends)


def _take_arguments(last: Token, macro: Macro, pending: list[Token]) -> tuple[list[list[Token]], Token]:
    """The arguments, and the last token of the call."""
    arguments: list[list[Token]] = []
    if macro.starred and pending and pending[-1].text == "*":
        last = pending.pop()
    if macro.default is not None:
        if pending and pending[-1].text == "[":
            *argument, last = _take_until("]", pending)
            arguments.append(argument[1:])
        else:
            arguments.append([Token(text, gap=gap) for text, gap in _texts(macro.default)])
    while len(arguments) < macro.arity and pending:
        if pending[-1].text == "{":
            *argument, last = _take_until("}", pending)
            arguments.append(argument[1:])
            continue
        last = pending.pop()
        if is_number(last) and len(last.text) > 1:
            last, rest = split_digit(last)
            pending.append(rest)
        arguments.append([last])
    return arguments, last


def _take_until(closer: str, pending: list[Token]) -> list[Token]:
    taken = []
    depth = 0
    while pending:
        taken.append(pending.pop())
        text = taken[-1].text
        depth += (text == "{") - (text == "}")
        if text == closer and depth <= 0:
            break
    return taken
