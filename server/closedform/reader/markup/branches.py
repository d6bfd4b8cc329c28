r"""Follows `\if … \else … \fi` through running text. Of an undecided one, both branches are read."""

from __future__ import annotations

import re

from closedform.core.limits import NESTING
from closedform.reader.markup.table import CONDITIONALS, MacroTable
from closedform.reader.syntax.conditionals import is_conditional, outcome_of

_TAKEN, _OTHERWISE, _UNDECIDED = "TE?"
_SKIPPED = re.compile(r"\\newif\s*\\[A-Za-z@]+|(\\[A-Za-z@]+)(\s*\{)?|\\.|%[^\n]*")
_BRACE = re.compile(r"\s*\{")
_CLOSER = re.compile(r"\\fi\b|\}")
_PARAGRAPH_END = re.compile(r"(?=\n[ \t]*\n)|\Z")
_MOST_FAILURES = 8  # each reads all the rest of the text
_SOON = 200  # characters


class Branches:
    def __init__(self, text: str, macros: MacroTable) -> None:
        self._text = text
        self._macros = macros
        self._failures = 0

    @property
    def is_unfinished(self) -> bool:
        return self._failures > 0

    def after(self, command: str, start: int) -> int | None:
        """Where the text goes on after the command at `start`, if that is a part of a conditional."""
        end = start + len(command)
        if command in (r"\else", r"\fi", r"\repeat"):
            opened = self._macros.state(CONDITIONALS)
            if command == r"\else" and not opened.endswith(_TAKEN):
                return end
            self._macros.set_state(CONDITIONALS, opened[:-1])
            return self._skip(end) if command == r"\else" else end
        if not is_conditional(command, self._macros, _BRACE.match(self._text, end) is not None):
            return None
        outcome, tested = outcome_of(command, self._text, end, self._macros)
        if outcome is None:
            self._open(_UNDECIDED)
            return end
        if outcome == self._text.endswith(r"\unless", 0, start):
            return self._skip(tested)
        self._open(_TAKEN)
        return tested

    def closes_soon(self, position: int) -> bool:
        return _CLOSER.search(self._text, position, position + _SOON) is not None

    def paragraph_end(self, position: int) -> int:
        found = _PARAGRAPH_END.search(self._text, position)
        return found.end() if found else position

    def _open(self, kind: str) -> None:
        self._macros.set_state(CONDITIONALS, (self._macros.state(CONDITIONALS) + kind)[-NESTING.most :])

    def _skip(self, position: int) -> int:
        """The end of a branch that is not taken. One that is never closed hides only its first paragraph."""
        depth = 0
        for found in _SKIPPED.finditer(self._text, position) if self._failures < _MOST_FAILURES else ():
            name = found[1] or ""
            if depth == 0 and name in (r"\else", r"\fi"):
                if name == r"\else":
                    self._open(_OTHERWISE)
                return found.end(1)
            depth += is_conditional(name, self._macros, bool(found[2])) - (name == r"\fi")
        self._failures += 1
        return self.paragraph_end(position)
