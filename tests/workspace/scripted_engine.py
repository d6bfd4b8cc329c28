"""An engine that misbehaves on request: a task's name says what its first stage does."""

import itertools
import os
import sys
import time

from closedform.analysis.facts import Fact, FactKind, Status, Verdict
from closedform.analysis.plan import Stage
from closedform.core.tree import Num


def run(task, stage):
    script, _, argument = task.subject.name.partition(" ")
    if stage is Stage.REFUTE:
        yield Verdict(Status.FALSE)
        return
    yield Fact(FactKind.TERMS, Status.PROVED, expr=Num(os.getpid()), exprs=(task.subject,))
    if stage is not Stage.TERMS:
        return
    if script == "hang":
        sum(itertools.repeat(0))  # never releases the GIL, like a call to FLINT
    elif script == "sleep":
        time.sleep(float(argument))
    elif script == "raise":
        raise ZeroDivisionError("scripted")
    elif script == "die":
        os._exit(3)
    elif script == "abort":
        os.abort()
    elif script == "recurse":
        list(run(task, stage))
    elif script == "hoard":
        bytearray(8 << 30)
    elif script == "print":
        print("chatter")
        sys.stdout.flush()
