"""`closedform:` comments, which set options for the definition that follows: `at=1 order=12`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from closedform.reader.model import Options, Problem
from closedform.reader.source import Directive, Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve
from closedform.reader.tree import Listing, Relation, Text, Unreadable, walk

_SETTING = re.compile(r"(\w+)\s*=\s*(.*?)[\s,;]*(?=\b\w+\s*=|$)|[^\s,;]+", re.DOTALL)
_LARGEST_ORDER = 200


class _BadSetting(ValueError):
    pass


def _at(options: Options, value: str) -> Options:
    parts = parse(value, Language.PLAIN)
    if len(parts) != 1 or any(isinstance(n, Unreadable | Text | Relation | Listing) for n in walk(parts[0])):
        raise _BadSetting(f"`at` takes a point such as 1, pi/2 or oo, not `{value}`")
    return replace(options, point=resolve(parts[0], Names(frozenset(), frozenset(), frozenset())))


def _order(options: Options, value: str) -> Options:
    if not (re.fullmatch(r"[0-9]{1,4}", value) and 1 <= int(value) <= _LARGEST_ORDER):
        raise _BadSetting(f"`order` takes a whole number from 1 to {_LARGEST_ORDER}, not `{value}`")
    return replace(options, order=int(value))


_SETTERS: dict[str, Callable[[Options, str], Options]] = {"at": _at, "order": _order}


def _apply(options: Options, directive: Directive) -> tuple[Options, list[Problem]]:
    problems = []
    for setting in _SETTING.finditer(directive.text):
        key = setting[1] or setting[0]
        try:
            if key not in _SETTERS:
                raise _BadSetting(f"unknown setting `{key}`; the settings are {', '.join(_SETTERS)}")
            options = _SETTERS[key](options, setting[2] or "")
        except _BadSetting as error:
            problems.append(Problem(directive.span, "bad-directive", str(error)))
    return options, problems


def options_under(directives: Iterable[Directive], options: Options) -> Options:
    for directive in directives:
        options = _apply(options, directive)[0]
    return options


def problems_in(directives: Iterable[Directive]) -> Iterator[Problem]:
    for directive in directives:
        yield from _apply(Options(), directive)[1]
