"""Typesetting, on a thread of its own, which is also the first to import ziamath."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

from closedform.analysis.facts import Plot
from closedform.analysis.plan import Stage
from closedform.render.view import view
from closedform.workspace.snapshot import SnapshotEntry

_THREAD = ThreadPoolExecutor(1)


def warm_up() -> None:
    _THREAD.submit(import_module, "closedform.render.typeset.card")


async def card(entry: SnapshotEntry, pending: bool, theme: str, sharing: int) -> str | None:
    """One of `sharing` images in a hover."""

    def draw() -> str | None:
        from closedform.render.typeset.card import MOST_CHARACTERS, card

        shown = view(entry.statement.task, entry.results(), pending)
        return card(shown, next(iter(_plots(entry)), None), theme, MOST_CHARACTERS // sharing)

    return await asyncio.wrap_future(_THREAD.submit(draw))


async def page(entries: Sequence[SnapshotEntry], theme: str) -> str:
    def write() -> str:
        from closedform.render.typeset.page import page

        states = [(entry, entry.is_pending()) for entry in entries]
        return page(
            [(e.statement.task, [*e.results(), *_plots(e)], pending, e.ruling) for e, pending in states],
            theme,
        )

    return await asyncio.wrap_future(_THREAD.submit(write))


def _plots(entry: SnapshotEntry) -> list[Plot]:
    return [result for result in entry.analysis.results([Stage.PLOT]) if isinstance(result, Plot)]
