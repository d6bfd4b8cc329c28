"""The values of the functions that SymPy lacks, which its stand-ins take from the evaluator."""

from __future__ import annotations

import sympy as sp
from flint import fmpq

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.core.tree import Call
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import ball, precision
from closedform.solver.errors import Unsupported

_GUARD_BITS = 64


def value_of(name: str, args: tuple[sp.Expr, ...], bits: int | None) -> sp.Expr | None:
    """The value if it is rational, or else a float of so many bits, if they are asked for and certain."""
    try:
        with precision(2 * (bits or 0) + _GUARD_BITS):
            exact = (arg.xreplace({x: sp.Rational(x) for x in arg.atoms(sp.Float)}) for arg in args)
            value = Evaluator().value(Call(name, tuple(map(from_sympy, exact))))
    except (EvaluationError, Unsupported):
        return None
    if value == 0:
        return sp.S.Zero
    if type(value) is fmpq:
        number = sp.Rational(int(value.p), int(value.q))
        return number if bits is None else sp.Float(number, precision=bits)
    if bits is None or ball(value).rel_accuracy_bits() < bits:
        return None
    parts = (part.mid().man_exp() for part in (value.real, value.imag))
    real, imaginary = (
        sp.Float(int(m), precision=bits) * sp.Float(2, precision=bits) ** int(e) for m, e in parts
    )
    return real + sp.I * imaginary
