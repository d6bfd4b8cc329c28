"""Finds where Typst's code, formulas and comments end, without reading them."""

from __future__ import annotations

import re

from closedform.core.limits import NESTING

IDENTIFIER = r"[^\W\d][\w-]*"
STRING = r'"(?:[^"\\]|\\.){0,5000}+"'
_CHAIN = re.compile(
    rf"(?:{IDENTIFIER}(?:\.{IDENTIFIER})*|{STRING}|-?[0-9]*\.?[0-9]+(?:[a-z]+|%)?)?", re.DOTALL
)
_IN_CODE = re.compile(rf"{STRING}|//[^\n]*|/\*|`[^`]*`|[$()\[\]{{}}\n;]", re.DOTALL)
_IN_CONTENT = re.compile(r"\\.|(?<!:)//[^\n]*|/\*|`[^`]*`|[$\[\]]", re.DOTALL)
_IN_MATH = re.compile(r'\\.|"(?:[^"\\\n]|\\.){0,500}+"|//[^\n]*|/\*|\#[\w.-]*[(\[]|\$', re.DOTALL)
_NESTED = re.compile(r"/\*|\*/")
_LONGEST_EMBEDDED = 2_000  # characters of code inside a formula


def comment_end(text: str, start: int) -> int:
    """The end of the block comment that opens at `start`. These nest."""
    depth = 0
    for mark in _NESTED.finditer(text, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return len(text)


def closing_dollar(text: str, position: int) -> int | None:
    """The place of the dollar that closes a formula whose body starts at `position`."""
    while match := _IN_MATH.search(text, position):
        if match[0] == "$":
            return match.start()
        position = match.end()
        if match[0] == "/*":
            position = comment_end(text, match.start())
        elif match[0][0] == "#":
            limit = position + _LONGEST_EMBEDDED
            end = _balanced_end(text, position - 1, limit, is_statement=False)
            position = end if end < min(limit, len(text)) else position
    return None


def expression_end(text: str, position: int) -> int:
    """The end of the expression that a `#` puts at `position`: a name or a value, and its calls."""
    chain = _CHAIN.match(text, position)
    assert chain
    end = chain.end()
    while text[end : end + 1] in ("(", "[") or (end == position and text[end : end + 1] == "{"):
        end = _balanced_end(text, end, len(text), is_statement=False)
    return end


def statement_end(text: str, position: int) -> int:
    return _balanced_end(text, position, len(text), is_statement=True)


def _balanced_end(text: str, position: int, limit: int, is_statement: bool) -> int:
    opened: list[str] = []
    while match := (_IN_CONTENT if opened[-1:] in (["["], ["$"]) else _IN_CODE).search(text, position, limit):
        found, position = match[0], match.end()
        if found == "/*":
            position = comment_end(text, match.start())
        elif opened[-1:] == ["$"]:
            del opened[len(opened) - (found == "$") :]
        elif found in ("(", "[", "{", "$"):
            opened.append(found)
            if len(opened) > NESTING.most and limit < len(text):
                break
        elif not opened and found in (")", "]", "}", "\n", ";"):
            return match.start()
        elif found in (")", "]", "}"):
            opened.pop()
            if not opened and not is_statement:
                return position
    return min(limit, len(text))
