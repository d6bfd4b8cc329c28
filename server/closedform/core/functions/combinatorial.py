"""The records of factorials, binomials and the named integer sequences."""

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

_EULERS = (
    Convention("Euler numbers from sech x"),
    Convention(
        "Euler numbers from sec x + tan x", "zigzag_number(n)", ("alternating permutations?", "zigzag")
    ),
    Convention("Euler numbers Eₙ(0)", "euler_polynomial(n, 0)"),
)
_SCHROEDER = r"schr\S{1,5}der"


def _numbers(name: str) -> tuple[str, ...]:
    """The words for a sequence, which may stand in a list: "Bernoulli and Euler numbers"."""
    return (rf"{name}(,? (and|or) [\w-]+)?[ -](numbers?|sequence|triangle)",)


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
    _sequence("bernoulli", "n", _NATURAL, steps="n", words=_numbers("bernoulli"), letter="B",
              usage=Usage.VARYING, printed="B_{n}", conventions=_BERNOULLIS),
    _sequence("euler", "n", _NATURAL, steps="n", printed="E_{n}",
              words=(r"euler(,? (and|or) [\w-]+)? numbers",),
              written=("E_{n}",),
              conventions=_EULERS),
    _sequence("zigzag_number", "n", _NATURAL, steps="n", printed="zigzag", spellings="zigzag"),
    _sequence("subfactorial", "n", _NATURAL, factorial_sized=True, letter="D", usage=Usage.FIXED,
              words=("derangement numbers?", "number of derangements", "subfactorial"),
              recurrence="[-n - 1, -n - 1, 1]", initial="[1, 0]", leading="gamma(n + 1)/E"),
    _sequence("stirling1", "n k", DISCRETE, integers="n k", steps="n k", letter="s", usage=Usage.VARYING,
              words=("stirling numbers? of the first kind",), conventions=_STIRLINGS),
    _sequence("stirling2", "n k", DISCRETE, integers="n k", steps="n k", letter="S",
              words=("stirling numbers? of the second kind",)),
    _sequence("eulerian", "n k", DISCRETE, integers="n k", steps="n k", words=_numbers("eulerian"),
              written=("A(n,k)", "A_{n,k}", "E(n,k)"), printed="A(n,k)", conventions=(
                  Convention("Eulerian numbers from k = 0"),
                  Convention("Eulerian numbers from k = 1", "eulerian(n, k - sign(n))"))),
    _sequence("lah_number", "n k", DISCRETE, integers="n k", steps="n k", words=_numbers("lah"),
              written=("L(n,k)", "L_{n,k}"), printed="L(n,k)", conventions=(
                  Convention("unsigned Lah numbers", words=("(unsigned|signless) lah",)),
                  Convention("signed Lah numbers", "(-1)**n*lah_number(n, k)", ("signed lah",)))),
    _sequence("narayana_number", "n k", Singularities(gamma_poles=("n",), discrete=True), integers="n k",
              steps="n k", words=_numbers("narayana"), written=("N(n,k)", "N_{n,k}"), printed="N(n,k)",
              conventions=(Convention("Narayana numbers from k = 1"),
                           Convention("Narayana numbers from k = 0", "narayana_number(n, k + 1)"))),
    _sequence("delannoy_number", "m n", Singularities(gamma_poles=("m + 1", "n + 1"), discrete=True),
              integers="m n", steps="m n", words=_numbers("delannoy"),
              written=("D(m,n)", "D_{m,n}"), printed="D(m,n)"),
    _sequence("central_delannoy", "n", _NATURAL, steps="n", words=_numbers("delannoy"), written=("D_{n}",),
              printed="D_{n}", recurrence="[n + 1, -3*(2*n + 3), n + 2]", initial="[1, 3]"),
    _sequence("motzkin_number", "n", _NATURAL, steps="n", words=_numbers("motzkin"), written=("M_{n}",),
              printed="M_{n}", recurrence="[-3*(n + 1), -(2*n + 5), n + 4]", initial="[1, 1]"),
    _sequence("schroeder_number", "n", _NATURAL, steps="n", words=_numbers(_SCHROEDER),
              written=("S_{n}", "R_{n}", "r_{n}"), printed="S_{n}",
              recurrence="[n, -3*(2*n + 3), n + 3]", initial="[1, 2]", conventions=(
                  Convention("the large Schröder numbers", words=(f"(large|big) {_SCHROEDER}",)),
                  Convention("the little Schröder numbers", "(schroeder_number(n) + KroneckerDelta(n, 0))/2",
                             (f"(little|small) {_SCHROEDER}",)))),
    _sequence("pell_number", "n", DISCRETE, steps="n", words=_numbers("pell"), written=("P_{n}",),
              printed="P_{n}", recurrence="[-1, -2, 1]", initial="[0, 1]"),
    _sequence("partition_number", "n", DISCRETE, steps="n", written=("p(n)",), printed="p(n)", words=(
        r"number of (unrestricted |integer )?partitions of (an? |the )?(\w+ )?(integer )?§"
        r"(?! (in|with|whose|that|such|hav|wh))",
        r"(euler\S*|ordinary|unrestricted|integer) partition function", "partition numbers?")),
)
