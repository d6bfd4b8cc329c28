"""Random recurrences of every kind that is solved."""

from flint import fmpz_poly

from differential.pieces import (
    Problem,
    any_polynomial,
    constant,
    factors,
    linear,
    nonzero,
    number,
    pick,
    polynomial,
    shifted,
    total,
    value,
)

N = fmpz_poly([0, 1])


def _forcing(r):
    return pick(
        r,
        lambda: constant(r),
        lambda: any_polynomial(r),
        lambda: f"({any_polynomial(r, degree=1)})({nonzero(r)})^n",
        lambda: f"({constant(r)})^{{{linear(r)}}}",
        lambda: rf"\frac{{{nonzero(r)}}}{{{factors(r, lowest=0)}}}",
        lambda: r.choice(("n!", "H_n", "F_n", r"\binom{2n}{n}", r"\frac{1}{n!}", r"\binom{n}{3}")),
        lambda: r.choice(
            (r"\binom{4}{n}", r"\cos\frac{\pi n}{2}", r"\sin n", r"\lfloor n/2\rfloor", "|n-3|")
        ),
    )


def _document(r, coefficients, right="0", start=None, values=None):
    order = len(coefficients) - 1
    start = r.choice((0, 0, 0, 0, 1, 1, 2, 5, -1, -3)) if start is None else start
    back = r.choice((0, 0, order, 1)) if values is None else 0
    left = total(*(f"({c})a_{{{shifted(i - back)}}}" for i, c in enumerate(coefficients) if c != "0"))
    if values is None:
        values = [value(r) for _ in range(r.choice((order,) * 7 + (0, 0, order - 1)))]
    given = "".join(f"$a_{{{start + i}}}={v}$, " for i, v in enumerate(values))
    return rf"Let {given}${left}={right}$ for $n\ge {start + back}$."


def constant_coefficients(r):
    characteristic = fmpz_poly([1])
    for _ in range(r.randint(1, 2)):
        factor = fmpz_poly([nonzero(r), *(r.randint(-2, 2) for _ in range(r.choice((0, 0, 1, 1, 2)))), 1])
        characteristic *= factor ** r.choice((1, 1, 2) if factor.degree() < 3 else (1,))
    coefficients = [str(c) for c in characteristic.coeffs()]
    if len(coefficients) < 4 and r.random() < 0.4:
        coefficients[0] = constant(r)
    return Problem(_document(r, coefficients, _forcing(r) if r.random() < 0.5 else "0"))


def first_order(r):
    ratio = [f"({constant(r)})({factors(r)})", factors(r, lowest=r.choice((-3, 1, 1)))]
    if r.random() < 0.15:
        ratio[0] = r.choice(("2^n", "n^2+1", "(-1)^n", "n^2-2", "1+2^n", "q^n", "n^2+n+1"))
    return Problem(_document(r, ratio, _forcing(r) if r.random() < 0.6 else "0"))


def second_order(r):
    """Such recurrences are solved by special functions, or on residue classes."""
    middle = r.choice((["0"], ["0", "0"], *[[any_polynomial(r, degree=1)]] * 5))
    ends = [f"({nonzero(r)})({factors(r, most=1, lowest=lowest)})" for lowest in (-2, 1)]
    return Problem(_document(r, [ends[0], *middle, ends[1]], _forcing(r) if r.random() < 0.2 else "0"))


def _ratio(r):
    def side(lowest):
        return r.choice((fmpz_poly([1]), N + r.randint(lowest, 4), 2 * N + 2 * r.randint(-2, 2) + 1))

    return nonzero(r) * side(-3), side(1)


def _written(coefficients):
    common = fmpz_poly([])
    for c in coefficients:
        common = common.gcd(c)
    return [polynomial((c // common).coeffs()) for c in coefficients]


def from_solutions(r):
    """The Casoratian of two hypergeometric terms."""
    (p, q), (u, v) = _ratio(r), _ratio(r)
    if p * v == u * q:
        p *= 2
    p1, q1, u1, v1 = (f(N + 1) for f in (p, q, u, v))
    operator = [
        p * u * (u1 * q1 - p1 * v1),
        p * p1 * v * v1 - u * u1 * q * q1,
        (u * q - p * v) * q1 * v1,
    ]
    return Problem(_document(r, _written(operator)), has_closed_form=True)


def composed(r):
    """A product of two operators of first order, with values that may single out the right factor."""
    (p, q), (u, v) = _ratio(r), _ratio(r)
    operator = _written([u * p, -v * p(N + 1) - u * q, v * q(N + 1)])
    if r.random() < 0.6:
        return Problem(_document(r, operator))
    return Problem(_document(r, operator, start=6, values=[q(6), p(6)]), has_closed_form=True)


def late_values(r):
    """Values that the rule does not reach, or that bridge a singular index."""
    s = r.randint(2, 5)
    rule = f"({constant(r)})({factors(r, most=1)})a_{{n-1}}+({value(r)})"
    return Problem(
        pick(
            r,
            lambda: rf"Let $a_0={value(r)}$, $a_1={value(r)}$, $a_2={value(r)}$, $a_n={rule}$ for $n\ge3$.",
            lambda: rf"Let $a_0=0$, $a_{s}={value(r)}$, $(n-{s})a_n=({linear(r)})a_{{n-1}}$ for $n\ge1$.",
            lambda: (
                rf"Let $a_0={value(r)}$, $a_{s}=1$, $a_{{n+2}}={s}a_{{n+1}}+({number(r)})a_n$ for $n\ge0$."
            ),
            lambda: (
                rf"Let $a_0=0$, $a_9={value(r)}$, $a_{{n+1}}-2a_n+a_{{n-1}}={_forcing(r)}$ for $1\le n\le8$."
            ),
        )
    )


def system(r):
    def side():
        entries = (r.choice((*"00112", "-1", "-1", "-2", "3", "n", "t")) for _ in "uv")
        terms = [f"({c}){name}_n" for c, name in zip(entries, "uv", strict=True) if c != "0"]
        return total(*terms, _forcing(r) if r.random() < 0.2 else "")

    s = r.choice((0, 0, 1))
    given = f"$u_{s}={value(r)}$, $v_{s}={value(r)}$"
    return Problem(rf"Let {given}, $u_{{n+1}}={side()}$ and $v_{{n+1}}={side()}$ for $n\ge{s}$.")


def parity(r):
    def step(index):
        return f"({r.choice((number(r), number(r), linear(r)))})a_{{{index}}}+({r.choice(('0', '1', 'n'))})"

    cases = rf"{step('n-1')} & n \text{{ even}} \\ {step('n-1')} & n \text{{ odd}}"
    rule = r.choice(
        (
            rf"$a_{{2n+1}}={step('2n')}$ and $a_{{2n+2}}={step('2n+1')}$ for $n\ge0$",
            rf"$a_n=\begin{{cases}}{cases}\end{{cases}}$ for $n\ge1$",
            rf"$a_{{n+1}}=({nonzero(r)}+(-1)^n)a_n+({value(r)})$ for $n\ge0$",
        )
    )
    return Problem(f"Let $a_0={value(r)}$, {rule}.")


def convolution(r):
    s, low = r.choice((0, 0, 1)), r.choice((0, 0, 1))
    body = pick(
        r,
        lambda: f"({any_polynomial(r, 'k', 1)})a_k",
        lambda: f"({r.choice(('n-k', 'n+k', '2^{n-k}', 'F_{n-k}', '(-1)^k'))})a_k",
        lambda: r"\binom{n}{k}a_k",
        lambda: r"\frac{a_k}{(n-k)!}",
        lambda: f"a_k a_{{{shifted(max(s, low) - 1)}-k}}",
        lambda: rf"\binom{{n-1}}{{k}}a_k a_{{{shifted(max(s, low) - 1)}-k}}",
    )
    weight = r.choice((number(r), number(r), r"\frac{2}{n}"))
    extra = r.choice(("", "", "1", "n", "2^n", f"{nonzero(r)}a_{{n-1}}"))
    right = total(extra, rf"{weight}\sum_{{k={max(s, low)}}}^{{n-{r.choice((1, 1, 1, 2))}}}{body}")
    return Problem(rf"Let $a_{s}={value(r)}$ and $a_n={right}$ for $n\ge{s + 1}$.")


def nonlinear(r):
    a, b, c = (nonzero(r) for _ in range(3))
    rule = r.choice(
        (
            rf"\frac{{{total(f'{a}a_n', value(r))}}}{{{total(f'{b}a_n', str(c))}}}",
            rf"\frac{{a_n}}{{1+({linear(r)})a_n}}",
            f"{a}a_n^{{{r.choice((2, 3, -1, -2))}}}",
            rf"{a}\sqrt{{a_n}}",
            r.choice(("a_n^2-2", "2a_n^2-1", "4a_n(1-a_n)", "2a_n(1-a_n)", "a_n^2+2a_n")),
            rf"\frac12\left(a_n+\frac{{{a}}}{{a_n}}\right)",
            r.choice((r"\sqrt{2+a_n}", r"\sqrt{\frac{1+a_n}{2}}", r"\sqrt{2-a_n}")),
            rf"\sqrt{{{total(f'{abs(a)}a_n^2', any_polynomial(r, degree=1))}}}",
            f"{a}a_n^{{{r.choice((1, 2, -1))}}}a_{{n-1}}^{{{r.choice((1, 2, -1))}}}",
            r"\frac{1+a_n}{a_{n-1}}",
        )
    )
    second = f"$a_0={number(r)}$, " if "n-1}" in rule else ""
    return Problem(rf"Let {second}$a_1={value(r)}$ and $a_{{n+1}}={rule}$ for $n\ge1$.")


def table(r):
    def weight():
        return r.choice(("", "", "", "2", "3", "(-1)", "t", "k", "(n-1)", "(n+k)", "(n-k)"))

    def edge(x):
        return r.choice(("1", "1", "1", f"2^{x}", f"{x}+1", f"(-1)^{x}"))

    if r.random() < 0.5:
        rule = f"{weight()}T(n-1,k-1)+{weight()}T(n-1,k)+{r.choice('0001')}"
        return Problem(f"Let $T(n,0)={edge('n')}$, $T(n,n)={edge('n')}$ and $T(n,k)={rule}$ for $0<k<n$.")
    rule = f"{weight()}T(n-1,k)+{weight()}T(n,k-1){r.choice(('', '-T(n-1,k-1)', '+2T(n-1,k-1)'))}"
    return Problem(rf"Let $T(n,0)={edge('n')}$, $T(0,k)={edge('k')}$ and $T(n,k)={rule}$ for $n,k\ge1$.")


def divide_and_conquer(r):
    b = r.choice((2, 2, 3))
    calls = r.choice(
        (
            f"{r.randint(1, 9)}T(n/{b})",
            rf"{r.randint(1, 4)}T(\lfloor n/{b}\rfloor)",
            rf"{r.randint(1, 4)}T(\lceil n/{b}\rceil)",
            r"T(\lfloor n/2\rfloor)+T(\lceil n/2\rceil)",
        )
    )
    toll = r.choice((any_polynomial(r), "1", "n", r"n\log_2 n", r"\sqrt{n}"))
    return Problem(rf"Let $T(1)={value(r)}$ and $T(n)={total(calls, toll)}$ for $n\ge2$.")


GENERATORS = (
    *(constant_coefficients, first_order, second_order) * 2,
    from_solutions,
    composed,
    late_values,
    system,
    parity,
    convolution,
    nonlinear,
    table,
    divide_and_conquer,
)
