"""Collects garbage while the author pauses, so that no collection falls between an edit and its warning."""

from __future__ import annotations

import asyncio
import gc
from typing import Any

_PAUSE = 0.3  # seconds after a reading, by when its warnings are out
_ALLOWANCE = 250_000  # new objects, as of two readings of a long file, after which Python collects unasked
_SWEEPS_BETWEEN_FULL = 20


class Sweeper:
    def __init__(self) -> None:
        gc.set_threshold(_ALLOWANCE, 2, 2)
        self._timer: asyncio.TimerHandle | None = None
        self._latest: asyncio.Future[Any] | None = None
        self._sweeps = 0

    def follow(self, reading: asyncio.Future[Any]) -> None:
        """Sweep after the reading, unless another begins."""
        if self._timer is not None:
            self._timer.cancel()
        self._latest = reading
        reading.add_done_callback(self._schedule)

    def _schedule(self, reading: asyncio.Future[Any]) -> None:
        if reading is self._latest:
            self._latest, self._timer = None, reading.get_loop().call_later(_PAUSE, self._sweep)

    def _sweep(self) -> None:
        self._sweeps += 1
        gc.collect(1 if self._sweeps % _SWEEPS_BETWEEN_FULL else 2)
