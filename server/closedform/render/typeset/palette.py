"""Colours. An image cannot inherit them from an editor's theme."""

from __future__ import annotations

from dataclasses import dataclass

from closedform.analysis.facts import Message, Status
from closedform.render.view import VERDICTS


@dataclass(frozen=True, slots=True)
class Palette:
    ink: str
    muted: str
    rule: str
    subject: str  # of a plot
    model: str
    true: str
    false: str

    def of_verdict(self, headline: Message) -> str:
        colours = {(VERDICTS[Status.PROVED],): self.true, (VERDICTS[Status.FALSE],): self.false}
        return next((colour for words, colour in colours.items() if words == headline), self.ink)


PALETTES = {
    "light": Palette("#1f2328", "#656d76", "#d0d4d9", "#0969da", "#d9730d", "#1a7f37", "#cf222e"),
    "dark": Palette("#e3e6ea", "#9da5ae", "#4a4f55", "#58a6ff", "#f0a04b", "#56d364", "#ff7b72"),
}
SANS = "system-ui,-apple-system,Segoe UI,Ubuntu,sans-serif"
