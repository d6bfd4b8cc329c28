"""Formulas in the notation of the document that they go into."""

from __future__ import annotations

from collections.abc import Sequence

from closedform.core.tree import Node
from closedform.reader.source import Language
from closedform.render.latex import LatexPrinter
from closedform.render.notation import NotationPrinter, letters
from closedform.render.typst import TypstPrinter


def printer_for(language: Language) -> type[NotationPrinter]:
    return TypstPrinter if language is Language.TYPST else LatexPrinter


def source_text(node: Node, language: Language) -> str:
    return printer_for(language)(letters(node)).text(node)


def range_text(conditions: Sequence[Node], language: Language) -> str:
    """Conditions as they follow an equation."""
    written = ", ".join(map(printer_for(language)().condition, conditions))
    gap = "quad" if language is Language.TYPST else r"\quad"
    return f" {gap} ({written})" if conditions else ""
