"""A hover as one picture, so that its formulas share their glyphs and stand on common baselines."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import lru_cache
from xml.sax.saxutils import escape

from closedform.analysis.facts import Message, Plot
from closedform.render.abridging import abridged_message
from closedform.render.typeset import boxes
from closedform.render.typeset.boxes import Box, Untypesettable
from closedform.render.typeset.chart import chart
from closedform.render.typeset.palette import PALETTES, SANS, Palette
from closedform.render.unicode import message_text
from closedform.render.view import Row, View

MOST_CHARACTERS = 95_000  # VS Code cuts a hover off at 100,000
_WIDTH = 640
_CHART_WIDTH, _CHART_HEIGHTS = 200, (132, 170)
_GUTTER = 18
_SMALLEST_SCALE = 0.6
_SQUEEZE = 1.15  # a formula that is so much too wide is shrunk, and not broken
_HEADLINE, _BODY = 17, 14


@lru_cache(maxsize=128)
def card(view: View, plot: Plot | None, theme: str, budget: int = MOST_CHARACTERS) -> str | None:
    """A Markdown image of at most `budget` characters, or None if the view needs plain text."""
    try:
        picture = _picture(view, plot, PALETTES[theme])
    except Untypesettable:
        return None
    words = message_text(abridged_message((*view.headline, " ", *view.status))).strip()[:300]
    description = re.sub(r"[!-/:-@\[-`{-~]", lambda mark: f"&#{ord(mark.group())};", words)
    image = f"![{description}](data:image/svg+xml;base64,{b64encode(picture.encode()).decode()})"
    return image if len(image) <= budget else None


class _Canvas:
    """Lines, set from the top down."""

    def __init__(self) -> None:
        self.width = 0.0
        self.height = 0.0
        self._elements: list[str] = []
        self._glyphs: dict[str, str] = {}

    def add(self, element: str, right: float = 0) -> None:
        self._elements.append(element)
        self.width = max(self.width, right)

    def paragraph(self, runs: Sequence[tuple[Box, str]], left: float, right: float) -> float:
        """Set boxes in their colours, and return the first baseline."""
        baselines = []
        for line in _lines(runs, right - left):
            scale = min(1, (right - left) / max(sum(box.width for box, _ in line), 1))
            if scale < _SMALLEST_SCALE:
                raise Untypesettable("a formula is too wide")
            baseline = self.height + scale * max(11, *(box.ascent for box, _ in line))
            self._line(line, left, baseline, scale)
            self.height = baseline + scale * max(4, *(box.descent for box, _ in line)) + 4
            baselines.append(baseline)
        return baselines[0] if baselines else self.height

    def _line(self, line: Sequence[tuple[Box, str]], x: float, baseline: float, scale: float) -> None:
        for box, colour in line:
            if box.body:
                place = f"translate({x:.1f} {baseline:.1f})" + (f" scale({scale:.2f})" if scale < 1 else "")
                self.add(f'<g transform="{place}" color="{colour}">{box.body}</g>', x + box.width * scale)
                self._glyphs.update(box.glyphs)
            x += box.width * scale

    def svg(self) -> str:
        size = f'width="{self.width + 2:.0f}" height="{self.height:.0f}"'
        content = "".join((*self._glyphs.values(), *self._elements))
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} fill="currentColor">{content}</svg>'


def _picture(view: View, plot: Plot | None, palette: Palette) -> str:
    canvas = _Canvas()
    canvas.height = 5
    _headline(canvas, view, palette)
    headline_width, top, canvas.width = canvas.width, canvas.height, 0
    right = _WIDTH - (_CHART_WIDTH + _GUTTER if plot else 0)
    readings = (view.reading,) if view.reading else ()
    indent = 14 + 6.4 * max((len(row.label) for row in (*view.rows, *readings)), default=0)
    for row in view.rows:
        _row(canvas, row, palette.ink, palette, indent, right)
    for note in view.notes:
        canvas.paragraph(_runs(note, _BODY, palette.ink, right), 0, right)
        canvas.height += 2
    for row in readings:
        _row(canvas, row, palette.muted, palette, indent, right)
    if plot is not None:
        left = max(canvas.width + _GUTTER, headline_width - _CHART_WIDTH)
        if headline_width + _GUTTER <= left:
            top = 4
        height = round(min(max(canvas.height - top, _CHART_HEIGHTS[0]), _CHART_HEIGHTS[1]))
        drawing = chart(plot, palette, _CHART_WIDTH, height)
        canvas.add(f'<g transform="translate({left:.0f} {top:.0f})">{drawing}</g>', left + _CHART_WIDTH)
        canvas.height = max(canvas.height, top + height)
    canvas.width = max(canvas.width, headline_width)
    return canvas.svg()


def _headline(canvas: _Canvas, view: View, palette: Palette) -> None:
    words = message_text(view.headline) if all(isinstance(part, str) for part in view.headline) else ""
    if 0 < len(words) <= 60:
        style = f'font-family="{SANS}" font-size="13" font-weight="600"'
        colour = palette.of_verdict(view.headline)
        canvas.add(f'<text y="18" {style} fill="{colour}">{escape(words)}</text>', 8 * len(words))
        canvas.height = 25
        runs = _runs(view.status, _BODY, palette.muted, _WIDTH)
    else:
        runs = _runs(view.headline, _HEADLINE, palette.ink, _WIDTH)
        runs += [(_space(16), ""), *_runs(view.status, _BODY, palette.muted, _WIDTH)]
    canvas.paragraph(runs, 0, _WIDTH)
    canvas.height += 5


def _row(canvas: _Canvas, row: Row, colour: str, palette: Palette, indent: float, right: float) -> None:
    baseline = canvas.paragraph(_runs(row.content, _BODY, colour, right - indent), indent, right)
    style = f'font-family="{SANS}" font-size="11" fill="{palette.muted}"'
    canvas.add(f'<text y="{baseline:.1f}" {style}>{escape(row.label)}</text>')
    canvas.height += 2


def _runs(message: Message, size: float, colour: str, room: float) -> list[tuple[Box, str]]:
    found: list[Box] = []
    for part in abridged_message(message):
        if not isinstance(part, str):
            found += boxes.formula(part, size, room * _SQUEEZE)
            continue
        for token in re.findall(r" +|[^ ]+", message_text((part,))):
            found.append(_space(len(token) * size / 4) if token[0] == " " else boxes.word(token, size))
    return [(box, colour) for box in found]


def _space(width: float) -> Box:
    return Box(width, 0, 0, "", {})


def _lines(runs: Sequence[tuple[Box, str]], room: float) -> Iterator[list[tuple[Box, str]]]:
    """Filled greedily. No line starts with a space, or with a box as narrow as a comma."""
    line: list[tuple[Box, str]] = []
    for box, colour in runs:
        if line and box.body and box.width > 6 and sum(b.width for b, _ in line) + box.width > room:
            # Two spaces mark a clause, such as "where ...", that is better kept together.
            clauses = (
                i for i, (b, _) in enumerate(line) if i >= len(line) - 3 and not b.body and b.width > 6
            )
            cut = next(clauses, len(line))
            yield line[:cut]
            line = line[cut + 1 :]
        if line or box.body:
            line.append((box, colour))
    if line:
        yield line
