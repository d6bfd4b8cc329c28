"""Memoisation of pure steps that ask questions about their surroundings.

A step's result is kept with its questions and their answers, and serves again while those answers are
the same. For example, a section that asked only what `a` means is not reread when `b` is redefined.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")
Ask = Callable[[Any], Any]


class Memo(Generic[T]):
    """Keeps the results that were used since the last but one call of `age`."""

    def __init__(self) -> None:
        self._new: dict[Hashable, list[tuple[list[Hashable], list[object], T]]] = {}
        self._old = dict(self._new)

    def age(self) -> None:
        self._old, self._new = self._new, {}

    def get(self, step: Callable[..., T], *arguments: Hashable, ask: Ask | None = None) -> T:
        """The result of `step(*arguments, ask)`, or without `ask` of `step(*arguments)`."""
        used = self._new.setdefault(arguments, [])
        for results in (used, self._old.get(arguments, ())):
            for kept in results:
                if ask is None or list(map(ask, kept[0])) == kept[1]:
                    if results is not used:
                        used.append(kept)
                    return kept[2]
        trace: dict[Hashable, object] = {}

        def traced(question: Hashable) -> object:
            if ask and question not in trace:
                trace[question] = ask(question)
            return trace[question]

        result = step(*arguments, traced) if ask else step(*arguments)
        used.append((list(trace), list(trace.values()), result))
        return result
