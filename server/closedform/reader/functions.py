"""The functions that a `Call` can name, with their numbers of arguments.

Names and the order of arguments are SymPy's, but for the few that are explained here.
"""

from __future__ import annotations


def _taking(counts: tuple[int, ...], names: str) -> dict[str, tuple[int, ...]]:
    return dict.fromkeys(names.split(), counts)


ANY_NUMBER = tuple(range(1, 33))

FUNCTIONS: dict[str, tuple[int, ...]] = {
    **_taking((1,), "sqrt exp floor ceiling Abs sign re im"),
    **_taking((1,), "sin cos tan cot sec csc asin acos atan acot asec acsc"),
    **_taking((1,), "sinh cosh tanh coth sech csch asinh acosh atanh acoth asech acsch"),
    **_taking((1,), "factorial factorial2 subfactorial gamma zeta LambertW"),
    **_taking((1,), "erf erfc erfi Ei Si Ci Shi Chi airyai airybi elliptic_k elliptic_e"),
    **_taking((1,), "fibonacci lucas catalan bell bernoulli euler"),  # bernoulli(1) is -1/2 here
    **_taking((1,), "ln"),  # log(x) as written may have any base; ln(x) is natural
    **_taking((1, 2), "log harmonic"),  # log(x, base), harmonic(n, power)
    **_taking((2,), "root binomial rf ff Mod KroneckerDelta beta polylog polygamma"),
    **_taking((2,), "uppergamma lowergamma besselj bessely besseli besselk"),
    **_taking((2,), "legendre hermite laguerre chebyshevt chebyshevu"),
    **_taking((2,), "stirling1 stirling2"),  # unsigned cycle numbers; partition numbers
    **_taking((3,), "gegenbauer assoc_laguerre"),
    **_taking((3,), "hyper"),  # hyper(Listing, Listing, z)
    **_taking((4,), "jacobi"),
    **_taking(ANY_NUMBER, "Max Min gcd lcm multinomial"),  # multinomial(n, k1, k2, ...)
    # Conditions. Iverson(c) is 1 where c holds and else 0; integer(x) says that x is whole.
    **_taking((1,), "Iverson integer Not"),
    **_taking(ANY_NUMBER, "And Or"),
}
