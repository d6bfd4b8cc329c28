"""Other names of the conditions in `recurrences`."""

from closedform.solver.recurrences.conditions import Inconsistent as Contradiction
from closedform.solver.recurrences.equation import Condition as TermCondition

__all__ = ["Contradiction", "TermCondition"]
