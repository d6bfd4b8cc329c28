"""The two ways in which the solver can end without an answer."""


class SolverError(Exception):
    """There is no answer. The message is a sentence for the user."""


class Unsupported(SolverError):
    """The problem lies outside the solver's methods. It may still have a solution."""


class NoSolution(SolverError):
    """A complete search proved that there is no solution of the kind asked for."""
