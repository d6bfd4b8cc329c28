"""Collects garbage while the author pauses, so that no collection falls between an edit and its warning."""

from __future__ import annotations

import asyncio
import gc

_PAUSE = 1.0  # seconds
_ALLOWANCE = 250_000  # new objects, as of two readings of a long file, after which Python collects unasked
_SWEEPS_BETWEEN_FULL = 20


class Sweeper:
    def __init__(self) -> None:
        gc.set_threshold(_ALLOWANCE, 2, 2)
        self._timer: asyncio.TimerHandle | None = None
        self._sweeps = 0

    def postpone(self) -> None:
        """Call on the event loop, whenever garbage is being made."""
        if self._timer is not None:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(_PAUSE, self._sweep)

    def _sweep(self) -> None:
        self._sweeps += 1
        gc.collect(1 if self._sweeps % _SWEEPS_BETWEEN_FULL else 2)
