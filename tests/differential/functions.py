"""Random functions, given by formulas, equations and sums of powers."""

from differential.pieces import (
    Problem,
    any_polynomial,
    constant,
    factors,
    nonzero,
    number,
    pick,
    total,
    value,
)

_OUTER = (
    "e^{#}", r"\sin(#)", r"\cos(#)", r"\ln(1+#)", r"\sqrt{1+#}", r"\arctan(#)", r"\arcsin(#)", r"\sinh(#)",
    r"\frac{1}{1-(#)}", r"\tan(#)", r"(1+#)^{t}", r"\sqrt[3]{1+#}", r"\cosh(#)", "(1+#)^{-3/2}",
    r"\operatorname{erf}(#)", r"\operatorname{artanh}(#)", r"\arccos(#)", r"\operatorname{arsinh}(#)",
)  # fmt: skip
_SINGULAR = (
    r"\ln(#)", r"\sqrt{#}", r"\sqrt[3]{#}", r"\frac{1}{#}", "(#)^{2/3}", "(#)^{3/2}", r"\cot(#)", "|#|",
    r"\arccos(1+#)", r"\operatorname{arcosh}(#)", r"\ln(#-1)", r"\sqrt{#-1}", r"\arctan\frac{1}{#}",
    r"\arcsin(2+#)", r"\operatorname{artanh}(1+#)", r"\sqrt[3]{#-1}",
)  # fmt: skip


def _small(r):
    power = r.choice((*"xxxx", "x^2", "x^2", "x^3", r"\sqrt{x}"))
    return r.choice((power, power, f"({constant(r)}){power}", f"({number(r)}){power}", f"{power}-x^2"))


def _call(r, shapes, inner):
    return r.choice(shapes).replace("#", inner)


def _simple(r):
    return _call(r, _OUTER if r.random() < 0.75 else _SINGULAR, _small(r))


def _formula(r):
    return pick(
        r,
        lambda: _simple(r),
        lambda: total(_simple(r), _simple(r)),
        lambda: rf"{_simple(r)}\cdot {_simple(r)}",
        lambda: rf"\frac{{{_simple(r)}}}{{{any_polynomial(r, 'x')}}}",
        lambda: (
            rf"\frac{{{any_polynomial(r, 'x', 3)}}}{{({any_polynomial(r, 'x')})({any_polynomial(r, 'x')})}}"
        ),
        lambda: rf"\left({_simple(r)}\right)^{{{r.choice((2, 2, 3, -1))}}}",
    )


def formula(r):
    return Problem(f"Let $f(x)={_formula(r)}$.")


def nested(r):
    inner = r.choice((r"\sin x", "e^x-1", r"\ln(1-x)", r"\frac{x}{1-x}", r"\arcsin x", r"\sqrt{1-4x}-1"))
    return Problem(f"Let $f(x)={_call(r, _OUTER + _SINGULAR, inner)}$.")


def elsewhere(r):
    point = r.choice(("1", "1", "-1", "2", "-2", "1/2", "oo", "oo", "-oo"))
    body = r.choice((_simple(r), _simple(r), rf"\sqrt{{{any_polynomial(r, 'x')}}}", _formula(r)))
    return Problem(f"% closedform: at={point}\nLet $f(x)={body}$.")


def linear_equation(r):
    order, point = r.choice((1, 2, 2)), r.choice("00001")
    left = total(*(f"({any_polynomial(r, 'x', 1)})y{chr(39) * i}(x)" for i in range(order, -1, -1)))
    given = "".join(f", $y{chr(39) * i}({point})={value(r)}$" for i in range(r.choice((0, order, order))))
    return Problem(f"Let ${left}={r.choice(('0', '0', '0', '1', 'x', 'e^x'))}${given}.")


def other_equation(r):
    a, b, start = nonzero(r), nonzero(r), r.choice((0, 1, 1, -1, 2))
    return Problem(
        r.choice(
            (
                f"Let $y(x)={start}+({a})x y(x)^{r.choice('23')}+({b})x^{r.choice('12')}y(x)$.",
                f"Let $y(x)^2+({any_polynomial(r, 'x', 1)})y(x)+({any_polynomial(r, 'x')})=0$.",
                f"Let $y'(x)={any_polynomial(r, 'x', 1)}+({a})y(x)^2$, $y(0)={start}$.",
                f"Let $y(x)=({a})x e^{{{b}y(x)}}$.",
                f"Let $y(x)=x({abs(a)}+({b})y(x))^{{{r.choice(('2', '3', '-1', '1/2'))}}}$.",
                rf"Let $y(x)={start}+({a})x+\int_0^x ({any_polynomial(r, 'u', 1)})y(u)\,du$.",
            )
        )
    )


def power_sum(r):
    weight = r.choice(("1", r"\binom{2n}{n}", r"\frac{1}{n!}", r"\frac{1}{(2n)!}", "H_n", "F_n", "(-1)^n"))
    ratio = rf"\frac{{{any_polynomial(r, degree=1)}}}{{{factors(r, lowest=1)}}}"
    power = r.choice((*"nnn", "2n", "2n+1", "n+2", "n-1"))
    return Problem(rf"Let $f(x)=\sum_{{n={r.choice('0012')}}}^\infty {weight}{ratio}x^{{{power}}}$.")


GENERATORS = (*(formula,) * 3, nested, *(elsewhere, linear_equation) * 2, other_equation, power_sum)
