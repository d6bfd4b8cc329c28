"""`closedform solve --term N`: one term, in full and by itself, so that a script can read it."""

from __future__ import annotations

from collections.abc import Sequence

from closedform.analysis.facts import Fact, Message, Obstacle, Result, Status
from closedform.cli.terminal import Exit, complain, harmless
from closedform.render.sympy_text import sympy_text
from closedform.render.unicode import unicode


def show(results: Sequence[Result], index: int) -> Exit:
    facts = [r for r in results if isinstance(r, Fact) and r.start == index and len(r.exprs) == 1]
    if not facts:
        reasons = (_words(r.message) or r.cause for r in results if isinstance(r, Obstacle))
        complain(": ".join((f"found no term at index {index}", *reasons)))
        return Exit.FAILED
    print(harmless(sympy_text(facts[0].exprs[0])))
    if facts[0].status is Status.GUESSED:
        complain(f"this term is guessed: {_words(facts[0].remark)}")
    return Exit.CLEAN


def _words(message: Message) -> str:
    return "".join(part if isinstance(part, str) else unicode(part) for part in message)
