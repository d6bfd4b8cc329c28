"""The mathematics. It knows nothing of documents or editors.

The names in `__all__` are the public interface: they take and return SymPy expressions, and later
releases keep them working. Everything in the submodules is private.
"""

from closedform.core.limits import LimitExceeded
from closedform.solver.api.asymptotics import asymptotic, coefficient_asymptotic
from closedform.solver.api.generating import (
    generating_function,
    generating_function_of,
    generating_polynomial,
    solve_system,
)
from closedform.solver.api.guessing import Guess, guess_algebraic_equation, guess_ode, guess_recurrence
from closedform.solver.api.identities import (
    FunctionProof,
    SequenceProof,
    prove_function_identity,
    prove_sequence_identity,
)
from closedform.solver.api.nonlinear import order_of_growth, solve_nonlinear_recurrence, solve_on_powers
from closedform.solver.api.operators import (
    adjoint,
    factor_operator,
    gcrd,
    lclm,
    right_divide,
    symmetric_product,
)
from closedform.solver.api.partial import solve_table, table_generating_function, table_values
from closedform.solver.api.recurrences import (
    GeneralSolution,
    Solution,
    dalembertian_solutions,
    general_solution,
    hypergeometric_solutions,
    interlaced_solutions,
    polynomial_solutions,
    rational_solutions,
    recurrence_growth,
    recurrence_term,
    recurrence_terms,
    solve_recurrence,
)
from closedform.solver.api.series import (
    algebraic_equation,
    coefficient_recurrence,
    convolution_recurrence,
    differential_equation,
    nonlinear_differential_equation,
    power_series,
    series_solutions,
    taylor,
)
from closedform.solver.api.special import special_function_form, special_function_solutions
from closedform.solver.api.sums import (
    SumEquation,
    SumValue,
    Telescoper,
    gosper,
    sum_closed_form,
    sum_recurrence,
    sum_value,
    zeilberger,
)
from closedform.solver.errors import NoSolution, SolverError, Unsupported
from closedform.solver.nonlinear.divide import Growth

__all__ = [
    "FunctionProof",
    "GeneralSolution",
    "Growth",
    "Guess",
    "LimitExceeded",
    "NoSolution",
    "SequenceProof",
    "Solution",
    "SolverError",
    "SumEquation",
    "SumValue",
    "Telescoper",
    "Unsupported",
    "adjoint",
    "algebraic_equation",
    "asymptotic",
    "coefficient_asymptotic",
    "coefficient_recurrence",
    "convolution_recurrence",
    "dalembertian_solutions",
    "differential_equation",
    "factor_operator",
    "gcrd",
    "general_solution",
    "generating_function",
    "generating_function_of",
    "generating_polynomial",
    "gosper",
    "guess_algebraic_equation",
    "guess_ode",
    "guess_recurrence",
    "hypergeometric_solutions",
    "interlaced_solutions",
    "lclm",
    "nonlinear_differential_equation",
    "order_of_growth",
    "polynomial_solutions",
    "power_series",
    "prove_function_identity",
    "prove_sequence_identity",
    "rational_solutions",
    "recurrence_growth",
    "recurrence_term",
    "recurrence_terms",
    "right_divide",
    "series_solutions",
    "solve_nonlinear_recurrence",
    "solve_on_powers",
    "solve_recurrence",
    "solve_system",
    "solve_table",
    "special_function_form",
    "special_function_solutions",
    "sum_closed_form",
    "sum_recurrence",
    "sum_value",
    "symmetric_product",
    "table_generating_function",
    "table_values",
    "taylor",
    "zeilberger",
]
