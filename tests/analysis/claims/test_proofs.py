import re

import pytest
import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.reader.source import Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve
from helpers import findings, verdicts, with_proof

FIBONACCI = r"Let $F_0=0$, $F_1=1$ and $F_{n+2}=F_{n+1}+F_n$ for $n\ge0$. "
PASCAL = r"Let $P(n,0)=1$, $P(n,n)=1$ and $P(n,k)=P(n-1,k-1)+P(n-1,k)$ for $0<k<n$. "
n, k, x = sp.symbols("n k x")


def claim(ranges, formula):
    return rf"{FIBONACCI if 'F_' in formula else ''}For all {ranges} we have \[ {formula}. \]"


@pytest.mark.parametrize(
    ("ranges", "formula"),
    [
        (r"$n\ge1$", r"1+3+5+\dots+(2n-1)=n^2"),
        (r"$n\ge0$", r"\sum_{k=0}^n \binom{a}{k}\binom{b}{n-k}=\binom{a+b}{n}"),
        (r"$m,n\ge0$", r"\sum_{k=0}^n \binom{k}{m}=\binom{n+1}{m+1}"),
        (r"$n\ge m\ge0$", r"\sum_{k=m}^n \binom{k}{m}=\binom{n+1}{m+1}"),
        (r"$n,k\ge1$", r"\binom nk=\binom{n-1}{k}+\binom{n-1}{k-1}"),
        (r"$n\ge0$", r"\sum_{k}(-1)^k\binom{2n}{k}^3=(-1)^n\frac{(3n)!}{n!^3}"),
        (r"$n\ge0$", r"\sum_{k=0}^n\binom nk^3=\sum_{k=0}^n\binom nk^2\binom{2k}{n}"),
        (r"even $n\ge0$", r"\sum_{k=0}^{n}(-1)^k\binom{n}{k}^2=(-1)^{n/2}\binom{n}{n/2}"),
        (r"$n\ge0$", r"\sum_{k=0}^n\cos kx=\frac{\sin((n+1)x/2)\cos(nx/2)}{\sin(x/2)}"),
        (r"$n\ge0$", r"F_n^2+F_{n+1}^2=F_{2n+1}"),
        (r"$n\ge0$", r"\sum_{k=0}^n\binom nk F_k=F_{2n}"),
        (r"$|x|<1/2$", r"\sum_{n\ge0}F_nx^n=\frac{x}{1-x-x^2}"),
        (r"$|x|<1$", r"(1+x)^\alpha=\sum_{k\ge0}\binom{\alpha}{k}x^k"),
        (r"$0<x<2$", r"\ln x=\sum_{n\ge1}\frac{(-1)^{n-1}}{n}(x-1)^n"),
        (r"$x\ge0$", r"\sinh\sqrt x=\sum_{n\ge0}\frac{x^{n+1/2}}{(2n+1)!}"),
        (r"$x,y$", r"\sin(x+y)=\sin x\cos y+\cos x\sin y"),
        (r"$|x|<1$", r"\arcsin x=\arctan\frac{x}{\sqrt{1-x^2}}"),
        (r"$x>0$", r"\arctan x+\arctan\frac1x=\frac\pi2"),
        (r"$x$ near $0$", r"\ln(\tan x+\sec x)=\operatorname{arcsinh}(\tan x)"),
    ],
)
def test_identities_are_proved(ranges, formula):
    assert verdicts(claim(ranges, formula)) == ["proved"]


@pytest.mark.parametrize(
    ("ranges", "formula"),
    [
        (r"$m,n\ge0$", r"\sum_{k=0}^n \binom{m}{k}\binom{n}{k}=\binom{m+n}{n}+\binom{m}{45}"),
        (r"$m,n\ge0$", r"\sum_{k=0}^n \binom{m}{k}\binom{n}{k}=\binom{m+n}{n}+\binom{n}{m+45}"),
        (r"$|x|<1$", r"\frac1{1-x}=\sum_{n\ge0}\left(1+\binom{n}{150}\right)x^n"),
        (r"$x$", r"\sqrt{x^2}=x"),
        (r"$x$ near $0$", r"\sqrt{x^2}=x"),
        (r"$x>0$", r"\sqrt{(x-50)^2}=50-x"),
        (r"$n\ge0$", r"\sum_{k=0}^n\sqrt{a^2}=(n+1)a"),
    ],
)
def test_what_fails_beyond_the_tested_points_is_not_proved(ranges, formula):
    (verdict,) = verdicts(claim(ranges, formula))
    assert verdict != "proved"


def test_a_proof_attempt_finds_a_late_counterexample():
    text = claim(r"$n\ge0$", r"\sum_{k=0}^{50} \binom{n}{k}=2^n")
    assert verdicts(text) == ["false"]
    assert [finding.code for finding in findings(text)] == ["false-claim"]


def sides(source):
    names = Names(frozenset("Sru"), frozenset("FGy"), frozenset(), arguments={})
    (relation,) = parse(source.strip().rstrip("."))
    return [to_sympy(side) for side in resolve(relation, names).sides]


def displays(text):
    return [sides(body) for body in re.findall(r"\\\[(.*?)\\\]", text, re.DOTALL) if "=" in body]


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{k=0}^n \binom{n}{k}^2=\binom{2n}{n}",
        r"\sum_{k=0}^n \binom{a}{k}\binom{b}{n-k}=\binom{a+b}{n}",
        r"\sum_{k=0}^n \binom{n}{k}2^k=3^n",
    ],
)
def test_a_referee_can_verify_a_certificate_from_the_text(formula):
    text = with_proof(claim(r"$n\ge0$", formula))
    (total, closed), (f, summand), (g, certificate), telescoping, (recurrence, _) = displays(text)
    assert summand == total.function
    written = {f.func: sp.Lambda((n, k), summand), g.func: sp.Lambda((n, k), certificate)}
    identity = sp.expand_mul((telescoping[0] - telescoping[1]).subs(written) / summand, deep=False)
    assert sp.cancel(sum(sp.gammasimp(term.rewrite(sp.gamma)) for term in sp.Add.make_args(identity))) == 0
    sequence = sp.Function("S")
    assert sp.expand(telescoping[0].replace(f.func, lambda i, _: sequence(i)) - recurrence) == 0
    assert sp.simplify(recurrence.subs(sequence, sp.Lambda(n, closed)) / closed) == 0
    value, index = map(int, re.search(r"both sides are \$(\d+)\$ at \$n = (\d+)\$", text).groups())
    assert total.subs(n, index).doit() == closed.subs(n, index) == value


def test_boundary_terms_that_do_not_cancel_are_shown():
    text = with_proof(claim(r"$n\ge0$", r"\sum_{k=0}^n \binom{n}{k}\frac{1}{k+1}=\frac{2^{n+1}-1}{n+1}"))
    (_, closed), *_, (left, rest), (recurrence, _) = displays(text)[:6]
    remainder = sp.Lambda(n, sp.simplify(left.subs(sp.Function("S"), sp.Lambda(n, closed))))
    assert remainder(n) != 0 and sp.simplify(recurrence.subs(rest.func, remainder)) == 0


def test_a_referee_can_verify_an_induction_from_the_text():
    text = with_proof(claim(r"$n\ge1$", r"\sum_{k=1}^n k\,2^k=(n-1)2^{n+1}+2"))
    (total, closed), (change, term) = displays(text)
    assert sp.expand(change - closed.subs(n, n + 1) + closed) == sp.expand(change - term) == 0
    assert sp.expand(term - total.function.subs(k, n + 1)) == 0
    assert "At $n = 1$ both sides are $2$." in text


@pytest.mark.parametrize(
    ("rule", "first", "formula"),
    [("a_n^2", 2, "2^{2^n}"), (r"\frac{a_n}{1+a_n}", 1, r"\frac1{n+1}"), ("a_n^2-2a_n+2", 3, "2^{2^n}+1")],
)
def test_a_referee_can_verify_a_substitution_from_the_text(rule, first, formula):
    text = with_proof(rf"Let $u_0={first}$ and $u_{{n+1}}={rule.replace('a_', 'u_')}$. Then $u_n={formula}$.")
    ((term, by_rule, by_hypothesis, closed),) = displays(text)
    assert by_rule == sides(f"0={rule.replace('a_n', 'u_{n-1}')}")[1]
    for i in range(1, 6):
        steps = (by_rule.subs(term.func, sp.Lambda(n, closed)), by_hypothesis, closed)
        assert len({step.subs(n, i) for step in steps}) == 1
    assert f"Both sides are ${first}$ at $n = 0$." in text and closed.subs(n, 0) == first


def test_a_referee_can_verify_an_identity_in_two_letters_from_the_text():
    text = with_proof(claim(r"$n\ge k\ge0$", r"F_n^2-F_{n-k}F_{n+k}=(-1)^{n-k}F_k^2"))
    both, *recurrences = displays(re.sub(r"v_", "u_", text).replace("F_", "S_"))
    both = [side.replace(sp.Function("S"), sp.fibonacci) for side in both]
    for (recurrence, _), letter in zip(recurrences, (k, n), strict=True):
        for side in both:
            residual = recurrence.subs(sp.Function("u"), sp.Lambda(letter, side))
            assert all(residual.subs({k: i, n: j}) == 0 for i in range(4) for j in range(4))
    values = [both[0].subs({k: i, n: j}) for i in range(3) for j in range(3)]
    assert f"both are ${', '.join(map(str, values))}$" in text


def test_a_referee_can_verify_a_differential_equation_from_the_text():
    text = with_proof(claim("$x$", r"\sin^2 x=\sum_{n\ge1}\frac{(-1)^{n-1}2^{2n-1}}{(2n)!}x^{2n}"))
    (function, _), (equation, _) = displays(text)
    assert sp.expand(equation.subs(sp.Function("y")(x), function).doit()) == 0
    assert "x^2 + O(x^3)" in text


@pytest.mark.parametrize(
    ("language", "text"),
    [
        (Language.LATEX, claim(r"$n\ge0$", r"\sum_{k=0}^n\binom nk F_k=F_{2n}") + " So $F_5=5$."),
        (Language.LATEX, claim(r"$m,n\ge1$", r"F_{m+n}=F_mF_{n+1}+F_{m-1}F_n") + " So $F_5=5$."),
        (Language.LATEX, r"Let $a_0=2$ and $a_{n+1}=a_n^2$. Then $a_n=2^{2^n}$. So $a_2=16$."),
        (Language.LATEX, rf"{PASCAL}Then $P(n,k)=\binom nk$ for $0\le k\le n$. So $P(4,2)=6$."),
        (Language.TYPST, "Let $T(1) = 0$ and $T(n) = 2 T(n/2) + n$. Then $T(2^k) = k 2^k$.\n"),
        (Language.MARKDOWN, "For $n\\ge0$:\n\n$$\\sum_{k=0}^n \\binom{n}{k} = 2^n.$$\n\nMore text.\n"),
        (Language.TYPST, "For $n >= 0$ we have $ sum_(k=0)^n binom(n, k) = 2^n. $\n"),
    ],
)
def test_an_inserted_proof_disturbs_nothing(language, text):
    proved = with_proof(text, language)
    assert "Proof." in proved and findings(proved, language=language) == []
    assert verdicts(proved, language=language).count("proved") >= len(verdicts(text, language=language))
