"""Remembers parsed formulas, because a keystroke changes one of them and only moves the others."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache

from closedform.core.tree import Node
from closedform.reader.notes import moved
from closedform.reader.source import Language
from closedform.reader.syntax.macros import Macro
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.typst import macro_key

_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)")
_HELPER = re.compile(r"(?<=#)[\w-]+|[^\W\d_][^\W_]*")
_LONGEST_KEPT = 2_000  # characters: every version of a formula being typed is kept for a while

_Used = tuple[tuple[str, Macro], ...]


def parse_cached(
    text: str, offset: int, macros: Mapping[str, Macro], language: Language = Language.LATEX
) -> tuple[Node, ...]:
    """The same as `parse`."""
    if len(text) > _LONGEST_KEPT:
        return parse(text, language, offset=offset, macros=macros)
    used = _helpers_used if language is Language.TYPST else _macros_used
    return _placed(text, language, used(text, macros) if macros else (), offset)


def _macros_used(text: str, macros: Mapping[str, Macro]) -> _Used:
    used: dict[str, Macro] = {}
    texts = [text] if "\\" in text else []
    while texts:
        for name in _COMMAND.findall(texts.pop()):
            if name in macros and name not in used:
                macro = used[name] = macros[name]
                texts.append(f"{macro.body} {macro.default}")
    return tuple(used.items())


def _helpers_used(text: str, macros: Mapping[str, Macro]) -> _Used:
    keys = dict.fromkeys(map(macro_key, _HELPER.findall(text)))
    return tuple((key, macros[key]) for key in keys if key in macros)


@lru_cache(maxsize=8_192)
def _placed(text: str, language: Language, macros: _Used, offset: int) -> tuple[Node, ...]:
    return tuple([moved(part, offset) for part in _parsed(text, language, macros)])


@lru_cache(maxsize=16_384)
def _parsed(text: str, language: Language, macros: _Used) -> tuple[Node, ...]:
    return parse(text, language, macros=dict(macros))
