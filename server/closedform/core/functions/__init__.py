"""One record for each function that a `Call` can name.

Names and the order of arguments are SymPy's where it has the function. Branches are the principal ones of
the NIST Digital Library of Mathematical Functions.
"""

from __future__ import annotations

from closedform.core.functions import combinatorial, elementary, special
from closedform.core.functions.record import Function

FUNCTIONS: dict[str, Function] = {
    function.name: function for module in (elementary, combinatorial, special) for function in module.RECORDS
}
