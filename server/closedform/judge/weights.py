"""The judge's tables. `signals.toml` says what each signal means, and `weights.toml` what it weighs.

`make weights` writes the second from real documents. A name such as `slip+evaluation` stands for both
signals at once, and `numbers+!close` for the first without the second.
"""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

BASE = "base"  # Every link that fails has this signal.


@dataclass(frozen=True)
class WeightTable:
    """A score of at least `warning` gives a warning, and one of at least `hint` a hint."""

    weights: Mapping[str, float]
    warning: float
    hint: float


class SignalMeaning(NamedTuple):
    words: str
    direction: int  # It speaks for a mistake if 1, against one if -1, and the fit is free to say if 0.


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / name).read_text(encoding="utf-8"))


@cache
def table() -> WeightTable:
    found = _load("weights.toml")
    return WeightTable(found["weights"], found["bars"]["warning"], found["bars"]["hint"])


@cache
def meanings() -> dict[str, SignalMeaning]:
    found = _load("signals.toml")
    sections = (("for", 1), ("against", -1), ("either", 0))
    return {name: SignalMeaning(words, sign) for key, sign in sections for name, words in found[key].items()}


def words_for(name: str) -> str:
    return meanings()[name].words if name in meanings() else name.replace("_", " ")


@cache
def combinations() -> tuple[tuple[str, frozenset[str], frozenset[str]], ...]:
    """The combined signals, each with the names that it needs and those that it rules out."""
    split = ((name, name.split("+")) for name in meanings() if "+" in name)
    return tuple(
        (name, frozenset(p for p in parts if p[0] != "!"), frozenset(p[1:] for p in parts if p[0] == "!"))
        for name, parts in split
    )
