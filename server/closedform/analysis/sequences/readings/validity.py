"""Whether the definition defines anything."""

from __future__ import annotations

from collections.abc import Iterator

from closedform.analysis.facts import Result
from closedform.analysis.sequences.model import Model


def findings(model: Model) -> Iterator[Result]:
    yield from model.findings
