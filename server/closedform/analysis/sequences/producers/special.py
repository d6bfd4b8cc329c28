"""Solutions in Bessel, Kummer and Gauss functions and the classical orthogonal polynomials."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from closedform.analysis.facts import Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.closed_form import basis_fact, formula_fact, no_closed_form
from closedform.analysis.sequences.producers.generating import product_coefficients
from closedform.solver.recurrences import ladder
from closedform.solver.special.sequences import special_basis, special_form


def closed_form(model: Model) -> Iterator[Result]:
    sequence = None if model.is_closed_form else model.sequence
    if sequence is not None and (found := special_form(sequence, model.index)):
        yield formula_fact(model, *found)
        if found[0].has(sp.hyper):  # many readers would rather have a sum of binomial coefficients
            yield from product_coefficients(model)


def general_solution(model: Model) -> Iterator[Result]:
    """Together with what simpler classes give, and with the proof that they give nothing if so."""
    if (recurrence := model.open_recurrence) and (found := special_basis(recurrence, model.index)):
        yield from no_closed_form(model)
        yield basis_fact(model, recurrence, ladder.search(recurrence, ladder.PRODUCTS, ladder.TERMS), *found)
