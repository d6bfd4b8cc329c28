r"""Notation that the author declares once, in a comment or in `closedform.toml`.

A declaration is one of `\Cat is a sequence`, `L is Laguerre`, `log is base 2` and `A, B do not commute`.
It is applied to each formula as that is parsed, so it goes before all that the text would suggest.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache, partial

from closedform.core.functions import FUNCTIONS
from closedform.core.functions.record import Function
from closedform.core.functions.shapes import SHAPES
from closedform.core.tree import (
    Call,
    Group,
    Mul,
    Node,
    Num,
    Pow,
    Ref,
    Sym,
    Unreadable,
    map_children,
    walk,
)
from closedform.reader.meaning.lettered import LetteredTerm, with_terms_read
from closedform.reader.source import Language
from closedform.reader.syntax.macros import Macro
from closedform.reader.syntax.parse import parse

NOTATION = "notation"  # Under this name the declarations in force, one a line, are kept among the macros.

_BASE = re.compile(r"\\?log is (?:to )?(?:the )?base (e|[2-9]|[1-9][0-9]{1,3})")
_MEANS = re.compile(r"(\S+) is (?:an? |the )?([\w' -]{1,60})")
_NOT_COMMUTING = re.compile(r"(.+) do not commute")
_MACRO = re.compile(r"\\([A-Za-z]+)((?:\{[^{}]*\}){0,9})")
_CALLED = re.compile(r"(\\[A-Za-z]+)((?:\{[^{}]*\})+|(?=[_(]))")
_FORMS = r"`\Cat is a sequence`, `L is Laguerre`, `log is base 2` or `A, B do not commute`"


class BadDeclaration(ValueError):
    """The message says what a declaration should look like."""


@dataclass(frozen=True)
class DeclaredName:
    """A letter or a macro that stands for one of the `functions`, or else for its own sequence."""

    name: str
    is_macro: bool
    arity: int | None  # of the macro, if the declaration shows its arguments
    functions: tuple[Function, ...]


@dataclass(frozen=True)
class DeclaredBase:
    base: int | None  # None is e


Declared = DeclaredName | DeclaredBase | frozenset[str]
"""A set holds letters that do not commute."""


@lru_cache(maxsize=1024)
def declaration(text: str) -> Declared:
    """Raises `BadDeclaration`."""
    text = " ".join(text.replace("$", "").split())
    if found := _BASE.fullmatch(text):
        return DeclaredBase(None if found[1] == "e" else int(found[1]))
    if found := _NOT_COMMUTING.fullmatch(text):
        names = [_letter(name) for name in re.split(r",? and |, ?", found[1])]
        if len(names) > 1 and all(names):
            return frozenset(names)
    elif (found := _MEANS.fullmatch(text)) and found[1].lstrip("\\") != "log":
        letter, macro = _letter(found[1]), _MACRO.fullmatch(found[1])
        if name := letter or (macro and macro[1]):
            functions = (
                () if found[2] in ("sequence", "function") else _functions_named(found[2].lower(), name)
            )
            arity = macro[2].count("{") if macro and macro[2] else None
            return DeclaredName(name, not letter, arity, functions)
    raise BadDeclaration(f"a declaration reads like {_FORMS}, not `{text}`")


def _letter(text: str) -> str:
    parts = parse(text, Language.PLAIN)
    return parts[0].name if len(parts) == 1 and isinstance(parts[0], Sym) else ""


def _functions_named(words: str, letter: str) -> tuple[Function, ...]:
    """Those of one family, such as Laguerre's with and without a parameter. Their arities tell them apart."""
    phrases = [words + noun for noun in ("", " polynomials", " numbers", " function")]
    named = [f for f in FUNCTIONS.values() if any(re.fullmatch(w, p) for w in f.words for p in phrases)]
    exact = FUNCTIONS.get(words.replace(" ", "_"))
    found = [exact] if exact else []
    for function in (f for f in named if not exact or f.arity != exact.arity):
        rivals = [f for f in named if f.arity == function.arity]
        usual = [
            f for f in rivals if letter in (f.letter, *(s.outline.letter for s in SHAPES.get(f.name, ())))
        ]
        if len(rivals) == 1 or usual == [function]:
            found.append(function)
    if not found:
        near = [f.name for f in named] or get_close_matches(words, FUNCTIONS, 3)
        advice = f"; did you mean {' or '.join(f'`{name}`' for name in near)}?" if near else ""
        raise BadDeclaration(f"`{words}` names no one function{advice}")
    return tuple(found)


def with_declaration(lines: str, text: str) -> str:
    """The declarations with one more. A faulty one is left out, and is reported elsewhere."""
    try:
        declaration(text)
    except BadDeclaration:
        return lines
    return "\n".join([*lines.splitlines(), " ".join(text.split())])


def declared_macros(lines: str, macros: Mapping[str, Macro]) -> dict[str, Macro]:
    r"""Each declared macro as a name with its arguments as indices: `\Cat{n}` is Cat_n."""
    found: dict[str, Macro] = {}
    for each in map(declaration, lines.splitlines()):
        if isinstance(each, DeclaredName) and each.is_macro:
            own = (macros.get("\\" + each.name) if each.arity is None else None) or Macro("", each.arity or 0)
            indices = ",".join(f"#{number + 1}" for number in range(own.arity))
            body = rf"\operatorname{{{each.name}}}" + (f"_{{{indices}}}" if indices else "")
            found["\\" + each.name] = replace(own, body=body, final=False)
    return found


def as_declared(part: Node, lines: str) -> Node:
    """A part of a formula in the declared notation. The latest declaration of a name holds."""
    declared = [declaration(line) for line in lines.splitlines()]
    used = {node.name for node in walk(part) if isinstance(node, Sym | Ref)}
    for letters in (each for each in declared if isinstance(each, frozenset)):
        if len(letters & used) > 1:
            return Unreadable(f"{' and '.join(sorted(letters & used))} do not commute", span=part.span)
    if names := {
        each.name: each for each in declared if isinstance(each, DeclaredName) and each.name in used
    }:
        part = with_terms_read(part, partial(_term, names))
    bases = [each for each in declared if isinstance(each, DeclaredBase)]
    return _with_base(part, bases[-1].base) if bases else part


def _with_base(node: Node, base: int | None) -> Node:
    node = map_children(node, lambda child: _with_base(child, base))
    if isinstance(node, Call) and node.name == "log" and len(node.args) == 1:
        return replace(node, args=(*node.args, Num(base))) if base else replace(node, name="ln")
    return node


def _term(names: Mapping[str, DeclaredName], term: LetteredTerm) -> Node | None:
    if not (declared := names.get(term.letter)) or term.primes:
        return None
    if not declared.functions:
        return None if term.lower or term.upper else Ref(term.letter, term.arguments, span=term.span)
    if call := _call(declared.functions, term):
        return replace(call, span=term.span)
    if len(term.upper) == 1 and not term.is_bracketed and (call := _call(declared.functions, term.bare)):
        return Pow(call, term.upper[0], span=term.span)
    if len(term.arguments) == 1 and (call := _call(declared.functions, replace(term, arguments=()))):
        return Mul((call, Group(term.arguments[0])), span=term.span)
    return None


def _call(functions: Iterable[Function], term: LetteredTerm) -> Call | None:
    """The function in one of its usual shapes, or else with its arguments in the order written."""
    if term.upper == (Num(2),) and not term.is_bracketed:  # This is a square more often than a parameter.
        return None
    for shape in (shape for function in functions for shape in SHAPES.get(function.name, ())):
        if shape.outline[1:] == term.outline[1:] and (call := shape.call(term.parts)):
            return call
    fitting = (function for function in functions if len(term.parts) in function.arity and not term.upper)
    return next((Call(function.name, term.parts) for function in fitting), None)


def helpful_declaration(reason: str, source: str) -> str | None:
    """The declaration that may let a formula with this source be read, if it is unread for that reason."""
    for called in _CALLED.finditer(source):
        if reason.startswith(called[1] + " is not understood"):
            return f"{called[1]}{called[2]} is a sequence"
    return None
