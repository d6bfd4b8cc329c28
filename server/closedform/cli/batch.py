"""Takes inputs through the workers side by side, and hands them back in order."""

from __future__ import annotations

import logging
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Self

from closedform.cli.progress import ProgressLine
from closedform.cli.report import Report
from closedform.cli.terminal import complain
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.workspace import files, warm_up
from closedform.workspace.cache import Cache
from closedform.workspace.notebooks import Notebook
from closedform.workspace.pool.scheduler import Scheduler, usable_cores
from closedform.workspace.pool.worker import Nursery
from closedform.workspace.projects import Projects, configuration_in
from closedform.workspace.settings import Settings
from closedform.workspace.snapshot import Snapshot

log = logging.getLogger(__name__)

_MOST_WORKERS = 8
_MOST_INPUTS_AHEAD = 256


class Batch:
    """A project's deadline holds unless that of the `settings` `is_forced`."""

    def __init__(self, settings: Settings, workers: int | None, share_results: bool, is_forced: bool) -> None:
        self.failed = False  # whether any input had to be left out
        self._settings = settings
        self._is_forced = is_forced
        self._cache = Cache() if share_results else None
        self._projects = Projects()
        self._configuration_in = cache(configuration_in)
        nursery = Nursery(keeps_spare=False)  # a spare would warm up on a core that the first files need
        lanes = workers or min(usable_cores(), _MOST_WORKERS)
        self._scheduler = Scheduler(lanes, settings.deadline, nursery=nursery)

    def __enter__(self) -> Self:
        warm_up.reader()
        return self

    def __exit__(self, *_: object) -> None:
        self._scheduler.close()

    def analyze_text(self, name: str, text: str, language: Language, only: str | None) -> Report:
        self._scheduler.wait_until_warm()
        began = perf_counter()
        snapshot = Snapshot(text, read(text, language, self._settings.options), self._cache or Cache())
        report = Report(name, snapshot, only, snapshot.demand(only), began, perf_counter())
        self._scheduler.submit(report.demand)
        self._scheduler.wait(lambda: report.demand.is_met)
        return report

    def analyze_files(self, paths: Iterable[str], only: str | None, show: Callable[[Report], None]) -> None:
        """Call `show` for each file in turn, as soon as it is done. Raises `BadConfiguration`."""
        names = deque(dict.fromkeys(self._expand(paths)))
        deadlines = {self._configuration_in(Path(name).parent).deadline for name in names}
        if deadlines and not self._is_forced:
            self._scheduler.deadline = max(deadline or self._settings.deadline for deadline in deadlines)
        with ProgressLine(len(names)) as progress:
            self._scheduler.wait_until_warm()
            self._work_through(names, only, show, progress)

    def _work_through(
        self, names: deque[str], only: str | None, show: Callable[[Report], None], progress: ProgressLine
    ) -> None:
        open_reports: deque[Report] = deque()

        def first_is_done() -> bool:
            return bool(open_reports) and open_reports[0].demand.is_met

        def may_read() -> bool:
            # Only on a free core: otherwise reading one file would add to another's time.
            return bool(names) and len(open_reports) < _MOST_INPUTS_AHEAD and self._scheduler.has_room()

        while names or open_reports:
            progress.follow(len(names), open_reports)
            self._scheduler.wait(lambda: first_is_done() or may_read())
            if first_is_done():
                report = open_reports.popleft()
                with self._guard(report.name, progress), progress.hidden():
                    show(report)
            else:
                name = names.popleft()
                with self._guard(name, progress):
                    open_reports.append(self._open(name, only))

    def _expand(self, paths: Iterable[str]) -> Iterator[str]:
        """Excluded files are left out even if named, as a pre-commit hook names them all."""
        for path in paths:
            if self._is_excluded(Path(path)):
                continue
            found = list(files.documents_in(path, self._is_excluded)) if os.path.isdir(path) else [path]
            if not found and not any(files.documents_in(path)):
                complain(f"{path}: no document in this folder ({', '.join(files.DOCUMENTS)})")
                self.failed = True
            yield from found

    def _is_excluded(self, path: Path) -> bool:
        return self._configuration_in(path.parent).excludes(path)

    def _open(self, name: str, only: str | None) -> Report:
        began, path = perf_counter(), Path(name)
        file_text = files.read_text(path)
        notebook = Notebook(file_text) if path.suffix.lower() == files.NOTEBOOK else None
        text, language = (
            (notebook.markdown, Language.MARKDOWN) if notebook else (file_text, files.language_of(path))
        )
        document, _ = self._projects.read(path, text, language, self._settings.options)
        configuration = self._configuration_in(path.parent).under(self._settings)
        snapshot = Snapshot(text, document, self._cache or Cache(), configuration)
        report = Report(name, snapshot, only, snapshot.demand(only), began, perf_counter(), notebook)
        self._scheduler.submit(report.demand)
        return report

    @contextmanager
    def _guard(self, name: str, progress: ProgressLine) -> Iterator[None]:
        """Whatever goes wrong with one file, the others are still done."""
        try:
            yield
        except BrokenPipeError:
            raise
        except Exception as error:
            self.failed = True
            with progress.hidden():
                if isinstance(error, files.UnreadableFile):
                    complain(f"{name}: {error}")
                else:
                    log.exception("%s: internal error", name)
