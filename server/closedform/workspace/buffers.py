"""The files open in an editor. All of this runs on the event loop, and nothing here blocks it."""

from __future__ import annotations

import asyncio
import logging
import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from closedform.analysis.plan import Stage, plotted_stage
from closedform.core.limits import FILE_SIZE, LimitExceeded
from closedform.core.tree import Span
from closedform.reader.document import Document
from closedform.reader.model import Problem
from closedform.reader.read import Reader
from closedform.reader.source import Language
from closedform.workspace.cache import Analysis, Cache
from closedform.workspace.configuration import BadConfiguration, Configuration
from closedform.workspace.library import path_of
from closedform.workspace.pool.agenda import Demand, Priority, Step
from closedform.workspace.pool.scheduler import Scheduler, usable_cores
from closedform.workspace.projects import Projects, configuration_in
from closedform.workspace.settings import Settings
from closedform.workspace.snapshot import Snapshot, Target

log = logging.getLogger(__name__)

_TYPING_PAUSE = 0.03  # seconds: edits that come faster, as from a held key, are read together
_NEWS_PAUSE = 0.03  # seconds between announcements, over which results are gathered
_VERDICT_WAIT = 0.05  # seconds, so that a warning that will come back does not flicker
_RESULT_WAIT = 0.005  # seconds, in which the rest of a stage's results arrive
_FIRST_SLICE = 0.4  # seconds
_ANALYSES_KEPT = 512  # beside those of the open files, for edits that are undone
_TARGETS_KEPT = 4  # work goes on for the last few formulas that the user pointed at


class Workspace:
    """What all buffers share. `announce` is called when a buffer's results or work have changed."""

    def __init__(self, settings: Settings, announce: Callable[[Buffer, Snapshot], None]) -> None:
        self.settings = settings
        self.announce = announce
        self.checks_on_type = True  # or else only on opening and saving
        self.buffers: dict[str, Buffer] = {}
        # Two at least, so that a slow formula can run on while quick ones pass it.
        self.scheduler = Scheduler(max(2, min(usable_cores() - 1, 4)), settings.deadline, _FIRST_SLICE)
        self.cache = Cache(_ANALYSES_KEPT)
        self._thread = ThreadPoolExecutor(1)  # the one thread that adds to the cache
        self._projects = Projects()
        self._dependencies: dict[Path, set[Path]] = {}

    def open(self, uri: str, language: Language, text: str) -> Buffer:
        self.close(uri)
        self._projects.forget()
        self.buffers[uri] = Buffer(self, uri, language, text)
        return self.buffers[uri]

    def close(self, uri: str) -> None:
        if buffer := self.buffers.pop(uri, None):
            buffer.close()

    def refresh(self) -> None:
        """Call when files have changed on the disk."""
        self._projects.forget()
        for buffer in self.buffers.values():
            buffer.read_again()

    def share(self, path: Path | None, text: str | None) -> None:
        """Let the other files of a project see a buffer's text, or with None the disk's again."""
        if path is None:
            return
        if text is None:
            self._projects.library.unsaved.pop(path, None)
        else:
            self._projects.library.unsaved[path] = text
        for buffer in self.buffers.values():
            if buffer.path and path in self._dependencies.get(buffer.path, ()):
                buffer.read_again()

    def settle_deadline(self) -> None:
        """The longest that any open file asks for. A project's own goes before the editor's."""
        snapshots = filter(None, (buffer.snapshot for buffer in self.buffers.values()))
        wishes = (snapshot.configuration.deadline or self.settings.deadline for snapshot in snapshots)
        self.scheduler.deadline = max(wishes, default=self.settings.deadline)

    def configure(self, settings: Settings) -> None:
        if settings == self.settings:
            return
        if settings.deadline > self.settings.deadline:
            self.cache = Cache(_ANALYSES_KEPT)  # what ran out of time gets another try
        self.settings = settings
        self.scheduler.deadline = settings.deadline
        for buffer in self.buffers.values():
            buffer.read_again()

    def shut_down(self) -> None:
        self.scheduler.close()
        self._thread.shutdown(wait=False, cancel_futures=True)

    def read(
        self, text: str, language: Language, path: Path | None, reader: Reader
    ) -> asyncio.Future[Snapshot]:
        return asyncio.get_running_loop().run_in_executor(
            self._thread, self._read, text, language, path, reader
        )

    def _read(self, text: str, language: Language, path: Path | None, reader: Reader) -> Snapshot:
        try:
            FILE_SIZE.check(len(text))
            if path is None:
                document = reader.read(text, language, self.settings.options)
                return Snapshot(text, document, self.cache, Configuration(strict=self.settings.strict))
            return self._read_in_project(text, language, path, reader)
        except LimitExceeded as error:
            problem = Problem(Span(0, 0), "limit", str(error))
        except Exception as error:  # the next edit may well be readable
            log.exception("internal error while reading a document")
            problem = Problem(
                Span(0, 0), "internal-error", f"could not read the file ({type(error).__name__})"
            )
        return Snapshot(text, Document(language, remarks=(problem,)), self.cache)

    def _read_in_project(self, text: str, language: Language, path: Path, reader: Reader) -> Snapshot:
        document, self._dependencies[path] = self._projects.read(
            path, text, language, self.settings.options, reader
        )
        try:
            configuration = configuration_in(path.parent)
        except BadConfiguration as error:
            problems = (Problem(Span(0, 0), "bad-configuration", str(error)), *document.remarks)
            return Snapshot(text, replace(document, remarks=problems), self.cache)
        if configuration.excludes(path):
            document = Document(language)
        return Snapshot(text, document, self.cache, configuration.under(self.settings))


class Buffer:
    """One open file. `snapshot` is of the current text, or None: a stale one is never handed out."""

    def __init__(self, workspace: Workspace, uri: str, language: Language, text: str) -> None:
        self.uri = uri
        self.path = path_of(uri)
        self.snapshot: Snapshot | None = None
        self._workspace = workspace
        self._language = language
        self._reader = Reader()
        self._loop = asyncio.get_running_loop()
        self._timer: asyncio.TimerHandle | None = None  # of the next reading or announcement
        self._reading: asyncio.Future[Snapshot] | None = None
        self._proofreading: Demand | None = None
        self._pointed_at: deque[Demand] = deque()
        self._analyses: set[Analysis] = set()  # of the latest snapshot, kept in use until the next
        self._is_saved = True
        self._edited_at = self._silent_until = -math.inf
        self._text = text
        workspace.share(self.path, text)
        self._read()

    @property
    def steps_left(self) -> int:
        return sum(len(demand.remaining) for demand in self._demands())

    def change(self, text: str) -> None:
        self._text = text
        self._is_saved = False
        now = self._loop.time()
        # A lone edit is read at once, so that the pause and the reading pass side by side.
        self.read_again(_TYPING_PAUSE if now - self._edited_at < _TYPING_PAUSE else 0)
        self._edited_at, self._silent_until = now, now + _TYPING_PAUSE
        self._workspace.share(self.path, self._text)

    def save(self) -> None:
        self._is_saved = True
        if self.snapshot is not None:
            self._proofread(self.snapshot)

    def read_again(self, delay: float = _TYPING_PAUSE) -> None:
        self._invalidate()
        self._timer = self._loop.call_later(delay, self._read)

    def close(self) -> None:
        self._invalidate()
        self.stop()
        self._workspace.cache.keep(self._analyses)
        self._workspace.share(self.path, None)

    def stop(self) -> None:
        """Give up all work, until the next edit or question."""
        for demand in self._demands():
            self._workspace.scheduler.withdraw(demand)
            demand.notify()
        self._proofreading = None
        self._pointed_at.clear()

    def read_variant(self, text: str, language: Language | None = None) -> asyncio.Future[Snapshot]:
        """Read another text in the file's place, such as one with an unfinished formula closed."""
        if language:
            return self._workspace.read(text, language, None, Reader())
        return self._workspace.read(text, self._language, self.path, self._reader)

    async def settled(self, until: float) -> Snapshot | None:
        """The snapshot once typing pauses, for questions that an editor asks at every keystroke."""
        while self.snapshot is None and self._loop.time() < until:
            await asyncio.sleep(_TYPING_PAUSE / 2)
        return self.snapshot

    async def current(self, until: float) -> Snapshot | None:
        """The snapshot, unless reading lasts past the loop's time `until` or an edit overtakes it."""
        reading = self._reading or self._read()
        if self.snapshot is None:
            await asyncio.wait([reading], timeout=max(0, until - self._loop.time()))
        return self.snapshot if reading is self._reading else None

    async def study(self, target: Target, until: float, plots: bool = False) -> None:
        """Ask for all facts about the target. The work goes on if they have not come by `until`."""
        news = asyncio.Event()
        demand = self._point_at(target, plots, news.set)
        with suppress(TimeoutError):
            async with asyncio.timeout_at(until):
                while not demand.is_met and demand in self._pointed_at:
                    await news.wait()
                    news.clear()

    def keep_trying(self, target: Target) -> None:
        for entry in target.entries:
            entry.analysis.try_longer()
        self._point_at(target, False, lambda: None)

    def _point_at(self, target: Target, plots: bool, on_news: Callable[[], None]) -> Demand:
        def tell() -> None:
            on_news()
            self._announce_soon()

        steps = [Step(entry.analysis, stage) for entry in target.entries for stage in entry.stages()]
        if plots:
            steps += (Step(e.analysis, Stage.PLOT) for e in target.entries if plotted_stage(e.analysis.task))
        demand = Demand(((step, Priority.CURSOR) for step in steps), lambda: self._from_thread(tell))
        if not demand.is_met:
            self._pointed_at = deque(each for each in self._pointed_at if not each.is_met)
            oldest = self._pointed_at.popleft() if len(self._pointed_at) == _TARGETS_KEPT else None
            self._pointed_at.append(demand)
            self._workspace.scheduler.submit(demand, instead_of=oldest)
            if oldest is not None:
                oldest.notify()
            self._announce_soon()
        return demand

    def _demands(self) -> list[Demand]:
        return [*filter(None, [self._proofreading]), *self._pointed_at]

    def _invalidate(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        if self._reading is not None:
            self._reading.cancel()
        self.snapshot = self._timer = self._reading = None

    def _read(self) -> asyncio.Future[Snapshot]:
        self._invalidate()
        self._reading = self._workspace.read(self._text, self._language, self.path, self._reader)
        self._reading.add_done_callback(self._adopt)
        return self._reading

    def _adopt(self, reading: asyncio.Future[Snapshot]) -> None:
        if reading is not self._reading or reading.cancelled():
            return
        self.snapshot = snapshot = reading.result()
        self._workspace.settle_deadline()
        present = {entry.analysis for entry in snapshot.entries}
        self._workspace.cache.keep(self._analyses - present)
        self._analyses = present
        wanted = present | snapshot.annexed if self._pointed_at else present
        for demand in [each for each in self._pointed_at if wanted.isdisjoint(each.analyses)]:
            self._pointed_at.remove(demand)
            self._workspace.scheduler.withdraw(demand)
            demand.notify()
        if self._workspace.checks_on_type or self._is_saved:
            self._proofread(snapshot)
        else:
            self._announce_soon()

    def _proofread(self, snapshot: Snapshot) -> None:
        proofreading = snapshot.proofreading(lambda: self._from_thread(self._announce_soon))
        self._workspace.scheduler.submit(proofreading, instead_of=self._proofreading)
        self._proofreading = proofreading
        self._announce_soon(0 if proofreading.is_met else _VERDICT_WAIT)

    def _announce_soon(self, delay: float = _RESULT_WAIT) -> None:
        due = max(self._loop.time() + delay, self._silent_until)
        if self.snapshot is None or (self._timer is not None and self._timer.when() <= due):
            return
        if self._timer is not None:
            self._timer.cancel()
        self._timer = self._loop.call_at(due, self._announce, self.snapshot)

    def _announce(self, snapshot: Snapshot) -> None:
        self._timer = None
        self._workspace.announce(self, snapshot)
        self._silent_until = self._loop.time() + _NEWS_PAUSE

    def _from_thread(self, callback: Callable[[], None]) -> None:
        with suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(callback)
