r"""Reads the commands that define macros: `\newcommand`, `\def`, `\let` and their kin."""

from __future__ import annotations

import re

from closedform.core.limits import MACRO_SIZE, NESTING
from closedform.reader.markup.outline import Assignment
from closedform.reader.syntax.macros import UNKNOWN, Macro

DEFINER = (
    r"\\(?:(?:new|renew|provide)command|DeclareRobustCommand|DeclareMathOperator|DeclarePairedDelimiter"
    r"|(?:New|Renew|Provide|Declare)DocumentCommand|(?:re)?newenvironment|[gex]?def|let)(?![A-Za-z])\*?"
)
_NAME = re.compile(r"\s*(?:\{\s*(\\(?:[A-Za-z@]+|.))\s*\}|(\\(?:[A-Za-z@]+|.)))")
_OPTION = re.compile(r"\s*\[((?:[^\[\]{}]|\{[^{}]*\}){0,200})\]")
_PARAMETERS = re.compile(r"[^{}\n]{0,80}")
_ITEM = re.compile(r"(?:\s|%[^\n]*)*+(\\[A-Za-z@]+|\\.|.)", re.DOTALL)
_BRACE = re.compile(r"\\.|%[^\n]*|[{}]", re.DOTALL)
_LONGEST_GROUP = MACRO_SIZE.most  # so that a missing brace costs little


def read_group(text: str, position: int) -> tuple[str, int]:
    """The contents of the braced group, or the token, at `position`, and where it ends."""
    item = _ITEM.match(text, position)
    if item is None:
        return "", position
    if item[1] != "{":
        return item[1], item.end()
    depth = 1
    for brace in _BRACE.finditer(text, item.end(), item.end() + _LONGEST_GROUP):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if depth == 0:
            return text[item.end() : brace.start()], brace.end()
        if depth > NESTING.most:
            break
    return "", item.end()


def read_definition(command: str, text: str, position: int) -> tuple[Assignment | None, int]:
    """What the definition that follows `command` defines, and where it ends."""
    command = command.strip("\\*")
    if command.endswith("environment"):
        name, position = read_group(text, position)
        options, position = _options(text, position)
        opening, position = read_group(text, position)
        macro = UNKNOWN if options else Macro(opening)
        return Assignment(environment_key(name), macro), read_group(text, position)[1]
    match = _NAME.match(text, position)
    if match is None:
        return None, position
    macro, end = _read_macro(command, text, match.end())
    is_optional = command.lower().startswith("provide")
    return Assignment(match[1] or match[2], macro, is_optional, command == "let"), end


def environment_key(name: str) -> str:
    """The name under which the opening of an author's environment is kept among the macros."""
    return "environment " + name


def _options(text: str, position: int) -> tuple[list[str], int]:
    found: list[str] = []
    while len(found) < 2 and (option := _OPTION.match(text, position)):
        found.append(option[1])
        position = option.end()
    return found, position


def _read_macro(command: str, text: str, position: int) -> tuple[Macro, int]:
    if command == "let":
        meaning, end = read_group(text, position)
        if meaning == "=":
            meaning, end = read_group(text, end)
        return Macro(meaning, final=True), end
    if command.endswith("def"):
        pattern = _PARAMETERS.match(text, position)
        assert pattern
        parameters = pattern[0].strip()
        body, end = read_group(text, pattern.end())
        return Macro(body, len(parameters) // 2) if re.fullmatch(r"(#\d)*", parameters) else UNKNOWN, end
    options, position = _options(text, position)
    first, end = read_group(text, position)
    if command == "DeclareMathOperator":
        return Macro(rf"\operatorname{{{first}}}"), end
    if command == "DeclarePairedDelimiter":
        second, end = read_group(text, end)
        return Macro(rf"\left{first} #2\right{second}", 2, "", starred=True), end
    if command.endswith("DocumentCommand"):
        body, end = read_group(text, end)
        return Macro(body, first.count("m")) if re.fullmatch(r"[m\s]*", first) else UNKNOWN, end
    if options and not re.fullmatch(r"\s*[0-9]\s*", options[0]):
        return UNKNOWN, end
    return Macro(first, int(options[0]) if options else 0, options[1] if len(options) > 1 else None), end
