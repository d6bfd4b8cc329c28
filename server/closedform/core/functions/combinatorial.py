"""The records of factorials, binomials and the named integer sequences."""

from __future__ import annotations

from closedform.core.functions.record import ENTIRE, Function, Singularities

RECORDS = (
    Function("factorial", "n", Singularities(gamma_poles=("n + 1",))),
    Function("factorial2", "n", Singularities(gamma_poles=("n + 2",), discrete=True)),
    Function("subfactorial", "n", Singularities(gamma_poles=("n + 1",), discrete=True)),
    Function("binomial", "n k", ENTIRE),
    Function("multinomial", "n*", Singularities(discrete=True)),
    Function("rf", "x n", Singularities(gamma_poles=("n + 1",))),
    Function("ff", "x n", Singularities(gamma_poles=("n + 1",))),
    Function("fibonacci", "n", Singularities(discrete=True)),
    Function("lucas", "n", Singularities(discrete=True)),
    Function("catalan", "n", Singularities(gamma_poles=("n + 1",), discrete=True)),
    Function("bell", "n", Singularities(gamma_poles=("n + 1",), discrete=True)),
    Function("bernoulli", "n", Singularities(gamma_poles=("n + 1",), discrete=True)),
    Function("euler", "n", Singularities(gamma_poles=("n + 1",), discrete=True)),
    Function("harmonic", "n power?", Singularities(gamma_poles=("n + 1",))),
    Function("stirling1", "n k", Singularities(discrete=True)),
    Function("stirling2", "n k", Singularities(discrete=True)),
    Function("KroneckerDelta", "i j", Singularities(discrete=True)),
    Function("gcd", "n*", Singularities(discrete=True)),
    Function("lcm", "n*", Singularities(discrete=True)),
)
