"""What passes between a worker and its parent."""

from __future__ import annotations

import io
import pickle
from dataclasses import dataclass
from typing import Any

from closedform.analysis.plan import Stage
from closedform.core.task import Task
from closedform.core.tree import Node


@dataclass(frozen=True, slots=True)
class Request:
    task: Task | None  # None: that of the request before
    stage: Stage
    deadline: float


@dataclass(frozen=True, slots=True)
class Done:
    """Ends a worker's start, and the results of each request."""

    at: float  # by `time.perf_counter`, which all processes share
    traceback: str | None = None
    is_spent: bool = False  # the worker ran out of memory, which its caches may still hold


class _Pickler(pickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        # Spans stay behind: a result is cached, and outlives the text that it was computed for.
        if isinstance(obj, Node):
            positional: tuple[str, ...] = obj.__match_args__
            return obj.__class__, tuple([getattr(obj, name) for name in positional])
        return NotImplemented


def encode(message: object) -> bytes:
    """The bytes from which `Connection.recv` makes the message again."""
    buffer = io.BytesIO()
    _Pickler(buffer, pickle.HIGHEST_PROTOCOL).dump(message)
    return buffer.getvalue()
