"""The records of the special functions and the classical orthogonal polynomials (DLMF 5 to 11, 18, 19).

A ₂F₀ in a form at infinity is an asymptotic series. The forms of Bessel's Y and K at 0 are for orders that
are not whole; for the others, the functions are their limits.
"""

from __future__ import annotations

from functools import partial

from closedform.core.functions.record import (
    ENTIRE,
    LOGARITHMIC,
    NEGATIVE_AXIS,
    Convention,
    Function,
    Genus,
    Ladder,
    Singularities,
    Usage,
)

_FROM_ONE = (("1", "oo"),)
_FROM_ZERO = Singularities(gamma_poles=("n + 1",))
_FIRST_KIND = Singularities(shares=("z**nu",), if_whole=("nu", ENTIRE))
_HERMITES = (
    Convention("the physicists' Hermite polynomials", words=(r"physicist\S* hermite",)),
    Convention(
        "the probabilists' Hermite polynomials",
        "hermite(n, z/sqrt(2))/sqrt(2)**n",
        (r"(probabilist\S*|monic) hermite",),
    ),
)
_cylinder = partial(Function, usage=Usage.UNNAMED)
_bessel = partial(_cylinder, equation="[z**2 - nu**2, z, z**2]", recurrence="[z, -2*(nu + 1), z]")
_modified = partial(_cylinder, equation="[-z**2 - nu**2, z, z**2]")
_polynomial = partial(Function, genus=Genus.POLYNOMIAL, integers="n", steps="n")


def _of_any_degree(whole: Singularities, *gamma_poles: str) -> Singularities:
    """The singularities of a Jacobi function, which branches at -1 unless its degree is whole."""
    cuts = (("-oo", "-1"),)
    return Singularities(poles=("z + 1",), gamma_poles=gamma_poles, cuts=cuts, if_whole=("n", whole))


# fmt: off
RECORDS = (
    Function("gamma", "z", Singularities(gamma_poles=("z",), entire_reciprocal=True), factorial_sized=True,
             spellings="Gamma GAMMA", printed="Gamma(z)", leading="sqrt(2*pi)*exp((z - 1/2)*ln(z) - z)"),
    Function("beta", "a b", Singularities(gamma_poles=("a", "b")), factorial_sized=True, printed="B(a,b)",
             rewrite="gamma(a)*gamma(b)/gamma(a + b)"),
    Function("polygamma", "n z", Singularities(gamma_poles=("z", "n + 1"), cuts=NEGATIVE_AXIS,
             if_whole=("n", Singularities(gamma_poles=("z", "n + 1")))),
             integers="n", steps="n z", printed="psi^{n}(z)"),
    Function("uppergamma", "a z", LOGARITHMIC, steps="a", printed="Gamma(a,z)",
             rewrite="gamma(a) - lowergamma(a, z)"),
    Function("lowergamma", "a z", Singularities(poles=("z",), gamma_poles=("a",), cuts=NEGATIVE_AXIS),
             steps="a", printed="gamma(a,z)", rewrite="z**a/a*hyper([a], [a + 1], -z)"),
    Function("zeta", "s", Singularities(poles=("s - 1",)), steps="s", printed="zeta(s)"),
    Function("polylog", "s z", Singularities(poles=("z - 1",), cuts=_FROM_ONE), printed="Li_{s}(z)",
             derivative="polylog(s - 1, z)/z"),
    Function("LambertW", "z", Singularities(cuts=(("-oo", "-1/E"),)), spellings="lambertw", printed="W(z)"),
    Function("hyper", "upper lower z",
             Singularities(poles=("z - 1",), gamma_poles=("lower",), cuts=_FROM_ONE), spellings="hypergeom"),

    Function("erf", "z", ENTIRE, spellings=r"\erf", derivative="2*exp(-z**2)/sqrt(pi)",
             at_infinity="z/sqrt(z**2) - exp(-z**2)/(z*sqrt(pi))*hyper([1, 1/2], [], -1/z**2)"),
    Function("erfc", "z", ENTIRE, spellings=r"\erfc", rewrite="1 - erf(z)",
             at_infinity="exp(-z**2)/(z*sqrt(pi))*hyper([1, 1/2], [], -1/z**2)"),  # for z > 0
    Function("erfi", "z", ENTIRE, derivative="2*exp(z**2)/sqrt(pi)",
             at_infinity="exp(z**2)/(z*sqrt(pi))*hyper([1, 1/2], [], 1/z**2)"),
    Function("Ei", "z", LOGARITHMIC, derivative="exp(z)/z", at_infinity="exp(z)/z*hyper([1, 1], [], 1/z)",
             at_zero="EulerGamma + ln(z**2)/2 + z*hyper([1, 1], [2, 2], z)"),  # for real z
    Function("Si", "z", ENTIRE, derivative="sin(z)/z"),
    Function("Ci", "z", LOGARITHMIC, derivative="cos(z)/z",
             at_zero="EulerGamma + ln(z) - z**2/4*hyper([1, 1], [2, 2, 3/2], -z**2/4)"),
    Function("Shi", "z", ENTIRE, derivative="sinh(z)/z"),
    Function("Chi", "z", LOGARITHMIC, derivative="cosh(z)/z",
             at_zero="EulerGamma + ln(z) + z**2/4*hyper([1, 1], [2, 2, 3/2], z**2/4)"),

    Function("airyai", "z", ENTIRE, spellings="Ai AiryAi", printed="Ai", equation="[-z, 0, 1]"),
    Function("airybi", "z", ENTIRE, spellings="Bi AiryBi", printed="Bi", equation="[-z, 0, 1]"),
    Function("elliptic_k", "z", Singularities(poles=("z - 1",), cuts=_FROM_ONE), printed="K(z)",
             equation="[-1/4, 1 - 2*z, z*(1 - z)]", at_zero="pi/2*hyper([1/2, 1/2], [1], z)"),
    Function("elliptic_e", "z", Singularities(cuts=_FROM_ONE), printed="E(z)",
             equation="[1/4, 1 - z, z*(1 - z)]", at_zero="pi/2*hyper([-1/2, 1/2], [1], z)",
             by_derivative="[elliptic_k(z), 1 - z, 2*z*(1 - z)]"),

    _bessel("besselj", "nu z", _FIRST_KIND, spellings="BesselJ", words=("bessel",), letter="J",
            printed="J_{nu}(z)", ladder=Ladder(-1, 1, "sqrt(2/pi)*sin(z)/sqrt(z)"),
            at_zero="(z/2)**nu/gamma(nu + 1)*hyper([], [nu + 1], -z**2/4)"),
    _bessel("bessely", "nu z", LOGARITHMIC, spellings="BesselY", words=("bessel", "neumann function"),
            letter="Y", printed="Y_{nu}(z)", ladder=Ladder(-1, 1, "-sqrt(2/pi)*cos(z)/sqrt(z)"),
            at_zero="(besselj(nu, z)*cos(pi*nu) - besselj(-nu, z))/sin(pi*nu)"),
    _modified("besseli", "nu z", _FIRST_KIND, spellings="BesselI", words=("modified bessel",), letter="I",
              printed="I_{nu}(z)", recurrence="[-z, 2*(nu + 1), z]",
              ladder=Ladder(1, 1, "sqrt(2/pi)*sinh(z)/sqrt(z)"),
              at_zero="(z/2)**nu/gamma(nu + 1)*hyper([], [nu + 1], z**2/4)",
              at_infinity="exp(z)/sqrt(2*pi)/sqrt(z)*hyper([1/2 + nu, 1/2 - nu], [], 1/2/z)"),
    _modified("besselk", "nu z", LOGARITHMIC, spellings="BesselK", letter="K", printed="K_{nu}(z)",
              words=("modified bessel", "macdonald function"), recurrence="[-z, -2*(nu + 1), z]",
              ladder=Ladder(-1, -1, "sqrt(pi/2)*exp(-z)/sqrt(z)"),
              at_zero="pi/2*(besseli(-nu, z) - besseli(nu, z))/sin(pi*nu)",
              at_infinity="sqrt(pi/2)/sqrt(z)*exp(-z)*hyper([1/2 + nu, 1/2 - nu], [], -1/2/z)"),
    # The inhomogeneous equation (DLMF 11.2.7) has the right side c z^(ν + 1), which z D - ν - 1 removes.
    _cylinder("struveh", "nu z", Singularities(shares=("z**(nu + 1)",), gamma_poles=("nu + 3/2",)),
              spellings="StruveH", words=("struve",), letter="mathbf_H", printed="mathbf_H_{nu}(z)",
              derivative="nu/z*struveh(nu, z) - struveh(nu + 1, z) + (z/2)**nu/(sqrt(pi)*gamma(nu + 3/2))",
              equation="[(1 - nu)*z**2 + nu**2*(nu + 1), z*(z**2 - nu**2 - nu), (2 - nu)*z**2, z**3]",
              at_zero="2*(z/2)**(nu + 1)/(sqrt(pi)*gamma(nu + 3/2))*hyper([1], [3/2, nu + 3/2], -z**2/4)"),

    _polynomial("legendre", "n z", _of_any_degree(ENTIRE), words=("legendre polynomials?",), letter="P",
                printed="P_{n}(z)", equation="[n*(n + 1), -2*z, 1 - z**2]",
                recurrence="[n + 1, -(2*n + 3)*z, n + 2]", initial="[1, z]"),
    _polynomial("hermite", "n z", _FROM_ZERO, words=("hermite polynomials?",), letter="H",
                usage=Usage.DISPUTED, printed="H_{n}(z)", equation="[2*n, -2*z, 1]",
                recurrence="[2*n + 2, -2*z, 1]", initial="[1, 2*z]", conventions=_HERMITES),
    _polynomial("laguerre", "n z", _FROM_ZERO, words=("laguerre polynomials?",), letter="L",
                printed="L_{n}(z)", equation="[n, 1 - z, z]", at_zero="hyper([-n], [1], z)",
                recurrence="[n + 1, z - 2*n - 3, n + 2]", initial="[1, 1 - z]"),
    _polynomial("assoc_laguerre", "n a z",
                Singularities(gamma_poles=("n + 1", "n + a + 1"), if_whole=("n", _FROM_ZERO)),
                printed="L_{n}^{a}(z)", equation="[n, a + 1 - z, z]",
                at_zero="binomial(n + a, n)*hyper([-n], [a + 1], z)",
                recurrence="[n + a + 1, z - 2*n - a - 3, n + 2]", initial="[1, 1 + a - z]"),
    _polynomial("chebyshevt", "n z", _of_any_degree(ENTIRE), words=("chebyshev",), letter="T",
                printed="T_{n}(z)", equation="[n**2, -z, 1 - z**2]",
                recurrence="[1, -2*z, 1]", initial="[1, z]"),
    _polynomial("chebyshevu", "n z", _of_any_degree(Singularities(gamma_poles=("n + 2",)), "n + 2"),
                words=("chebyshev",), letter="U", printed="U_{n}(z)", equation="[n*(n + 2), -3*z, 1 - z**2]",
                recurrence="[1, -2*z, 1]", initial="[1, 2*z]"),
    _polynomial("gegenbauer", "n a z",
                _of_any_degree(Singularities(gamma_poles=("n + 2",)), "n + 2", "n + 2*a", "a + 1/2"),
                printed="C_{n}^{a}(z)", equation="[n*(n + 2*a), -(2*a + 1)*z, 1 - z**2]",
                recurrence="[n + 2*a, -2*(n + a + 1)*z, n + 2]", initial="[1, 2*a*z]"),
    _polynomial("jacobi", "n a b z", _of_any_degree(_FROM_ZERO, "n + 1", "n + a + 1", "a + 1"),
                printed="P_{n}^{a,b}(z)", equation="[n*(n + a + b + 1), b - a - (a + b + 2)*z, 1 - z**2]",
                recurrence="[2*(n + a + 1)*(n + b + 1)*(2*n + a + b + 4),"
                           " -(2*n + a + b + 3)*((2*n + a + b + 4)*(2*n + a + b + 2)*z + a**2 - b**2),"
                           " 2*(n + 2)*(n + a + b + 2)*(2*n + a + b + 2)]",
                initial="[1, a + 1 + (a + b + 2)*(z - 1)/2]"),
)
