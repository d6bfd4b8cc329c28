"""A progress bar on standard error, if that is a terminal."""

from __future__ import annotations

import os
import shutil
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Self

from closedform.cli.report import Report
from closedform.cli.terminal import harmless

_WIDTH = 24
_PAUSE = 0.2  # seconds between drawings


class ProgressLine:
    def __init__(self, files: int) -> None:
        self._files = self._unread = files
        self._open: dict[str, tuple[Report, int]] = {}  # each with the steps it had at first
        self._drawn = 0  # columns
        self._lock = threading.RLock()
        self._finished = threading.Event()

    def __enter__(self) -> Self:
        if self._files and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            self._draw(self._line())
            threading.Thread(target=self._keep_drawing, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self.hidden():
            self._finished.set()

    def follow(self, unread: int, reports: Iterable[Report]) -> None:
        with self._lock:
            self._unread = unread
            self._open = {r.name: self._open.get(r.name, (r, len(r.demand.remaining) or 1)) for r in reports}

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """For other output."""
        with self._lock:
            if self._drawn:
                self._draw("")
            yield

    def _keep_drawing(self) -> None:
        while not self._finished.wait(_PAUSE):
            with self._lock:
                if not self._finished.is_set():
                    self._draw(self._line())

    def _line(self) -> str:
        done = self._files - self._unread - len(self._open)
        begun = sum(1 - len(report.demand.remaining) / steps for report, steps in self._open.values())
        bar = ("=" * int(_WIDTH * (done + begun) / self._files)).ljust(_WIDTH)
        line = f"[{bar}] {done}/{self._files} {harmless(next(iter(self._open), ''))}"
        return line[: shutil.get_terminal_size().columns - 1]

    def _draw(self, line: str) -> None:
        print(f"\r{line.ljust(self._drawn)}\r", end="", file=sys.stderr, flush=True)
        self._drawn = len(line)
