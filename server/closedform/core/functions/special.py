"""The records of the special functions (DLMF 5 to 11, 13, 19 and 25).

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
    Ladder,
    Singularities,
    Usage,
)

_FROM_ONE = (("1", "oo"),)
_FIRST_KIND = Singularities(shares=("z**nu",), if_whole=("nu", ENTIRE))
_BOTH_AXES = (("-oo", "0"), ("1", "oo"))
_BESSEL = r"bessel(?!\S* (inequality|correction|identity|ungleichung))"
_ELLIPTIC = ("elliptic integrals?", "elliptische[ns]? integrale?")
_INCOMPLETE_GAMMA = ("incomplete gamma",)
_KUMMER = (r"(kummer|tricomi)\S* (confluent|function)\w*", "confluent hypergeometric")
_ORDERS = (
    Convention("multiple zeta values over decreasing indices"),
    Convention("multiple zeta values over increasing indices", "multizeta(f, e, d, c, b, a)"),
)


def _by_modulus(rewrite: str, by_sine: str = "") -> tuple[Convention, ...]:
    return (
        Convention("elliptic integrals of the parameter m", words=("elliptic parameter",)),
        Convention("elliptic integrals of the modulus k", rewrite, ("elliptic modulus",)),
        Convention("elliptic integrals of the modulus k and of x = sin φ", by_sine or rewrite),
    )


_cylinder = partial(Function, usage=Usage.UNNAMED)
_bessel = partial(_cylinder, equation="[z**2 - nu**2, z, z**2]", recurrence="[z, -2*(nu + 1), z]")
_modified = partial(_cylinder, equation="[-z**2 - nu**2, z, z**2]")

# fmt: off
RECORDS = (
    Function("gamma", "z", Singularities(gamma_poles=("z",), entire_reciprocal=True), factorial_sized=True,
             spellings="Gamma GAMMA", printed="Gamma(z)", leading="sqrt(2*pi)*exp((z - 1/2)*ln(z) - z)",
             written=("Gamma(z)",), usage=Usage.EVIDENT),
    Function("beta", "a b", Singularities(gamma_poles=("a", "b")), factorial_sized=True, printed="B(a,b)",
             rewrite="gamma(a)*gamma(b)/gamma(a + b)",
             words=("beta[ -]?(fun[ck]tion|integral)s?", "fonction b[eê]ta"), company="gamma",
             written=("B(a,b)", "beta(a,b)")),
    Function("polygamma", "n z", Singularities(gamma_poles=("z", "n + 1"), cuts=NEGATIVE_AXIS,
             if_whole=("n", Singularities(gamma_poles=("z", "n + 1")))),
             integers="n", steps="n z", printed="psi^{n}(z)",
             words=("(di|tri|poly)gamma", "psi function"), company="gamma",
             written=("psi(z) n=0", "psi^{(n)}(z)", "psi_{n}(z)", "Psi(z) n=0", "Psi^{(n)}(z)")),
    Function("uppergamma", "a z", LOGARITHMIC, steps="a", printed="Gamma(a,z)",
             rewrite="gamma(a) - lowergamma(a, z)",
             words=_INCOMPLETE_GAMMA, written=("Gamma(a,z)",), company="gamma"),
    Function("lowergamma", "a z", Singularities(poles=("z",), gamma_poles=("a",), cuts=NEGATIVE_AXIS),
             steps="a", printed="gamma(a,z)", rewrite="z**a/a*hyper([a], [a + 1], -z)",
             words=_INCOMPLETE_GAMMA, written=("gamma(a,z)",), company="gamma"),
    Function("zeta", "s", Singularities(poles=("s - 1",)), steps="s", printed="zeta(s)",
             written=("zeta(s)",), usage=Usage.EVIDENT),
    Function("polylog", "s z", Singularities(poles=("z - 1",), cuts=_FROM_ONE), printed="Li_{s}(z)",
             derivative="polylog(s - 1, z)/z"),
    Function("LambertW", "z", Singularities(cuts=(("-oo", "-1/E"),)), spellings="lambertw", printed="W(z)",
             words=(r"lambert\S*( §| w)?[ -]+(fun[ck]tion|w)", "product logarithm"),
             written=("W(z)", "W_{0}(z)")),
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
             equation="[-1/4, 1 - 2*z, z*(1 - z)]", at_zero="pi/2*hyper([1/2, 1/2], [1], z)",
             words=_ELLIPTIC, written=("K(z)",), reals="z", conventions=_by_modulus("elliptic_k(z**2)")),
    Function("elliptic_e", "z", Singularities(cuts=_FROM_ONE), printed="E(z)",
             equation="[1/4, 1 - z, z*(1 - z)]", at_zero="pi/2*hyper([-1/2, 1/2], [1], z)",
             by_derivative="[elliptic_k(z), 1 - z, 2*z*(1 - z)]",
             words=_ELLIPTIC, written=("E(z)",), reals="z", conventions=_by_modulus("elliptic_e(z**2)")),

    _bessel("besselj", "nu z", _FIRST_KIND, spellings="BesselJ", words=(_BESSEL,), letter="J",
            printed="J_{nu}(z)", ladder=Ladder(-1, 1, "sqrt(2/pi)*sin(z)/sqrt(z)"),
            at_zero="(z/2)**nu/gamma(nu + 1)*hyper([], [nu + 1], -z**2/4)",
            written=("J_{nu}(z)",)),
    _bessel("bessely", "nu z", LOGARITHMIC, spellings="BesselY", words=(_BESSEL, "neumann function"),
            letter="Y", printed="Y_{nu}(z)", ladder=Ladder(-1, 1, "-sqrt(2/pi)*cos(z)/sqrt(z)"),
            at_zero="(besselj(nu, z)*cos(pi*nu) - besselj(-nu, z))/sin(pi*nu)",
            written=("Y_{nu}(z)",)),
    _modified("besseli", "nu z", _FIRST_KIND, spellings="BesselI", words=("modified bessel",), letter="I",
              printed="I_{nu}(z)", recurrence="[-z, 2*(nu + 1), z]",
              ladder=Ladder(1, 1, "sqrt(2/pi)*sinh(z)/sqrt(z)"),
              at_zero="(z/2)**nu/gamma(nu + 1)*hyper([], [nu + 1], z**2/4)",
              at_infinity="exp(z)/sqrt(2*pi)/sqrt(z)*hyper([1/2 + nu, 1/2 - nu], [], 1/2/z)",
              written=("I_{nu}(z)",)),
    _modified("besselk", "nu z", LOGARITHMIC, spellings="BesselK", letter="K", printed="K_{nu}(z)",
              words=("modified bessel", "macdonald function"), recurrence="[-z, -2*(nu + 1), z]",
              ladder=Ladder(-1, -1, "sqrt(pi/2)*exp(-z)/sqrt(z)"),
              at_zero="pi/2*(besseli(-nu, z) - besseli(nu, z))/sin(pi*nu)",
              at_infinity="sqrt(pi/2)/sqrt(z)*exp(-z)*hyper([1/2 + nu, 1/2 - nu], [], -1/2/z)",
              written=("K_{nu}(z)",)),
    # The inhomogeneous equation (DLMF 11.2.7) has the right side c z^(ν + 1), which z D - ν - 1 removes.
    _cylinder("struveh", "nu z", Singularities(shares=("z**(nu + 1)",), gamma_poles=("nu + 3/2",)),
              spellings="StruveH", words=("struve",), letter="mathbf_H", printed="mathbf_H_{nu}(z)",
              derivative="nu/z*struveh(nu, z) - struveh(nu + 1, z) + (z/2)**nu/(sqrt(pi)*gamma(nu + 3/2))",
              equation="[(1 - nu)*z**2 + nu**2*(nu + 1), z*(z**2 - nu**2 - nu), (2 - nu)*z**2, z**3]",
              at_zero="2*(z/2)**(nu + 1)/(sqrt(pi)*gamma(nu + 3/2))*hyper([1], [3/2, nu + 3/2], -z**2/4)"),
    Function("hankel1", "nu z", LOGARITHMIC, words=("hankel functions?",), written=("H_{nu}^{(1)}(z)",),
             rewrite="besselj(nu, z) + I*bessely(nu, z)"),
    Function("hankel2", "nu z", LOGARITHMIC, words=("hankel functions?",), written=("H_{nu}^{(2)}(z)",),
             rewrite="besselj(nu, z) - I*bessely(nu, z)"),
    Function("spherical_j", "n z", LOGARITHMIC, words=("spherical bessel",), written=("j_{n}(z)",),
             printed="j_{n}(z)", rewrite="sqrt(pi/2)/sqrt(z)*besselj(n + 1/2, z)"),
    Function("spherical_y", "n z", LOGARITHMIC, words=("spherical (bessel|neumann)",), written=("y_{n}(z)",),
             printed="y_{n}(z)", rewrite="sqrt(pi/2)/sqrt(z)*bessely(n + 1/2, z)"),

    Function("kummer_m", "a b z", Singularities(gamma_poles=("b",)), words=_KUMMER, spellings="KummerM",
             written=("M(a,b,z)", "Phi(a,b,z)"), printed="M(a,b,z)", rewrite="hyper([a], [b], z)"),
    Function("kummer_u", "a b z", LOGARITHMIC, words=_KUMMER, spellings="KummerU",
             written=("U(a,b,z)", "Psi(a,b,z)"), printed="U(a,b,z)", equation="[-a, b - z, z]",
             derivative="-a*kummer_u(a + 1, b + 1, z)"),
    Function("whittaker_m", "k m z", None, words=("whittaker functions?",), written=("M_{k,m}(z)",),
             printed="M_{k,m}(z)", equation="[1/4 - m**2 + k*z - z**2/4, 0, z**2]"),
    Function("whittaker_w", "k m z", LOGARITHMIC, words=("whittaker functions?",), written=("W_{k,m}(z)",),
             printed="W_{k,m}(z)", equation="[1/4 - m**2 + k*z - z**2/4, 0, z**2]"),
    Function("expint", "n z", LOGARITHMIC, words=("exponential integrals?",), written=("E_{n}(z)",),
             printed="E_{n}(z)", derivative="-expint(n - 1, z)"),
    Function("log_integral", "z", Singularities(poles=("z", "z - 1"), cuts=(("-oo", "0"), ("0", "1"))),
             printed="li", spellings="li",
             derivative="1/ln(z)"),
    Function("normal_cdf", "z", ENTIRE, words=("standard (normal|gaussian)",), written=("Phi(z)",),
             printed="Phi(z)", rewrite="(1 + erf(z/sqrt(2)))/2"),
    Function("incomplete_beta", "a b z", Singularities(poles=("z", "z - 1"), gamma_poles=("a",),
             cuts=_BOTH_AXES),
             words=("incomplete beta",), written=("B_{z}(a,b)", "B(z,a,b)"), printed="B_{z}(a,b)",
             rewrite="z**a/a*hyper([a, 1 - b], [a + 1], z)"),
    Function("regularized_beta", "a b z", None, words=("incomplete beta",), written=("I_{z}(a,b)",),
             printed="I_{z}(a,b)"),
    Function("barnes_g", "z", ENTIRE, steps="z", words=(r"barnes\S*( §| g)[ -]+function",),
             written=("G(z)",), printed="G(z)"),

    Function("elliptic_f", "phi m", None, words=_ELLIPTIC, written=("F(phi,m)",), printed="F(phi,m)",
             reals="m",
             conventions=_by_modulus("elliptic_f(phi, m**2)", "elliptic_f(asin(phi), m**2)")),
    Function("incomplete_elliptic_e", "phi m", None, words=_ELLIPTIC, written=("E(phi,m)",), reals="m",
             printed="E(phi,m)", conventions=_by_modulus(
                 "incomplete_elliptic_e(phi, m**2)", "incomplete_elliptic_e(asin(phi), m**2)")),
    Function("elliptic_pi", "c m", None, words=_ELLIPTIC, written=("Pi(c,m)",), printed="Pi(c,m)",
             reals="c m",
             usage=Usage.DISPUTED, conventions=_by_modulus("elliptic_pi(c, m**2)")),

    Function("hurwitz_zeta", "s z", Singularities(poles=("s - 1",), gamma_poles=("z",), cuts=NEGATIVE_AXIS),
             words=(r"hurwitz\S*( §)?[ -]+(zeta|function)", r"z[eê]ta d.hurwitz"), written=("zeta(s,z)",),
             printed="zeta(s,z)", derivative="-s*hurwitz_zeta(s + 1, z)"),
    Function("multizeta", "a b c? d? e? f?", None, integers="a b c d e f", steps="a b c d e f",
             words=("(multiple|double|multi)[ -]?zeta", "mzvs?"), printed="zeta(a,b,c,d,e,f)",
             written=("zeta(a,b)", "zeta(a,b,c)", "zeta(a,b,c,d)", "zeta(a,b,c,d,e)", "zeta(a,b,c,d,e,f)"),
             conventions=_ORDERS),
    Function("dirichlet_eta", "s", ENTIRE, steps="s", words=(r"dirichlet\S* eta", "alternating zeta"),
             written=("eta(s)",), printed="eta(s)"),
    Function("dirichlet_beta", "s", ENTIRE, steps="s", words=(r"dirichlet\S* beta",), written=("beta(s)",),
             printed="beta(s)"),
    Function("lerchphi", "z s a", None, words=("lerch",), written=("Phi(z,s,a)",), printed="Phi(z,s,a)"),
)
