"""The records of the special functions and the classical orthogonal polynomials."""

from __future__ import annotations

from closedform.core.functions.record import ENTIRE, Function, Singularities

RECORDS = (
    Function("gamma", "z", Singularities(gamma_poles=("z",))),
    Function("beta", "a b", Singularities(gamma_poles=("a", "b"))),
    Function("polygamma", "n z", Singularities(gamma_poles=("z",))),
    Function("uppergamma", "a z", Singularities(poles=("z",), cuts=(("-oo", "0"),))),
    Function("lowergamma", "a z", Singularities(poles=("z",), gamma_poles=("a",), cuts=(("-oo", "0"),))),
    Function("zeta", "s", Singularities(poles=("s - 1",))),
    Function("polylog", "s z", Singularities(poles=("z - 1",), cuts=(("1", "oo"),))),
    Function("LambertW", "z", Singularities(cuts=(("-oo", "-1/E"),))),
    Function("erf", "z", ENTIRE),
    Function("erfc", "z", ENTIRE),
    Function("erfi", "z", ENTIRE),
    Function("Ei", "z", Singularities(poles=("z",), cuts=(("-oo", "0"),))),
    Function("Si", "z", ENTIRE),
    Function("Ci", "z", Singularities(poles=("z",), cuts=(("-oo", "0"),))),
    Function("Shi", "z", ENTIRE),
    Function("Chi", "z", Singularities(poles=("z",), cuts=(("-oo", "0"),))),
    Function("airyai", "z", ENTIRE),
    Function("airybi", "z", ENTIRE),
    Function("elliptic_k", "m", Singularities(poles=("m - 1",), cuts=(("1", "oo"),))),
    Function("elliptic_e", "m", Singularities(cuts=(("1", "oo"),))),
    Function("besselj", "nu z", Singularities(cuts=(("-oo", "0"),))),
    Function("bessely", "nu z", Singularities(poles=("z",), cuts=(("-oo", "0"),))),
    Function("besseli", "nu z", Singularities(cuts=(("-oo", "0"),))),
    Function("besselk", "nu z", Singularities(poles=("z",), cuts=(("-oo", "0"),))),
    Function("hyper", "upper lower z", None),
    Function("legendre", "n z", ENTIRE),
    Function("hermite", "n z", ENTIRE),
    Function("laguerre", "n z", ENTIRE),
    Function("chebyshevt", "n z", ENTIRE),
    Function("chebyshevu", "n z", ENTIRE),
    Function("gegenbauer", "n a z", ENTIRE),
    Function("assoc_laguerre", "n a z", ENTIRE),
    Function("jacobi", "n a b z", ENTIRE),
)
