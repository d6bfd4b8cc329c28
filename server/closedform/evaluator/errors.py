"""The ways in which a formula can fail to have a value."""

from __future__ import annotations


class EvaluationError(Exception):
    """A formula has no value, or none that can be computed."""


class Undefined(EvaluationError):
    """A division by zero, or an argument outside the domain."""


class GammaPole(Undefined):
    """A pole of the Gamma function. In a denominator it makes the fraction zero."""


class Divergent(EvaluationError):
    """An infinite sum or product shows no sign of converging. That is no proof that it diverges."""


class Imprecise(EvaluationError):
    """The working precision is too low to tell."""


class NotEvaluable(EvaluationError):
    """The formula may have a value, but the evaluator has no method for it."""


class Unbound(NotEvaluable):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name} has no value")
        self.name = name


class Nonlinear(NotEvaluable):
    """A term that is still unknown does not enter its equation linearly."""


class DefinitionError(EvaluationError):
    """A definition fails to fix the term, or Taylor coefficient, of `name` at `index`."""

    complaint = "is not defined"

    def __init__(self, name: str, index: tuple[int, ...]) -> None:
        super().__init__(f"{name}({', '.join(map(str, index))}) {self.complaint}")
        self.name = name
        self.index = index


class InconsistentValues(DefinitionError):
    complaint = "is given a value that contradicts the rule"


class SingularIndex(DefinitionError):
    complaint = "drops out of the equation that should determine it"


class IllFounded(DefinitionError):
    complaint = "depends on itself, or on an endless chain of other terms"


class MissingValues(DefinitionError):
    complaint = "is neither given nor determined by a rule"
