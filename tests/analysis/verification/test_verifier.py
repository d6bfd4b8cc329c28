"""Each true fact is confirmed, and its spoiled twin is not."""

import pytest

from closedform.analysis.facts import Fact, FactKind, Status
from closedform.analysis.verification.verifier import Verifier
from closedform.core import tree
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve

FIBONACCI = "$a_0=0$, $a_1=1$ and $a_n=a_{n-1}+a_{n-2}$"
CATALAN = r"$a_0=1$ and $a_{n+1}=\sum_{k=0}^n a_k a_{n-k}$"
INVOLUTIONS = "$a_0=a_1=1$ and $a_n=a_{n-1}+(n-1)a_{n-2}$"
QUICKSORT = "$a_0=0$ and $n a_n=(n+1)a_{n-1}+2(n-1)$"
PASCAL = r"$a(n,0)=1$ for $n\ge0$, $a(0,k)=0$ for $k\ge1$, and $a(n,k)=a(n-1,k-1)+a(n-1,k)$ for $n,k\ge1$"
LISTED = r"$(a_n)_{n\ge0} = 1, 2, 4, 8, 16, 32, 64, 128, \dots$"
LATE = "$f(x)=x^{1000}e^x$"
CLOSE_POLES = r"$f(x)=\frac1{1-x}+\frac{20}{1-0.988x}$"
TREES = "$f(x)=1+x f(x)^2$ with $f(0)=1$"
BESSEL = r"$x^2 f''(x)+x f'(x)+(x^2-1)f(x)=0$ with $f(0)=0$ and $f'(0)=\frac12$"


def formulas(text, variables):
    own = frozenset("Y")
    names = (
        Names(own, frozenset(), frozenset()) if "n" in variables else Names(frozenset(), own, frozenset("x"))
    )
    return tuple(resolve(node, names) for part in text.split(";") for node in parse(part))


def confirms(definition, kind, variables, text, **fields):
    task = read(f"Let {definition}.", Language.LATEX).statements[-1].task
    nodes = formulas(text, variables)
    fields |= {"exprs": nodes} if kind in ("terms", "basis") else {"expr": nodes[0]}
    fact = Fact(FactKind(kind), Status.PROVED, tuple(variables), unknown="Y", **{"start": 0, **fields})
    return Verifier(task).confirms(fact)


@pytest.mark.parametrize(
    ("definition", "kind", "variables", "right", "wrong"),
    [
        (FIBONACCI, "terms", "n", "0;1;1;2;3", "0;1;1;2;4"),
        (FIBONACCI, "ogf", "x", "x/(1-x-x^2)", "x/(1-x-x^2)+x^{20}"),
        (FIBONACCI, "recurrence", "n", "Y_{n+3}-2Y_{n+1}-Y_{n}", "Y_{n+3}-2Y_{n+1}+Y_{n}"),
        (
            FIBONACCI,
            "closed_form",
            "n",
            r"\frac{(1+\sqrt5)^n-(1-\sqrt5)^n}{2^n\sqrt5}",
            r"\frac{(1+\sqrt5)^n}{2^n\sqrt5}",
        ),
        ("$a_0=c$ and $a_{n+1}=q a_n$", "closed_form", "n", "c q^n", "q c^n"),
        ("$a_{n+1}=2a_n+1$", "closed_form", "n", "2^n(a_0+1)-1", "2^n a_0-1"),
        ("$a_{n+2}=5a_{n+1}-6a_n$", "basis", "n", "2^n;3^n", "2^n;4^n"),
        ("$a_{n+2}=5a_{n+1}-6a_n$", "basis", "n", "2^n;3^n+2^n", "2^n;2^{n+1}"),
        ("$a_{n+2}=5a_{n+1}-6a_n$", "ogf", "x", r"\frac{a_0+(a_1-5a_0)x}{1-5x+6x^2}", r"\frac{a_0}{1-2x}"),
        (r"$a_n=\sum_{k=0}^m \binom{n+k}{k}$", "closed_form", "n", r"\binom{n+m+1}{m}", r"\binom{n+m}{m}"),
        (CATALAN, "algebraic_equation", "x", "x Y(x)^2-Y(x)+1", "x Y(x)^2-Y(x)+1+x^{20}"),
        (CATALAN, "ode", "x", "x(4x-1)Y'(x)+(2x-1)Y(x)+1", "x(4x-1)Y'(x)+(2x-1)Y(x)"),
        (CATALAN, "asymptotic", "n", r"\frac{4^n}{\sqrt{\pi n^3}}", r"\frac{4^n}{\sqrt{3.14 n^3}}"),
        (INVOLUTIONS, "egf", "x", "e^{x+x^2/2}", "e^{x+x^2}"),
        (
            INVOLUTIONS,
            "asymptotic",
            "n",
            r"n^{n/2}e^{-n/2+\sqrt n-1/4}/\sqrt2",
            r"n^{n/2}e^{-n/2+\sqrt n}/\sqrt2",
        ),
        (r"$a_n=\lfloor n/7\rfloor$", "asymptotic", "n", "n/7", "n/6.9"),
        (LATE, "asymptotic", "n", r"n^{1000}/n!", r"1.01n^{1000}/n!"),
        (
            LATE,
            "asymptotic",
            "n",
            r"\frac{n^{999.5}e^n}{\sqrt{2\pi}n^n}",
            r"\frac{n^{999}e^n}{\sqrt{2\pi}n^n}",
        ),
        (CLOSE_POLES, "asymptotic", "n", "1", "1.01"),
        (QUICKSORT, "asymptotic", "n", r"2n\ln n", r"1.9n\ln n"),
        (PASCAL, "closed_form", "nk", r"\binom nk", r"\binom kn"),
        (PASCAL, "ogf", "xy", "1/(1-x-xy)", "1/(1-y-xy)"),
        (LISTED, "closed_form", "n", "2^n", r"2^n+\binom n7"),
        (LISTED, "recurrence", "n", "Y_{n+1}-2Y_{n}", r"Y_{n+1}-2Y_{n}+\binom n6"),
        (LISTED, "ogf", "x", "1/(1-2x)", "1/(1-2x)+x^7"),
        (r"$f(x)=\tan x$", "ode", "x", "Y'(x)-1-Y(x)^2", "Y'(x)-1+Y(x)^2"),
        (r"$f(x)=e^{1/x}\sin(1/x)$", "ode", "x", "x^4Y''(x)+2(x^3+x^2)Y'(x)+2Y(x)", "x^4Y''(x)+2Y(x)"),
        (r"$f(x)=x^{1000}e^x$", "series", "x", r"\sum_{k\ge0}x^{k+1000}/k!", r"\sum_{k\ge0}x^{k+1000}"),
        (TREES, "closed_form", "n", r"\binom{2n}{n}/(n+1)", r"\binom{2n}{n}/(2n+1)"),
        (TREES, "recurrence", "n", r"Y_{n+1}-\sum_{k=0}^n Y_{k}Y_{n-k}", r"Y_{n+1}-\sum_{k=0}^n Y_{k}"),
        (
            BESSEL,
            "series",
            "x",
            r"\sum_{k\ge0}\frac{(-1)^k(x/2)^{2k+1}}{k!(k+1)!}",
            r"\sum_{k\ge0}x^{2k+1}/2",
        ),
        ("$f''(x)+f(x)=0$", "recurrence", "n", "(n+1)(n+2)Y_{n+2}+Y_{n}", "(n+1)(n+2)Y_{n+2}-Y_{n}"),
    ],
)
def test_facts(definition, kind, variables, right, wrong):
    assert confirms(definition, kind, variables, right)
    assert not confirms(definition, kind, variables, wrong)


def test_a_closed_form_is_checked_past_the_given_values():
    definition = r"$a_0=1$, $a_n=a_{n-1}$ for $1\le n\le 50$, and $a_n=2a_{n-1}$ for $n>50$"
    assert not confirms(definition, "closed_form", "n", "1")
    assert confirms(definition, "closed_form", "n", "2^{n-50}", start=50)


def test_an_expansion_is_checked_to_its_order():
    assert confirms(r"$f(x)=\sin x$", "taylor", "x", "x-x^3/6", order=tree.Num(5))
    assert not confirms(r"$f(x)=\sin x$", "taylor", "x", "x-x^3/6", order=tree.Num(6))


def test_a_divergent_series_at_infinity():
    definition, infinity = r"$f(x)=x e^{-x}\operatorname{Ei}(x)$", tree.Const("oo")
    assert confirms(definition, "series", "x", r"\sum_{k\ge0} k!/x^k", point=infinity)
    assert not confirms(definition, "series", "x", r"\sum_{k\ge0} (k+1)!/x^k", point=infinity)
