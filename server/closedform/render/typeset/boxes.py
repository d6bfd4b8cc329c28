"""Formulas and words as outlines of glyphs, set by ziamath. Nothing of a document's text stays text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import ziamath

from closedform.core.tree import Node
from closedform.render.latex import LatexPrinter
from closedform.render.notation import letters
from closedform.render.printer import Printed

ziamath.config.precision = 2

_LONGEST = 3000  # characters of LaTeX in one formula; more takes seconds to set
_TOKEN = re.compile(r"\\(?:left|right)(?:\\[a-zA-Z]+|\\?.)|\\[a-zA-Z]+|\\.| [-+=] |, |.", re.DOTALL)
_OPENING = ("{", "(", "[", r"\left", r"\begin", r"\lvert", r"\lfloor", r"\lceil")
_CLOSING = ("}", ")", "]", r"\right", r"\end", r"\rvert", r"\rfloor", r"\rceil")
# Where ziamath's spacing is not TeX's.
_SPACING = (
    (r"(?<=[(\[ ])-(?! )", "{-}"),
    (r"(?<=[\w}!)]) (?=\\(sum|prod|int))", r"\\,"),
    (r"\\bmod", r"\\;\\mathrm{mod}\\;"),
    (r"\\sim\b", r"\\;{∼}\\;"),
    (r"(\\sqrt\{[^{}]*\}) (?=[\w\\])", r"\1\\,"),
)


class Untypesettable(Exception):
    """The caller falls back to plain text."""


@dataclass(frozen=True, slots=True)
class Box:
    """SVG elements in `currentColor`, with the origin at the left end of the baseline."""

    width: float
    ascent: float
    descent: float
    body: str
    glyphs: Mapping[str, str]  # the symbols that `body` uses, by id


class _Printer(LatexPrinter):
    """Keeps to the LaTeX that ziamath sets well."""

    def words(self, text: str) -> str:
        if not all(character.isalnum() or character in " .,;:'-()…⟨⟩" for character in text):
            raise Untypesettable("ziamath would read these words as markup")
        return super().words(text)

    def special(self, name: str, args: tuple[Node, ...]) -> Printed | None:
        if name in ("stirling1", "stirling2"):
            command = r"\brack" if name == "stirling1" else r"\brace"
            return Printed(f"{{{self.text(args[0])} {command} {self.text(args[1])}}}")
        return super().special(name, args)


def formula(node: Node, size: float, room: float) -> list[Box]:
    """One box, or, if that is wider than `room`, pieces between which a line may break."""
    source = _Printer(letters(node)).condition(node)
    if len(source) > _LONGEST:
        raise Untypesettable("the formula is too long")
    whole = _latex(source, size)
    return [whole] if whole.width <= room else [_latex(piece, size) for piece in _pieces(source)]


@lru_cache(maxsize=1024)
def word(text: str, size: float) -> Box:
    return _box(ziamath.Math, f"<math><mtext>{escape(text)}</mtext></math>", size)


@lru_cache(maxsize=1024)
def _latex(source: str, size: float) -> Box:
    for pattern, spaced in _SPACING:
        source = re.sub(pattern, spaced, source)
    return _box(ziamath.Latex, source, size)


def _pieces(source: str) -> Iterator[str]:
    """Cut outside all brackets: after a comma or before a sign, as a printer would."""
    depth, piece = 0, ""
    for token in _TOKEN.findall(source):
        depth += token.startswith(_OPENING) - token.startswith(_CLOSING)
        if depth == 0 and token == ", ":
            yield piece + r"{,}\:"
            piece = ""
        elif depth == 0 and len(token) == 3 and token[0] == " ":
            yield piece
            piece = rf"\:{{{token[1]}}}\:"
        else:
            piece += token
    yield piece


def _box(kind: Any, source: str, size: float) -> Box:
    try:
        picture: ElementTree.Element = kind(source, size=size).svgxml()
    except Exception as error:  # ziamath has no exception of its own, and raises what it runs into
        raise Untypesettable(source) from error
    left, top, width, height = map(float, picture.attrib["viewBox"].split())
    glyphs = {part.attrib["id"]: _markup(part) for part in picture if part.tag == "symbol"}
    if any(name.endswith("_0") for name in glyphs):
        raise Untypesettable("the font lacks a character")
    body = "".join(_markup(part) for part in picture if part.tag != "symbol")
    return Box(left + width, -top, top + height, body, glyphs)


def _markup(element: ElementTree.Element) -> str:
    """Shortened, since a hover has room for few bytes."""
    for part in element.iter():
        if part.get("fill", "none") != "none":
            del part.attrib["fill"]
        if "stroke" in part.attrib:
            part.set("stroke", "currentColor")
        if outline := part.get("d"):
            part.set("d", re.sub(r" ?([A-Z]) ?| (?=-)", r"\1", outline))
    return ElementTree.tostring(element, "unicode").replace("STIXTwoMathRegular_", "g").replace(" />", "/>")
