"""What a file means to the others of its project: the macros it defines and the files it includes."""

from __future__ import annotations

import re
from dataclasses import dataclass

from closedform.core.limits import MACRO_SIZE, LimitExceeded
from closedform.core.tree import Span
from closedform.reader.syntax.macros import UNKNOWN, Macro, expand
from closedform.reader.syntax.typst import tokenize_typst


@dataclass(frozen=True, slots=True)
class Assignment:
    name: str
    macro: Macro
    is_optional: bool = False  # it gives way to an earlier definition
    is_alias: bool = False  # it takes the present meaning of the macro's body

    def apply(self, macros: dict[str, Macro]) -> None:
        if not (self.is_optional and self.name in macros):
            macros[self.name] = macros.get(self.macro.body, self.macro) if self.is_alias else self.macro


@dataclass(frozen=True, slots=True)
class Helper:
    """A Typst `let` whose value is a formula. It is kept as a LaTeX macro, with other helpers put in."""

    name: str
    parameters: tuple[str, ...]
    body: str

    def apply(self, macros: dict[str, Macro]) -> None:
        try:
            tokens = expand(tokenize_typst(self.body, 0, macros, self.parameters), macros)
            MACRO_SIZE.check(len(tokens))
        except LimitExceeded:
            macros[self.name] = UNKNOWN
            return
        body = ""
        for token in tokens:
            text = token.text.lstrip('"')
            would_merge = text[:1].isalpha() and re.search(r"\\[A-Za-z]+$", body[-20:])
            body += " " + text if token.gap or would_merge else text
        macros[self.name] = Macro(body, len(self.parameters))


@dataclass(frozen=True, slots=True)
class Inclusion:
    span: Span
    name: str
    suffix: str  # that the name may leave out
    folder: str | None = None  # in which the file, and those that it includes, are sought
    has_text: bool = True  # a package or a module gives only macros
    only: frozenset[str] | None = None  # the macros that are taken, if not all


Step = Assignment | Helper | Inclusion
