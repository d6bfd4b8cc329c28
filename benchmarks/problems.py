"""Textbook problems, each as an author writes it and as the peers are given it."""

from typing import NamedTuple


class Problem(NamedTuple):
    kind: str  # of the fact that is wanted
    task: str
    text: str
    formula: str  # in Python's syntax, with y for the sequence
    values: tuple[int, ...] = ()  # of y, from the index 0


def _recurrence(latex: str, equation: str, *values: int) -> Problem:
    given = " and ".join(f"$u_{i} = {value}$" for i, value in enumerate(values))
    text = rf"Let ${latex}$ for $n \ge 0$" + (f", with {given}." if values else ".")
    return Problem(*(("closed_form", "solve") if values else ("basis", "basis")), text, equation, values)


def _sum(latex: str, summand: str, task: str = "sum") -> Problem:
    text = rf"Define \[ t_n = \sum_{{k=0}}^{{n}} {latex}. \]"
    return Problem("closed_form" if task == "sum" else "recurrence", task, text, summand)


def _function(task: str, latex: str, formula: str) -> Problem:
    return Problem(task, task, rf"Consider \[ h(x) = {latex}. \]", formula)


PROBLEMS = (
    _recurrence("u_{n+1} = 4u_n + 3", "y(n+1) - 4*y(n) - 3", 2),
    _recurrence("u_{n+2} = 7u_{n+1} - 10u_n", "y(n+2) - 7*y(n+1) + 10*y(n)", 1, 8),
    _recurrence("u_{n+2} = 3u_{n+1} + u_n", "y(n+2) - 3*y(n+1) - y(n)", 0, 1),
    _recurrence("u_{n+2} = 6u_{n+1} - 9u_n + n 2^n", "y(n+2) - 6*y(n+1) + 9*y(n) - n*2**n", 1, 1),
    _recurrence("u_{n+3} = 4u_{n+2} - u_{n+1} - 6u_n", "y(n+3) - 4*y(n+2) + y(n+1) + 6*y(n)", 1, 0, 5),
    _recurrence("(n+3) u_{n+1} = (4n+2) u_n", "(n+3)*y(n+1) - (4*n+2)*y(n)", 3),
    _recurrence("u_{n+2} - 2u_{n+1} + 4u_n = 0", "y(n+2) - 2*y(n+1) + 4*y(n)"),
    _recurrence("u_{n+2} - 8u_{n+1} + 15u_n = n^2", "y(n+2) - 8*y(n+1) + 15*y(n) - n**2"),
    _recurrence("(2n+5) u_{n+1} = (n+1)^2 u_n", "(2*n+5)*y(n+1) - (n+1)**2*y(n)"),
    _recurrence(
        "u_{n+2} - (5n+10) u_{n+1} + 6(n+1)(n+2) u_n = 0", "y(n+2) - (5*n+10)*y(n+1) + 6*(n+1)*(n+2)*y(n)"
    ),
    _recurrence(
        "(n+4) u_{n+2} - (2n+6) u_{n+1} + (n+2) u_n = 0", "(n+4)*y(n+2) - (2*n+6)*y(n+1) + (n+2)*y(n)"
    ),
    _sum("k^4", "k**4"),
    _sum("(2k+1) 3^k", "(2*k+1)*3**k"),
    _sum(r"\frac{1}{(k+2)(k+4)}", "1/((k+2)*(k+4))"),
    _sum(r"\frac{k+1}{(k+2)!}", "(k+1)/factorial(k+2)"),
    _sum(r"k^2 \binom{n}{k}", "k**2*binomial(n,k)"),
    _sum(r"\binom{n}{k} \binom{n+2}{k}", "binomial(n,k)*binomial(n+2,k)"),
    _sum(r"3^k \binom{n}{k}^2", "3**k*binomial(n,k)**2", "telescope"),
    _sum(r"\binom{n}{k}^4", "binomial(n,k)**4", "telescope"),
    _sum(r"\binom{n}{k}^2 \binom{2k}{k}", "binomial(n,k)**2*binomial(2*k,k)", "telescope"),
    _function("taylor", r"\frac{1+x}{1-3x+x^3}", "(1+x)/(1-3*x+x**3)"),
    _function("taylor", r"\frac{1-\sqrt{1-12x}}{6x}", "(1-sqrt(1-12*x))/(6*x)"),
    _function("taylor", r"e^{\sin 2x}", "exp(sin(2*x))"),
    _function("taylor", r"\frac{\ln(1+2x)}{\cos x}", "log(1+2*x)/cos(x)"),
    _function("taylor", r"\tan(x+x^2)", "tan(x+x**2)"),
    _function("taylor", r"\frac{e^{-2x}}{(1-x)^3}", "exp(-2*x)/(1-x)**3"),
    _function("series", r"x e^{3x}", "x*exp(3*x)"),
    _function("series", r"\frac{1}{(1-2x)(1+5x)}", "1/((1-2*x)*(1+5*x))"),
    _function("series", r"\cos^2 3x", "cos(3*x)**2"),
    _function("series", r"\ln(1-4x^2)", "log(1-4*x**2)"),
    _function("series", r"\arcsin 2x", "asin(2*x)"),
    _function("series", r"\frac{1}{\sqrt{1-6x}}", "1/sqrt(1-6*x)"),
    _function("ode", r"e^{2x} \cos 3x", "exp(2*x)*cos(3*x)"),
    _function("ode", r"x^2 + \sin 5x", "x**2+sin(5*x)"),
    _function("ode", r"e^{x^2} \ln(1+x)", "exp(x**2)*log(1+x)"),
)
