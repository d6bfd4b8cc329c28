"""A letter is a standard function where the text names it, and nowhere else."""

import pytest

from closedform.core.formula import formula
from closedform.core.functions.shapes import SHAPES
from closedform.core.tree import Call, walk
from closedform.reader.read import read
from closedform.reader.source import Language
from helpers import facts, verdicts


def called(text):
    nodes = (node for s in read(text, Language.LATEX).statements for node in walk(s.task.subject))
    return {node.name for node in nodes if isinstance(node, Call)}


# Each claim is true with the first choice, and has a slip with the second.
CLAIMS = [
    (r"The digamma function has $\psi(x+1) - \psi(x) = \frac{%s}{x}$.", "1", "2"),
    (r"For the trigamma function we have $\psi'(1/2) = \frac{\pi^2}{%s}$.", "2", "3"),
    (r"With Euler's constant $\gamma$ we have $\Gamma'(1) = %s\gamma$.", "-", ""),
    (r"We have $\zeta'(0) = -\frac12 \ln(%s\pi)$.", "2", "4"),
    (r"The incomplete gamma function has $\Gamma(a+1,z) = a\Gamma(a,z) %s z^a e^{-z}$.", "+", "-"),
    (r"For Lambert's function and $x > 0$ we have $W'(x) = \frac{W(x)}{x(1 %s W(x))}$.", "+", "-"),
    (r"The Hurwitz zeta function satisfies $\zeta(s,1/2) = (2^s %s 1)\zeta(s)$.", "-", "+"),
    (r"The multiple zeta values satisfy $\zeta(3,1) = \frac{\pi^4}{%s}$.", "360", "180"),
    (r"The confluent hypergeometric functions satisfy $U(a,b,z) = z^{1-b} U(a-b+1,%s-b,z)$.", "2", "1"),
    (r"The Bessel functions satisfy $2J_\nu'(z) = J_{\nu-1}(z) %s J_{\nu+1}(z)$.", "-", "+"),
    (r"The Laguerre polynomials satisfy $\sum_{k=0}^n L_k^{(a)}(x) = L_n^{(a+%s)}(x)$.", "1", "2"),
    (r"The Chebyshev polynomials satisfy $2T_n^2(x) %s 1 = T_{2n}(x)$.", "-", "+"),
    (r"The Bernoulli numbers and polynomials satisfy $B_n(1/2) = (2^{1-n} %s 1) B_n$.", "-", "+"),
    (r"The Narayana numbers have $\sum_{k=1}^n N(n,k) = \frac{1}{n+%s}\binom{2n}{n}$ for $n\ge1$.", "1", "2"),
    (
        r"The Motzkin numbers satisfy $\sum_{k=0}^n \binom nk M_k = \frac{1}{n+%s}\binom{2n+2}{n+1}$.",
        "2",
        "3",
    ),
    (
        r"The totient satisfies $\frac{\varphi(n)}{n} = \prod_{p \mid n} (1 %s \frac1p)$ for $n\ge1$.",
        "-",
        "+",
    ),
    (r"The von Mangoldt function satisfies $\sum_{d|n} \Lambda(d) = \ln(%sn)$.", "", "2"),
    (r"We have ${}_3F_2(1/2,1/2,1/2;1,1;1) = \frac{\pi}{\Gamma(3/4)^%s}$.", "4", "2"),
    (r"We have $\sum_{p \le 10, p \text{ prime}} p = %s$.", "17", "18"),
    (r"The elliptic integrals satisfy $K(k) = \frac{\pi}{2} {}_2F_1(1/2,1/2;%s;k^2)$.", "1", "2"),
    (r"We have ${}_1\tilde F_1(a;-n;z) = \frac{(a)_{n+1}z^{n+1}}{%s!} {}_1F_1(a+n+1;n+2;z)$.", "(n+1)", "n"),
    (r"Let $p(n)$ be the number of partitions of $n$. For example, $p(4) = %s$.", "5", "6"),
    (r"We have $\mathrm{Ai}''(x) = %sx \mathrm{Ai}(x)$.", "", "-"),
    (r"We have $\sum_{n=0}^\infty \frac{q^{n^2}}{(q;q)_n} = \frac{1}{(q,q^%s;q^5)_\infty}$.", "4", "3"),
    (r"We have $\sum_{n=0}^\infty \frac{q^{n^2}}{(q)_n^2} = \frac{1}{(%sq)_\infty}$.", "", "-"),
    (r"We have ${}_1\phi_0(a;-;q,z) = \frac{(a%sz;q)_\infty}{(z;q)_\infty}$.", "", "q"),
    (r"We have $\binom{n}{k}_q = \frac{[n]_q!}{[k]_q!\,[n %s k]_q!}$ for $0\le k\le n$.", "-", "+"),
    (r"We have $\sum_{k=0}^n q^{\binom k2} {n \brack k}_q z^k = (%sz;q)_n$.", "-", ""),
    (r"We have ${}_2F_1(a,b,c,z) = (1-z)^{c-a-b} {}_2F_1(c-a,c %s b,c,z)$.", "-", "+"),
    (r"We have ${}_2F_1\left(\genfrac{}{}{0pt}{}{1,1}{%s};-x\right) = \frac{\ln(1+x)}{x}$.", "2", "3"),
]


@pytest.mark.parametrize(("text", "right", "wrong"), CLAIMS)
def test_a_true_claim_is_confirmed_and_a_slip_is_not(text, right, wrong):
    assert verdicts(text % right) in (["checked"], ["proved"])
    assert verdicts(text % wrong) in (["false"], ["undecided"])


@pytest.mark.parametrize(
    "text",
    [
        r"We have $\psi(x+1) = \psi(x) + 1$.",
        r"The Hermite interpolation polynomial has $2H_n(x) = H_{n+1}(x)$.",
        r"The totient is known. For the bump we have $\varphi(x) + \varphi(-x) = 1$.",
        r"The elliptic integrals are known. The mean has $E(X+Y) = E(X) + E(Y)$.",
        r"The Möbius function is known. We have $\mu(n+1) - \mu = \mu n$.",
        r"The digamma function is known. Let $\psi$ be a wave function. Then $2\psi(x+1) = \psi(x)$.",
        r"Let $p(n)$ be the number of partitions of $n$ into odd parts. Then $2p(2n) = p(n)$.",
    ],
)
def test_a_letter_without_evidence_is_no_function(text):
    assert not called(text)


def test_a_name_holds_in_later_sections_until_the_letter_is_defined_anew():
    named = "\\section{A}\nLet $\\psi$ be the digamma function.\n\n"
    used = "\\section{B}\nWe have $\\psi(2) - \\psi(1) = 1$.\n\n"
    anew = "\\section{C}\nDefine $\\psi(x) = x^2$.\n\n"
    assert called(named + used) == {"polygamma"}
    assert called(named + anew + used) == set()


def test_a_sequence_that_the_author_defines_stays_the_authors():
    text = r"The Pell numbers are defined by $P_0 = 1$, $P_1 = 2$ and $P_n = 2P_{n-1} + P_{n-2}$."
    assert facts(text, "closed_form", "P")
    assert verdicts(text + r" Then $P_2 + P_3 = 17$.") in (["checked"], ["proved"])


def test_a_variant_of_a_function_gets_no_warning():
    assert "false" not in verdicts(r"The monic Legendre polynomials satisfy $P_2(x) + \frac13 = x^2$.")


@pytest.mark.parametrize("shape", [s for shapes in SHAPES.values() for s in shapes], ids=lambda s: s.name)
def test_a_shape_gives_its_function_all_its_arguments(shape):
    assert len(shape.call(tuple(map(formula, shape.slots))).args) in shape.function.arity
