"""What a user can set, in an editor or on the command line."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from closedform.core.task import Options
from closedform.core.tree import Node

_RANGES = {"order": (1, 200), "terms": (1, 1000), "deadline": (0.1, 86_400)}


class BadSetting(ValueError):
    """The message names the setting and what it takes."""


@dataclass(frozen=True)
class Settings:
    order: int = Options().order  # of an expansion
    terms: int = Options().terms  # of a sequence
    deadline: float = 20.0  # seconds for one stage of the work on one formula
    strict: bool = False  # whether a hint with a counterexample is a warning
    far_term: int | None = None  # the command line's alone: this term in the place of the first ones
    point: Node | None = None  # the command line's alone: of expansions

    @property
    def options(self) -> Options:
        return Options(point=self.point, order=self.order, terms=self.terms, far_term=self.far_term)

    def updated(self, values: Mapping[str, object]) -> Settings:
        """With those of `values` that are settings. Other keys may be meant for an editor's plugin."""
        strict = self.strict if values.get("strict") is None else values["strict"]
        if not isinstance(strict, bool):
            raise BadSetting(f"'strict' must be true or false, not {strict!r}")
        settings = replace(self, strict=strict)
        for name, (least, most) in _RANGES.items():
            value = values.get(name)
            if value is None:
                continue
            whole = isinstance(least, int)
            numeric = isinstance(value, int if whole else int | float) and not isinstance(value, bool)
            if not (numeric and least <= value <= most):  # type: ignore[operator]
                kind = "a whole number" if whole else "a number"
                raise BadSetting(f"'{name}' must be {kind} from {least} to {most}, not {value!r}")
            settings = replace(settings, **{name: value})  # type: ignore[arg-type]
        return settings
