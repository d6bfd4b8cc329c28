"""The records of factorials, binomials, the named integer sequences and the functions of arithmetic."""

from __future__ import annotations

from functools import partial

from closedform.core.functions.record import DISCRETE, Convention, Function, Genus, Singularities, Usage

_FROM_ZERO = Singularities(gamma_poles=("n + 1",))
_NATURAL = Singularities(gamma_poles=("n + 1",), discrete=True)


def _gamma_quotient(pole: str, jump: str, length: str, *negative: str) -> Singularities:
    """The singularities of a quotient of Γ functions that is a polynomial where its length is natural."""
    whole = Singularities(gamma_poles=negative, indeterminate=(jump,))
    return Singularities(gamma_poles=(pole,), indeterminate=(jump,), if_whole=(length, whole))


_BINOMIALS = (
    Convention("binomial coefficients that are 0 at a negative lower index"),
    Convention(
        "binomial coefficients that are symmetric at negative integers",
        "binomial(n, k) + KroneckerDelta(binomial(n, k), 0)*binomial(n, n - k)",
    ),
)
_POCHHAMMERS = (
    Convention("rising factorials", words=("(rising|ascending) factorials?",)),
    Convention("falling factorials", "ff(x, n)", ("(falling|descending) factorials?",)),
)
_FIBONACCIS = (
    Convention("F₀ = 0, F₁ = 1"),
    Convention("F₀ = F₁ = 1", "fibonacci(n + 1)"),
    Convention("F₁ = 0", "fibonacci(n - 1)"),
)
_CATALANS = (Convention("C₀ = C₁ = 1"), Convention("C₁ = C₂ = 1", "catalan(n - 1)"))
_BERNOULLIS = (
    Convention("B₁ = −1/2", words=("first bernoulli numbers",)),
    Convention("B₁ = 1/2", "(-1)**n*bernoulli(n)", ("second bernoulli numbers",)),
)
_STIRLINGS = (
    Convention("unsigned Stirling numbers", words=("(unsigned|signless) stirling", "stirling cycle")),
    Convention("signed Stirling numbers", "(-1)**(n + k)*stirling1(n, k)", ("signed stirling",)),
)

_factorial = partial(Function, genus=Genus.FACTORIAL, integers="n")
_sequence = partial(Function, genus=Genus.SEQUENCE, integers="n")

# fmt: off
RECORDS = (
    _factorial("factorial", "n", Singularities(gamma_poles=("n + 1",), entire_reciprocal=True),
               spellings="fac", factorial_sized=True, rewrite="gamma(n + 1)"),
    _factorial("factorial2", "n", Singularities(gamma_poles=("n + 2",), discrete=True), factorial_sized=True),
    _factorial("binomial", "n k", _gamma_quotient("n + 1", "n + 1", "k"), integers="k",
               spellings="binom Binomial choose", rewrite="ff(n, k)/factorial(k)", conventions=_BINOMIALS,
               generic="gamma(n + 1)/(gamma(k + 1)*gamma(n - k + 1))"),
    _factorial("multinomial", "n*", _NATURAL, factorial_sized=True),
    _factorial("rf", "x n", _gamma_quotient("x + n", "x", "n", "n + 1"), steps="n", conventions=_POCHHAMMERS,
               spellings="pochhammer Pochhammer RisingFactorial", rewrite="gamma(x + n)/gamma(x)"),
    _factorial("ff", "x n", _gamma_quotient("x + 1", "x + 1", "n", "n + 1"), steps="n",
               spellings="FallingFactorial", rewrite="gamma(x + 1)/gamma(x - n + 1)"),

    _sequence("harmonic", "n power?",
              Singularities(gamma_poles=("n + 1",), cuts=(("-oo", "-1"),), if_whole=("power", _FROM_ZERO)),
              integers="n power", steps="n power", words=("harmonic (numbers?|sums?)",), letter="H",
              usage=Usage.ALONE, printed="H_{n}^{power}", leading="ln(n)"),
    _sequence("fibonacci", "n", DISCRETE, factorial_sized=True, words=("fibonacci",), letter="F",
              usage=Usage.ALONE | Usage.LISTED | Usage.LOWER_CASE | Usage.FIXED | Usage.VARYING,
              printed="F_{n}", recurrence="[-1, -1, 1]", initial="[0, 1]", conventions=_FIBONACCIS,
              leading="((1 + sqrt(5))/2)**n/sqrt(5)"),
    _sequence("lucas", "n", DISCRETE, factorial_sized=True, words=("lucas",), letter="L", usage=Usage.LISTED,
              printed="L_{n}", recurrence="[-1, -1, 1]", initial="[2, 1]", leading="((1 + sqrt(5))/2)**n"),
    _sequence("catalan", "n", _NATURAL, factorial_sized=True, words=("catalan",), letter="C",
              usage=Usage.LISTED | Usage.LOWER_CASE | Usage.FIXED | Usage.VARYING, printed="C_{n}",
              recurrence="[-4*n - 2, n + 2]", initial="[1]", conventions=_CATALANS,
              generic="gamma(2*n + 1)/(gamma(n + 1)*gamma(n + 2))"),
    _sequence("bell", "n", _NATURAL, steps="n", words=("bell numbers?",), letter="B", usage=Usage.LISTED),
    _sequence("bernoulli", "n", _NATURAL, steps="n", words=("bernoulli numbers?",), letter="B",
              usage=Usage.VARYING, printed="B_{n}", conventions=_BERNOULLIS),
    _sequence("euler", "n", _NATURAL, steps="n", printed="E_{n}"),
    _sequence("subfactorial", "n", _NATURAL, factorial_sized=True, letter="D", usage=Usage.FIXED,
              words=("derangement numbers?", "number of derangements", "subfactorial"),
              recurrence="[-n - 1, -n - 1, 1]", initial="[1, 0]", leading="gamma(n + 1)/E"),
    _sequence("stirling1", "n k", DISCRETE, integers="n k", steps="n k", letter="s", usage=Usage.VARYING,
              words=("stirling numbers? of the first kind",), conventions=_STIRLINGS),
    _sequence("stirling2", "n k", DISCRETE, integers="n k", steps="n k", letter="S",
              words=("stirling numbers? of the second kind",)),

    Function("KroneckerDelta", "i j", DISCRETE, Genus.ARITHMETIC, integers="i j", words=(r"kronecker\w*",),
             printed="delta_{i,j}"),
    Function("Mod", "a m", Singularities(poles=("m",), discrete=True), Genus.ARITHMETIC, integers="a m"),
    Function("gcd", "n*", DISCRETE, Genus.ARITHMETIC, integers="n", spellings=r"\gcd"),
    Function("lcm", "n*", DISCRETE, Genus.ARITHMETIC, integers="n", spellings=r"\lcm"),
)
