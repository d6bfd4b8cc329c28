"""The engine, with the costs of a first use paid on import. Only workers and their fork server load it."""

from __future__ import annotations

import gc
import logging
from collections.abc import Iterable

import sympy.codegen.ast  # noqa: F401  (SymPy loads it when it first approximates a root)

from closedform.analysis.engine import run
from closedform.workspace import warm_up

__all__ = ["rehearse", "run"]

_ALLOCATIONS_PER_COLLECTION = 50_000


def _work_through(exercises: Iterable[warm_up.Exercise]) -> None:
    for task, stage in warm_up.steps(exercises):
        try:
            list(run(task, stage))
        except Exception:  # a fault in one stage must not keep every worker from starting
            logging.getLogger(__name__).debug("warming up %s failed", stage, exc_info=True)


def rehearse() -> None:
    _work_through(warm_up.REHEARSAL)


gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)  # the solver makes many objects, and few cycles
_work_through(warm_up.EXERCISES)
gc.freeze()  # the collector would otherwise walk, and so copy, the pages that forked workers share
