"""The judge's reasons for a warning, a hint or silence, as words and numbers."""

from __future__ import annotations

from closedform.judge.ruling import Outcome, Ruling
from closedform.judge.weights import table

_OUTCOMES = {Outcome.WARNING: "A warning", Outcome.HINT: "A hint", Outcome.ENTRY: "No mark"}


def decision(ruling: Ruling) -> str:
    """For example, "A hint: the text supposes it. The score is 1.2; a hint takes 0.5 and a warning 3.0." """
    bars = f"a hint takes {table().hint:.1f} and a warning {table().warning:.1f}"
    return f"{_OUTCOMES[ruling.outcome]}: {ruling.reason}. The score is {ruling.score:.1f}; {bars}."


def signed(weight: float) -> str:
    return f"{weight:+.1f}".replace("-", "−")
