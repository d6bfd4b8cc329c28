"""Runs one stage of a task, and lets no fact out that the evaluator has not confirmed."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from traceback import walk_tb

from sympy.polys.polyerrors import BasePolynomialError

from closedform.analysis.bridge.reasons import reason_for
from closedform.analysis.claims.study import ClaimStudy
from closedform.analysis.claims.undefined_terms import undefined_terms
from closedform.analysis.ellipses import without_ellipses
from closedform.analysis.facts import Fact, Obstacle, Result, Verdict
from closedform.analysis.functions.study import FunctionStudy
from closedform.analysis.plan import Stage, plotted_stage
from closedform.analysis.plots import plots
from closedform.analysis.sequences.study import SequenceStudy, relations
from closedform.analysis.verification.verifier import Verifier
from closedform.core.limits import LimitExceeded, names_a_limit
from closedform.core.task import Claim, Kind, Task
from closedform.solver.errors import SolverError

log = logging.getLogger(__name__)


@lru_cache(maxsize=16)
def _begin(task: Task) -> tuple[ClaimStudy | FunctionStudy | SequenceStudy, Verifier]:
    """The work on one task. It keeps what one stage computed for the next."""
    task = replace(task, uses=tuple(map(without_ellipses, task.uses)))
    if isinstance(task.subject, Claim):
        return ClaimStudy(task), Verifier(task)
    kind = task.subject.kind
    task = replace(task, subject=without_ellipses(task.subject))
    return FunctionStudy(task) if kind is Kind.FUNCTION else SequenceStudy(task), Verifier(task)


def _results(task: Task, stage: Stage) -> Iterator[tuple[Result, Verifier]]:
    """Each with the verifier that knows the definitions of which it speaks."""
    if stage is Stage.RELATION:
        for relative in task.relatives:
            pair = replace(task, uses=(*task.uses, relative))
            yield from ((fact, Verifier(pair)) for fact in relations(pair, relative))
    else:
        study, verifier = _begin(task)
        if stage is Stage.VALIDATE and not isinstance(task.subject, Claim):
            yield from ((finding, verifier) for finding in undefined_terms(task.subject, task.uses))
        yield from ((result, verifier) for result in study.run(stage))


def run(task: Task, stage: Stage, *, verify: bool = True) -> Iterator[Result]:
    """The results of one stage. Tests switch `verify` off, so that it cannot hide a solver's fault."""
    if stage is Stage.PLOT:
        plotted = plotted_stage(task)
        yield from plots(task, run(task, plotted) if plotted else ())
        return
    try:
        for result, verifier in _results(task, stage):
            if isinstance(result, Verdict):
                reasons = (part for part in result.remark if isinstance(part, str) and names_a_limit(part))
                yield from (Obstacle(stage, "limit", (reason,)) for reason in reasons)
            if verify and isinstance(result, Fact) and not verifier.confirms(result):
                log.info("dropped a %s that the evaluator did not confirm", result.kind)
                yield Obstacle(stage, "unsupported", ("the answer found could not be confirmed",))
            else:
                yield result
    except LimitExceeded as error:
        yield Obstacle(stage, "limit", (str(error),))
    except SolverError as error:
        yield Obstacle(stage, "unsupported", reason_for(error))
    except (TypeError, ValueError, ZeroDivisionError, NotImplementedError, BasePolynomialError) as error:
        if not _is_sympys_refusal(error):
            raise
        log.info("SymPy refused a step of the stage '%s'", stage, exc_info=True)
        yield Obstacle(stage, "unsupported", ("a part of the formula could not be given a value",))


def _is_sympys_refusal(error: Exception) -> bool:
    """SymPy has no exception of its own for max(0, log 0), or for asking whether a letter is positive."""
    *_, (frame, _) = walk_tb(error.__traceback__)
    return bool(frame.f_globals.get("__name__", "").startswith("sympy."))
