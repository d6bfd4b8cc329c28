"""Takes inputs through the workers side by side, and hands them back in order."""

from __future__ import annotations

import logging
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Self

from closedform.cli.terminal import complain
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.workspace import files, warm_up
from closedform.workspace.cache import Cache
from closedform.workspace.pool.agenda import Demand
from closedform.workspace.pool.scheduler import Scheduler, usable_cores
from closedform.workspace.settings import Settings
from closedform.workspace.snapshot import Snapshot

log = logging.getLogger(__name__)

_MOST_WORKERS = 8
_MOST_INPUTS_AHEAD = 256


@dataclass(frozen=True)
class Report:
    name: str
    snapshot: Snapshot
    only: str | None
    demand: Demand
    read_from: float
    read_until: float

    @property
    def seconds(self) -> float:
        """The wall time during which this input was read or worked on, not that spent behind others."""
        busy = [interval for entry in self.snapshot.entries for interval in entry.analysis.busy]
        total, reached = self.read_until - self.read_from, self.read_until
        for start, end in sorted(busy):
            if end > reached:
                total += end - max(start, reached)
                reached = end
        return total


class Batch:
    def __init__(self, settings: Settings, workers: int | None, share_results: bool) -> None:
        self.failed = False  # whether any input had to be left out
        self._settings = settings
        self._cache = Cache() if share_results else None
        self._scheduler = Scheduler(workers or min(usable_cores(), _MOST_WORKERS), settings.deadline)

    def __enter__(self) -> Self:
        warm_up.sample()
        return self

    def __exit__(self, *_: object) -> None:
        self._scheduler.close()

    def analyze_text(self, name: str, text: str, language: Language, only: str | None) -> Report:
        self._scheduler.wait_until_warm()
        report = self._begin(name, text, language, only, perf_counter())
        self._scheduler.wait(lambda: report.demand.is_met)
        return report

    def analyze_files(self, paths: Iterable[str], only: str | None, show: Callable[[Report], None]) -> None:
        """Call `show` for each file in turn, as soon as it is done."""
        self._scheduler.wait_until_warm()
        names = deque(self._expand(paths))
        open_reports: deque[Report] = deque()

        def first_is_done() -> bool:
            return bool(open_reports) and open_reports[0].demand.is_met

        def may_read() -> bool:
            # Only on a free core: otherwise reading one file would add to another's time.
            return bool(names) and len(open_reports) < _MOST_INPUTS_AHEAD and self._scheduler.has_room()

        while names or open_reports:
            self._scheduler.wait(lambda: first_is_done() or may_read())
            if first_is_done():
                report = open_reports.popleft()
                with self._guard(report.name):
                    show(report)
            else:
                name = names.popleft()
                with self._guard(name):
                    open_reports.append(self._open(name, only))

    def _expand(self, paths: Iterable[str]) -> Iterator[str]:
        for path in paths:
            found = list(files.documents_in(path)) if os.path.isdir(path) else [path]
            if not found:
                complain(f"{path}: no LaTeX or Markdown file in this folder")
                self.failed = True
            yield from found

    def _open(self, name: str, only: str | None) -> Report:
        began, path = perf_counter(), Path(name)
        return self._begin(name, files.read_text(path), files.language_of(path), only, began)

    def _begin(self, name: str, text: str, language: Language, only: str | None, began: float) -> Report:
        snapshot = Snapshot(text, read(text, language, self._settings.options), self._cache or Cache())
        report = Report(name, snapshot, only, snapshot.demand(only), began, perf_counter())
        self._scheduler.submit(report.demand)
        return report

    @contextmanager
    def _guard(self, name: str) -> Iterator[None]:
        """Whatever goes wrong with one file, the others are still done."""
        try:
            yield
        except files.UnreadableFile as error:
            complain(f"{name}: {error}")
            self.failed = True
        except BrokenPipeError:
            raise
        except Exception:
            log.exception("%s: internal error", name)
            self.failed = True
