"""The page of details: every fact, the proof and the plot, as HTML that loads and runs nothing."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator, Sequence
from hashlib import sha256
from html import escape

from closedform.analysis.facts import Message, Plot, ProofStep, Result
from closedform.core.task import Task
from closedform.core.tree import Node
from closedform.judge.ruling import Ruling
from closedform.render.rulings import decision, signed
from closedform.render.typeset import boxes
from closedform.render.typeset.boxes import Box, Untypesettable
from closedform.render.typeset.chart import chart
from closedform.render.typeset.palette import PALETTES, SANS, Palette
from closedform.render.unicode import message_text, unicode
from closedform.render.view import Row, verdict_of, view

_HEADLINE, _BODY = 21, 16
_ROOM = 260  # a wider formula is set in pieces, which the browser may put on several lines
_CHART = (420, 220)
_STYLE = """
body {{ font: 14px/1.7 {sans}; color: {p.ink}; max-width: 52em; margin: 0 auto; padding: 8px 24px 40px; }}
section + section {{ border-top: 1px solid {p.rule}; margin-top: 28px; }}
h1 {{ font-size: 18px; font-weight: 600; margin: 20px 0 6px; overflow-x: auto; }}
h2 {{ font-size: 14px; font-weight: 600; margin: 24px 0 4px; }}
dl {{ display: grid; grid-template-columns: max-content minmax(0, 1fr); align-items: baseline; gap: 0 20px; }}
dt, .status {{ color: {p.muted}; font-size: 13px; }}
dd {{ margin: 0; padding: 5px 0; overflow-x: auto; white-space: pre-wrap; }}
p {{ margin: 6px 0; }}
svg[role] {{ fill: currentColor; overflow: visible; }}
code {{ overflow-wrap: anywhere; }}
.display {{ text-align: center; overflow-x: auto; padding: 6px 0; }}
.chart {{ max-width: 100%; margin-top: 12px; }}
.glyphs {{ position: absolute; }}
"""


def page(subjects: Sequence[tuple[Task, Sequence[Result], bool, Ruling | None]], theme: str) -> str:
    """Each subject is a task, its results, whether more are coming, and the ruling if its sides differ."""
    palette = PALETTES[theme]
    writer = _PageWriter(palette)
    body = "".join(f"<section>{''.join(writer.section(*subject))}</section>" for subject in subjects)
    style = _STYLE.format(p=palette, sans=SANS) + "".join(writer.rules)
    digest = b64encode(sha256(style.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'sha256-{digest}'; base-uri 'none'; form-action 'none'"
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<title>closedform</title><style>{style}</style></head><body>"
        f'<svg class="glyphs" width="0" height="0">{"".join(writer.glyphs.values())}</svg>'
        f"{body}</body></html>"
    )


class _PageWriter:
    """Gathers the glyphs and style rules of what it writes: the policy forbids style attributes."""

    def __init__(self, palette: Palette) -> None:
        self.glyphs: dict[str, str] = {}
        self.rules: dict[str, str] = {}  # the class that each rule defines
        self._palette = palette

    def section(
        self, task: Task, results: Sequence[Result], pending: bool, ruling: Ruling | None
    ) -> Iterator[str]:
        shown = view(task, results, pending, whole=True)
        colour = self._class(f"color: {self._palette.of_verdict(shown.headline)}")
        yield f'<h1 class="{colour}">{self._message(shown.headline, _HEADLINE)}</h1>'
        if shown.status:
            yield f'<p class="status">{self._message(shown.status, _BODY - 1)}</p>'
        yield from (f"<p>{self._message(note)}</p>" for note in shown.notes)
        yield f"<dl>{''.join(map(self._row, filter(None, (*shown.rows, shown.reading))))}</dl>"
        if (verdict := verdict_of(results)) and verdict.proof:
            yield "<h2>Proof</h2>"
            yield from map(self._step, verdict.proof)
        if ruling:
            rows = (Row(signed(signal.weight), (signal.words,)) for signal in ruling.weighed)
            yield f"<h2>What was weighed</h2><p>{escape(decision(ruling))}</p>"
            yield f"<dl>{''.join(map(self._row, rows))}</dl>"
        for plot in results:
            if isinstance(plot, Plot):
                size = 'width="{0}" viewBox="0 0 {0} {1}"'.format(*_CHART)
                yield f'<svg class="chart" {size}>{chart(plot, self._palette, *_CHART)}</svg>'

    def _row(self, row: Row) -> str:
        return f"<dt>{escape(row.label)}</dt><dd>{self._message(row.content)}</dd>"

    def _step(self, step: ProofStep) -> str:
        display = f'<p class="display">{self._message((step.display,))}</p>' if step.display else ""
        return f"<p>{self._message(step.words)}</p>{display}"

    def _message(self, message: Message, size: float = _BODY) -> str:
        return "".join(
            escape(message_text((part,))) if isinstance(part, str) else self._formula(part, size)
            for part in message
        )

    def _formula(self, node: Node, size: float) -> str:
        text = escape(unicode(node))
        try:
            pieces = "".join(map(self._picture, boxes.formula(node, size, _ROOM)))
        except Untypesettable:
            return f"<code>{text}</code>"
        return f'<span role="img" aria-label="{text}">{pieces}</span>'

    def _picture(self, box: Box) -> str:
        self.glyphs.update(box.glyphs)
        ascent, descent = round(box.ascent) + 2, round(box.descent) + 2
        width, height = f"{box.width:.1f}", ascent + descent
        return (
            f'<svg role="none" class="{self._class(f"vertical-align: {-descent}px")}" width="{width}" '
            f'height="{height}" viewBox="0 {-ascent} {width} {height}">{box.body}</svg>'
        )

    def _class(self, declaration: str) -> str:
        name = "c" + sha256(declaration.encode()).hexdigest()[:6]
        return self.rules.setdefault(f".{name} {{ {declaration}; }}\n", name)
