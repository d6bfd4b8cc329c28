"""The settings that mean something only in an editor."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from closedform.workspace.settings import BadSetting

_CHOICES: dict[str, tuple[object, ...]] = {
    "hints": (True, False),
    "check": ("onType", "onSave"),
    "typeset": (True, False),
    "theme": ("light", "dark"),
    "status": (True, False),
}


@dataclass(frozen=True)
class Preferences:
    hints: bool = True
    check: str = "onType"
    typeset: bool = False  # hovers as images
    theme: str = "light"  # of what is typeset
    status: bool = False  # the notification `closedform/status`, in the place of progress reports

    def updated(self, values: Mapping[str, Any]) -> Preferences:
        given = {name: values[name] for name in _CHOICES if values.get(name) is not None}
        for name, value in given.items():
            if value not in _CHOICES[name]:
                choices = " or ".join(map(json.dumps, _CHOICES[name]))
                raise BadSetting(f"'{name}' must be {choices}, not {value!r}")
        return replace(self, **given)
