"""`closedform solve --term N`: one term, in full and by itself, so that a script can read it."""

from __future__ import annotations

from collections.abc import Sequence

from closedform.analysis.facts import Fact, Obstacle, Result, Status
from closedform.cli.terminal import Exit, complain, harmless
from closedform.render.sympy_text import sympy_text
from closedform.render.unicode import message_text


def show(results: Sequence[Result], index: int) -> Exit:
    facts = [r for r in results if isinstance(r, Fact) and r.start == index and len(r.exprs) == 1]
    if not facts:
        reasons = (message_text(r.message) or r.cause for r in results if isinstance(r, Obstacle))
        complain(": ".join((f"found no term at index {index}", *reasons)))
        return Exit.FAILED
    print(harmless(sympy_text(facts[0].exprs[0])))
    if facts[0].status is Status.GUESSED:
        complain(f"this term is guessed: {message_text(facts[0].remark)}")
    return Exit.CLEAN
