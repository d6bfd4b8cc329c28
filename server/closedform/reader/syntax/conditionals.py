r"""Decides TeX's conditionals where the source tells their outcome, as for `\ifdraft` after `\newif`.

An outcome of None says that only running TeX would tell.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from closedform.reader.syntax.macros import Macro

TRUE, FALSE, NO_VALUE = r"\BooleanTrue", r"\BooleanFalse", r"\NoValue"
COMMAND = r"\\(?:[A-Za-z@]+|.)"
CHOICES = {
    **{
        f"\\If{test}{branches}": (1, branches)
        for test in ("Boolean", "NoValue", "Value", "Blank")
        for branches in ("TF", "T", "F")
    },
    **{
        "\\" + name: (1, "TF")
        for name in ("ifthenelse", "iftoggle", "ifbool", "ifstrempty", "ifblank", "@ifundefined")
    },
    r"\ifstrequal": (2, "TF"),
    r"\nottoggle": (1, "FT"),
}
"""Commands that take their branches as arguments: how many tests come first, and which branches."""

_PRIMITIVE = re.compile(
    r"\\if(?:|x|true|false|num|dim|odd|case|cat|defined|csname|[hvm]mode|inner|void|[hv]box|eof)"
)
_WITH_ARGUMENTS = re.compile(
    r"\\if(?:f$|thenelse|def|cs|undef|str|blank|num|dim|bool|toggle|inlist|empty|mtarg|equal)"
)
_OPERAND = r"(?:\\csname\s*([A-Za-z@]+)\s*\\endcsname\s*|(\\[A-Za-z@]+)\s*|(\\.|#\d|[^\\]))"
_ONE, _TWO = re.compile(rf"\s*{_OPERAND}"), re.compile(rf"\s*{_OPERAND}{_OPERAND}")
_IS_EMPTY = re.compile(r"\s*\\relax\s*\\detokenize\s*\{([^{}#]*)\}\s*\\relax")
_NUMBER = r"\s*(-?[0-9]{1,9}|\\[A-Za-z@]+)\s*"
_COMPARISON = re.compile(rf"{_NUMBER}([<=>]){_NUMBER}")
_RELATIONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_TEST = re.compile(r"\\(boolean|isempty|equal)\s*\{([^{}]*)\}\s*(?:\{([^{}]*)\})?")
_NOTHING = (r"\undefined", r"\@undefined", r"\relax")
_SWITCH = {r"\iftrue": True, r"\iffalse": False}


def toggle_key(name: str) -> str:
    """The name under which one of etoolbox's toggles is kept among the macros."""
    return "toggle " + name.strip()


def is_conditional(name: str, macros: Mapping[str, Macro], before_brace: bool = False) -> bool:
    r"""Whether a `\fi` belongs to the command. An unknown `\if…` before a brace is taken for a macro."""
    if not name.startswith(r"\if"):
        return False
    if macro := macros.get(name):
        return macro.final
    return bool(_PRIMITIVE.fullmatch(name)) or not (before_brace or _WITH_ARGUMENTS.match(name))


def outcome_of(name: str, text: str, position: int, macros: Mapping[str, Macro]) -> tuple[bool | None, int]:
    """The outcome of the conditional whose test stands at `position`, and where that test ends."""
    if name == r"\ifnum" and (found := _COMPARISON.match(text, position)):
        return _compared(found, macros), found.end()
    if name == r"\ifdefined" and (found := _ONE.match(text, position)):
        return _is_defined(_operands(found)[0], macros), found.end()
    if name == r"\if" and (found := _IS_EMPTY.match(text, position)):
        return not found[1], found.end()
    if name in (r"\if", r"\ifx") and (found := _TWO.match(text, position)):
        same = _same_meaning if name == r"\ifx" else _same_character
        return same(*_operands(found), macros), found.end()
    return _switch(name, macros), position


def choice_of(name: str, tests: Sequence[str], macros: Mapping[str, Macro]) -> bool | None:
    """The outcome of one of the `CHOICES`."""
    test = tests[0].strip()
    if any("#" in each for each in tests):
        return None
    if name.startswith(r"\IfBoolean"):
        return {TRUE: True, FALSE: False}.get(test)
    if name.startswith((r"\IfNoValue", r"\IfValue")):
        return (test == NO_VALUE) == name.startswith(r"\IfNoValue")
    if name.endswith("toggle"):
        return _switch(toggle_key(test), macros)
    if name == r"\ifbool":
        return _switch(r"\if" + test, macros)
    if name == r"\@ifundefined":
        return False if _is_defined("\\" + test, macros) else None
    if name == r"\ifthenelse":
        return _ifthen(test, macros)
    return test == (tests[1].strip() if name == r"\ifstrequal" else "")


def _ifthen(test: str, macros: Mapping[str, Macro]) -> bool | None:
    if found := _COMPARISON.fullmatch(test):
        return _compared(found, macros)
    if not (found := _TEST.fullmatch(test)):
        return None
    if found[1] == "boolean":
        return _switch(r"\if" + found[2].strip(), macros)
    left, right = (_value((side or "").strip(), macros) for side in (found[2], found[3]))
    if "\\" in left + right:
        return False if "" in (left, right) and re.search(r"(?<![\\A-Za-z@])\w", left + right) else None
    return left == right


def _switch(name: str, macros: Mapping[str, Macro]) -> bool | None:
    macro = macros.get(name)
    return _SWITCH.get(macro.body if macro and macro.is_certain else name)


def _operands(found: re.Match[str]) -> tuple[str, str]:
    groups = found.groups()
    names = [
        "\\" + groups[i] if groups[i] else groups[i + 1] or groups[i + 2] for i in range(0, len(groups), 3)
    ]
    return names[0], names[-1]


def _known(name: str, macros: Mapping[str, Macro]) -> Macro | None:
    macro = macros.get(name) if name.startswith("\\") else None
    return macro if macro and macro.is_certain and not macro.final else None


def _value(text: str, macros: Mapping[str, Macro]) -> str:
    macro = _known(text, macros)
    return macro.body.strip() if macro and not macro.arity else text


def _is_defined(name: str, macros: Mapping[str, Macro]) -> bool | None:
    """Never False, since a package that is not read may define anything."""
    return True if _known(name, macros) else None


def _compared(found: re.Match[str], macros: Mapping[str, Macro]) -> bool | None:
    left, right = _value(found[1], macros), _value(found[3], macros)
    are_numbers = all(re.fullmatch("-?[0-9]{1,9}", side) for side in (left, right))
    return bool(_RELATIONS[found[2]](int(left), int(right))) if are_numbers else None


def _same_character(left: str, right: str, macros: Mapping[str, Macro]) -> bool | None:
    left, right = _value(left, macros), _value(right, macros)
    return left == right if len(left) == len(right) == 1 else None


def _same_meaning(left: str, right: str, macros: Mapping[str, Macro]) -> bool | None:
    if "#" in (left[0], right[0]):
        return None
    if left == right or len(left) == 1 or len(right) == 1:
        return left == right
    first, second = _known(left, macros), _known(right, macros)
    if first and second:
        return first == second
    known, other = (first, right) if first else (second, left)
    if known and other in (r"\empty", r"\@empty"):
        return not known.body
    return False if known and other in _NOTHING else None
