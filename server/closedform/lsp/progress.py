"""One progress report for all work, shown only when that lasts."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress
from itertools import count

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

_DELAY = 1.0  # seconds
_INTERVAL = 0.25


class Progress:
    def __init__(self, server: LanguageServer, steps_left: Callable[[], int]) -> None:
        self._reports = server.work_done_progress
        self._steps_left = steps_left
        self._tokens = (f"closedform-{number}" for number in count())
        self._following: asyncio.Task[None] | None = None

    def notice_work(self) -> None:
        if self._steps_left() and (self._following is None or self._following.done()):
            self._following = asyncio.create_task(self._follow(next(self._tokens)))

    def close(self) -> None:
        if self._following is not None:
            self._following.cancel()

    async def _follow(self, token: str) -> None:
        await asyncio.sleep(_DELAY)
        if self._steps_left():
            with suppress(JsonRpcException):  # the client may decline
                await self._reports.create_async(token)
                await self._report(token)

    async def _report(self, token: str) -> None:
        self._reports.begin(token, types.WorkDoneProgressBegin("Computing", cancellable=True, percentage=0))
        most = told = 0
        while left := self._steps_left():
            most = max(most, left)
            if left != told:
                message, done = f"{left} step{'s' * (left != 1)} left", 100 - 100 * left // most
                self._reports.report(token, types.WorkDoneProgressReport(message=message, percentage=done))
            told = left
            await asyncio.sleep(_INTERVAL)
        self._reports.end(token, types.WorkDoneProgressEnd())
