r"""Writes the author's own notation back, with arguments in the holes of its name: `\mathbb{E}[X_{#1}]`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from closedform.core.letters import ACCENTS
from closedform.core.templates import HOLE, MARKS
from closedform.core.tree import Dots, Node
from closedform.reader.syntax.nesting import nest
from closedform.reader.syntax.tokens import Token, tokenize, unbraced
from closedform.render.printer import Level

if TYPE_CHECKING:
    from closedform.render.notation import NotationPrinter

_STACKS = {r"\binom": "binomial", r"\brack": "stirling1", r"\brace": "stirling2"}
_FENCES = {"(": "round", "[": "Iverson", r"\{": "set", r"\langle": "angle"}
_RELATIONS = {"=": "=", "<": "<", ">": ">", r"\le": "<=", r"\ge": ">="}


def filled(printer: NotationPrinter, name: str, args: Sequence[Node]) -> str:
    """A polynomial that is read as a sequence has lost its variable. Any other empty hole shows dots."""
    name = name.removesuffix(f"(#{len(args) + 1})") if args else name
    if name.startswith("|") and name.endswith("|"):
        return printer.fenced("Abs", filled(printer, name[1:-1], args))
    return _written(printer, nest(tokenize(name)), args)


def _argument(token: Token, args: Sequence[Node]) -> Node:
    place = int(unbraced(token)[0].text[1]) - 1
    return args[place] if place < len(args) else Dots()


def _written(printer: NotationPrinter, tokens: list[Token], args: Sequence[Node]) -> str:
    pending, text = tokens[::-1], ""
    while pending:
        base, scripts = _base(printer, pending, args), {}
        while len(pending) > 1 and pending[-1].text in ("_", "^"):
            sign = pending.pop().text
            scripts[sign] = _written(printer.small, unbraced(pending.pop()), args)
        needs_space = text[-1:].isalnum() and base[:1].isalnum()
        text += " " * needs_space + printer.scripted(base, scripts.get("_", ""), scripts.get("^", ""))
    return text


def _base(printer: NotationPrinter, pending: list[Token], args: Sequence[Node]) -> str:
    token = pending.pop()
    text = token.text
    if HOLE.fullmatch(text):
        is_base = bool(pending) and pending[-1].text == "^"
        return printer.operand(_argument(token, args), Level.ATOM if is_base else Level.RELATION).text
    if text in _STACKS:
        return printer.call(_STACKS[text], tuple(_argument(pending.pop(), args) for _ in range(2))).text
    if text == r"\mathrm":
        return printer.letter("".join(part.text.lstrip('"') for part in unbraced(pending.pop())))
    if text[1:] in ACCENTS:
        return printer.accented(text[1:], _written(printer, unbraced(pending.pop()), args))
    if text in _FENCES:
        return printer.fenced(_FENCES[text], _written(printer, token.inner or [], args))
    if text in _RELATIONS:
        return printer.spaced(_RELATIONS[text])
    if text in MARKS:
        return printer.mark(text)
    return text if text == "," else printer.letter(text.lstrip("\\"))
