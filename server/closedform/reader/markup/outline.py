"""What a text means to the rest of its project: the macros that it defines and the files that it includes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from closedform.reader.markup.scan import skim
from closedform.reader.markup.table import Inclusion, Leg, MacroTable
from closedform.reader.source import Language
from closedform.reader.syntax.macros import Macro

_MOST_KEPT = 8  # skims, since a file may be included several times, or by several roots


class Outline:
    r"""Keeps the legs of the latest skims, which serve while the macros that they asked for are the same.

    For example, a text with `\ifdraft` is skimmed anew when that switch is set, and for no other macro.
    """

    def __init__(self, text: str, language: Language, legs: Sequence[Leg] = ()) -> None:
        self._text = text
        self._language = language
        self._kept = [legs] if legs else []

    def walk(self, macros: dict[str, Macro], starts: list[dict[str, Macro]]) -> Iterator[Inclusion]:
        """Carry out the assignments in `macros`. At each inclusion the caller adds those of the other file.

        `starts` receives the macros in force at the start of each leg.
        """
        fitting = self._kept
        while True:
            index = len(starts)
            starts.append(dict(macros))
            fitting = [legs for legs in fitting if legs[index].fits(macros)]
            if not fitting:
                table = MacroTable(lambda asked: starts[asked[0]].get(asked[1]), len(starts))
                fitting = [skim(self._text, self._language, table).macros.legs]
                self._kept = [*fitting, *self._kept[: _MOST_KEPT - 1]]
            legs = fitting[0]
            legs[index].apply(macros)
            if (inclusion := legs[index].inclusion) is None:
                return
            yield inclusion


@lru_cache(maxsize=1024)
def outline(text: str, language: Language) -> Outline:
    return Outline(text, language)
