"""The two ways in which the solver can end without an answer."""


class SolverError(Exception):
    """There is no answer. The arguments, words and formulas, make a sentence for the user.

    Formulas stay formulas: most refusals are caught unprinted, and the rest are shown in the user's notation.
    """

    def __str__(self) -> str:
        return "".join(map(str, self.args))


class Unsupported(SolverError):
    """The problem lies outside the solver's methods. It may still have a solution."""


class NoSolution(SolverError):
    """A complete search proved that there is no solution of the kind asked for."""
