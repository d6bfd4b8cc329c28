"""A plot as SVG elements: two curves, light axes and a legend."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from closedform.analysis.facts import Plot
from closedform.render.typeset.palette import SANS, Palette

_LEFT, _RIGHT, _TOP, _BOTTOM = 34, 8, 20, 16
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True, slots=True)
class _Axis:
    """Maps the values from `low` to `high` onto the pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def at(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + (self.end - self.start) * max(-20, min(share, 20)), 1)

    def ticks(self, whole: bool) -> list[float]:
        rough = (self.high - self.low) / max(abs(self.end - self.start) / 34, 3.5)
        unit = 10.0 ** math.floor(math.log10(rough))
        step = max(next(unit * m for m in (1, 2, 5, 10) if unit * m >= rough), whole)
        return [k * step for k in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


def chart(plot: Plot, palette: Palette, width: float, height: float) -> str:
    values, model = (_scaled(each, plot.logarithmic) for each in (plot.values, plot.model))
    across = _Axis(plot.places[0], plot.places[-1], _LEFT, width - _RIGHT)
    up = _Axis(*_window(values, plot.discrete), height - _BOTTOM, _TOP)
    places = [across.at(place) for place in plot.places]
    if plot.discrete:
        dots = ((x, up.at(y)) for x, y in zip(places, values, strict=True) if math.isfinite(y))
        subject = "".join(f'<circle cx="{x}" cy="{y}" r="2" fill="{palette.subject}"/>' for x, y in dots)
    else:
        subject = f'<path d="{_path(places, values, up)}" stroke="{palette.subject}" stroke-width="2"/>'
    dashes = "" if plot.discrete else ' stroke-dasharray="4 3"'
    near = f'<path d="{_path(places, model, up)}" stroke="{palette.model}" stroke-width="1.4"{dashes}/>'
    inner = up.start - _TOP
    return (
        f'<g font-family="{SANS}" font-size="10" fill="{palette.muted}">'
        f"{''.join(_grid(plot, across, up, palette))}{_legend(plot, palette)}</g>"
        # An inner picture clips the curves.
        f'<svg y="{_TOP}" width="{width}" height="{inner}" viewBox="0 {_TOP} {width} {inner}" fill="none" '
        f'stroke-linejoin="round">{near + subject if plot.discrete else subject + near}</svg>'
    )


def _scaled(values: Sequence[float], logarithmic: bool) -> Sequence[float]:
    return [math.log10(abs(value)) if value else math.nan for value in values] if logarithmic else values


def _window(values: Sequence[float], discrete: bool) -> tuple[float, float]:
    """The range to show. The flanks of a pole are left out, since they would flatten all else."""
    ordered = sorted(filter(math.isfinite, values)) or [0.0]
    low, high = ordered[0], ordered[-1]
    if not discrete:
        lower, upper = ordered[len(ordered) // 6], ordered[-1 - len(ordered) // 6]
        low, high = max(low, lower - 1.5 * (upper - lower)), min(high, upper + 1.5 * (upper - lower))
    margin = max((high - low) * (0.06 if discrete else 0.2), abs(high) * 1e-6) or 1
    return low - margin, high + margin


def _path(places: Sequence[float], values: Sequence[float], up: _Axis) -> str:
    """Broken where there is no value, and across a pole."""
    steps, before = [], math.nan
    for x, value in zip(places, values, strict=True):
        if math.isfinite(value):
            jumps = min(before, value) < up.low and max(before, value) > up.high
            steps.append(f"{'L' if math.isfinite(before) and not jumps else 'M'}{x} {up.at(value)}")
        before = value
    return "".join(steps)


def _grid(plot: Plot, across: _Axis, up: _Axis, palette: Palette) -> Iterator[str]:
    for tick in up.ticks(plot.logarithmic):
        y = up.at(tick)
        label = "10" + f"{tick:.0f}".translate(_RAISED) if plot.logarithmic else _number(tick)
        weight = 0.5 if tick or plot.logarithmic else 1
        yield f'<path d="M{across.start} {y}H{across.end}" stroke="{palette.rule}" stroke-width="{weight}"/>'
        yield f'<text x="{across.start - 5}" y="{y + 3.5:.1f}" text-anchor="end">{label}</text>'
    for tick in across.ticks(plot.discrete):
        x = across.at(tick)
        if tick == 0 and not plot.discrete:
            yield f'<path d="M{x} {up.start}V{up.end}" stroke="{palette.rule}"/>'
        yield f'<text x="{x}" y="{up.start + 13}" text-anchor="middle">{_number(tick)}</text>'


def _number(value: float) -> str:
    return f"{value:.5g}".replace("e+0", "e").replace("e-0", "e-").replace("-", "−")


def _legend(plot: Plot, palette: Palette) -> str:
    sizes = plot.logarithmic and any(value < 0 for value in plot.values)
    subject = "━ function" if not plot.discrete else "● |terms|" if sizes else "● terms"
    model = "━ estimate" if plot.discrete else "╍ expansion"
    return (
        f'<text x="{_LEFT}" y="11"><tspan fill="{palette.subject}">{subject}</tspan>'
        f'<tspan dx="10" fill="{palette.model}">{model}</tspan></text>'
    )
