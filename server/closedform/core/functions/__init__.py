"""One record for each function that a `Call` can name.

Names and the order of arguments are SymPy's where it has the function. Branches are the principal ones of
the NIST Digital Library of Mathematical Functions (DLMF).
"""

from __future__ import annotations

from closedform.core.functions import arithmetic, combinatorial, elementary, polynomials, q_analogues, special
from closedform.core.functions.record import Function, Genus
from closedform.core.tree import Call, Node

FUNCTIONS: dict[str, Function] = {
    function.name: function
    for module in (elementary, combinatorial, arithmetic, special, polynomials, q_analogues)
    for function in module.RECORDS
}


def names_of(*genera: Genus) -> frozenset[str]:
    """The functions of some classes: `names_of(Genus.EXP_LOG)` holds "exp", "ln" and "sqrt"."""
    return frozenset(name for name, function in FUNCTIONS.items() if function.genus in genera)


def real_arguments(call: Call) -> list[Node]:
    """The arguments whose letters are not whole, whatever their custom: k in `elliptic_k(k)`."""
    function = FUNCTIONS[call.name]
    return function.chosen(function.reals, call.args)


def integer_arguments(call: Call) -> list[Node]:
    """The arguments whose letters are taken to be whole: k in `binomial(x, k)`."""
    function = FUNCTIONS[call.name]
    return function.chosen(function.integers, call.args)
