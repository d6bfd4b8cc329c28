"""The engine, with the costs of a first use paid on import. Only workers and their fork server load it."""

from __future__ import annotations

import gc
import logging

import sympy.codegen.ast  # noqa: F401  (SymPy loads it when it first approximates a root)

from closedform.analysis.engine import run
from closedform.analysis.plan import stages
from closedform.workspace.warm_up import sample

__all__ = ["run"]


def _warm_up() -> None:
    for statement in sample().statements:
        for stage in stages(statement.task):
            try:
                list(run(statement.task, stage))
            except Exception:  # a fault in one stage must not keep every worker from starting
                logging.getLogger(__name__).debug("warming up %s failed", stage, exc_info=True)


_warm_up()
gc.freeze()  # the collector would otherwise walk, and so copy, the pages that forked workers share
