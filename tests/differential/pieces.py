"""Random bits of LaTeX from which the problems are made."""

from typing import NamedTuple


class Problem(NamedTuple):
    text: str
    has_closed_form: bool = False  # it was built from hypergeometric terms
    is_false: bool = False  # it holds a false claim


def nonzero(r, most=3):
    return r.choice((-1, 1, 1)) * r.randint(1, most)


def number(r):
    """Mostly small integers, so that coincidences are frequent."""
    if r.random() < 0.15:
        return rf"{r.choice(('', '-'))}\frac{{{r.choice((1, 3, 5))}}}{{{r.choice((2, 2, 3, 4))}}}"
    return str(nonzero(r))


def constant(r):
    return r.choice(("t", "t", "t+1", r"\sqrt{2}", "2s", r"\pi")) if r.random() < 0.1 else number(r)


def value(r):
    return "0" if r.random() < 0.2 else constant(r)


def total(*terms):
    return "+".join(term for term in terms if term).replace("+-", "-") or "0"


def polynomial(coefficients, x="n"):
    def monomial(c, i):
        power = "" if i == 0 else x if i == 1 else f"{x}^{{{i}}}"
        return {1: "", -1: "-"}.get(c, str(c)) + power if power else str(c)

    return total(*reversed([monomial(int(c), i) for i, c in enumerate(coefficients) if c]))


def shifted(shift, x="n"):
    return polynomial((shift, 1), x)


def linear(r, x="n", lowest=-3):
    if r.random() < 0.06:
        return total(x, constant(r))
    return polynomial((r.randint(lowest, 4), r.choice((1, 1, 1, 1, 2, 2, 3, -1))), x)


def any_polynomial(r, x="n", degree=2):
    return polynomial([*(r.randint(-3, 3) for _ in range(r.randint(0, degree))), nonzero(r)], x)


def factors(r, x="n", most=2, lowest=-3):
    return "".join(f"({linear(r, x, lowest)})" for _ in range(r.randint(0, most))) or "1"


def pick(r, *makers):
    return r.choice(makers)()
