r"""The macros in force while a text is scanned, and a record of what the scan needed and changed.

Besides commands, the table holds the rest of TeX's state under names without a backslash, such as the open
conditionals. So all of it passes from one section or file to the next in the same way.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from closedform.core.limits import NESTING
from closedform.core.tree import Span
from closedform.reader.syntax.macros import UNKNOWN, Macro

CONDITIONALS = "open conditionals"  # a character for each: `?` if its outcome is not known
_NEAR = 8  # groups

Lookup = Callable[[tuple[int, str]], Macro | None]
"""Gives a name's meaning at the start of the text, or after so many of its inclusions."""


@dataclass(frozen=True, slots=True)
class Inclusion:
    span: Span
    name: str
    suffix: str  # that the name may leave out
    folder: str | None = None  # in which the file, and those that it includes, are sought
    has_text: bool = True  # a package or a module gives only macros
    only: frozenset[tuple[str, str]] | None = None  # the macros that are taken, with their new names


@dataclass(slots=True)
class Leg:
    """The text up to an inclusion: the meanings that its scan depends on, and those that it leaves."""

    asked: dict[str, Macro | None] = field(default_factory=dict)
    changes: dict[str, Macro | None] = field(default_factory=dict)
    inclusion: Inclusion | None = None

    def fits(self, macros: dict[str, Macro]) -> bool:
        return list(map(macros.get, self.asked)) == list(self.asked.values())

    def apply(self, macros: dict[str, Macro]) -> None:
        for name, macro in self.changes.items():
            if macro:
                macros[name] = macro
            else:
                macros.pop(name, None)


class _Group(NamedTuple):
    name: str
    is_doubtful: bool  # it is an argument, which its command may or may not carry out
    hidden: dict[str, Macro | None]  # what its definitions replace


class MacroTable(Mapping[str, Macro]):
    """`lookup` can answer for the first `known` legs. Later inclusions are taken to change nothing."""

    def __init__(self, lookup: Lookup, known: int = 1) -> None:
        self.legs = [Leg()]
        self._lookup = lookup
        self._known = known
        self._carried: dict[str, Macro | None] = {}  # the changes since the last known leg began
        self._groups: list[_Group] = []

    def get(self, name: str) -> Macro | None:  # type: ignore[override]
        leg = self.legs[-1]
        if name in leg.changes:
            return leg.changes[name]
        if name not in leg.asked:
            index = min(len(self.legs), self._known) - 1
            leg.asked[name] = self._carried[name] if name in self._carried else self._lookup((index, name))
        return leg.asked[name]

    def __getitem__(self, name: str) -> Macro:
        if macro := self.get(name):
            return macro
        raise KeyError(name)

    def __contains__(self, name: object) -> bool:
        return self.get(str(name)) is not None

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[str]:
        raise TypeError("the macros in force can only be asked for by name")

    def __len__(self) -> int:
        raise TypeError("the macros in force can only be asked for by name")

    def state(self, key: str) -> str:
        macro = self.get(key)
        return macro.body if macro else ""

    def set_state(self, key: str, value: str) -> None:
        self.legs[-1].changes[key] = Macro(value) if value else None

    @property
    def is_in_doubt(self) -> bool:
        """Whether TeX may skip the present place."""
        return "?" in self.state(CONDITIONALS) or any(group.is_doubtful for group in self._groups[-_NEAR:])

    @property
    def has_local_macros(self) -> bool:
        return any(group.hidden for group in self._groups)

    def assign(self, name: str, macro: Macro | None, is_global: bool = False, renews: bool = False) -> None:
        r"""`renews` says that the name has a meaning already, if only one of LaTeX's own."""
        is_doubtful = self.is_in_doubt if is_global else "?" in self.state(CONDITIONALS)
        if is_doubtful or (self._groups and not is_global):
            old = self.get(name) or (Macro(name, final=True) if renews else None)
            if self._groups and not is_global:
                self._groups[-1].hidden.setdefault(name, old)
            macro = _either(old, macro) if is_doubtful else macro
        for group in self._groups[-NESTING.most :] if is_global else ():
            group.hidden.pop(name, None)
        self.legs[-1].changes[name] = macro

    def doubt(self, name: str) -> None:
        """The name may get any value, beyond the groups that are open."""
        self.assign(name, UNKNOWN, is_global=True)

    def include(self, inclusion: Inclusion) -> None:
        self.legs[-1].inclusion = inclusion
        if len(self.legs) >= self._known:
            self._carried |= self.legs[-1].changes
        self.legs.append(Leg())

    def open_group(self, name: str, is_doubtful: bool = False) -> None:
        self._groups.append(_Group(name, is_doubtful, {}))

    def is_within(self, names: re.Pattern[str]) -> bool:
        return any(names.fullmatch(group.name) for group in self._groups[-2 * _NEAR :])

    def close_group(self, name: str) -> None:
        """Forget the macros that were defined in the group, and in those that it leaves open."""
        near = [group.name for group in self._groups[: -_NEAR - 1 : -1]]
        for _ in range(near.index(name) + 1 if name in near else 0):
            group = self._groups.pop()
            for each, old in group.hidden.items():
                new = self.get(each)
                self.legs[-1].changes[each] = old
                if group.is_doubtful:
                    self.assign(each, _either(old, new))


def _either(old: Macro | None, new: Macro | None) -> Macro | None:
    """The meaning after an assignment that may be skipped. A text that uses a macro has defined it."""
    if old and new:
        return old if replace(old, is_certain=True) == replace(new, is_certain=True) else UNKNOWN
    only = old or new
    return only and replace(only, is_certain=False)
