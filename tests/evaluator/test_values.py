"""Values of formulas."""

import pytest
from flint import fmpq

from closedform.core.functions import FUNCTIONS
from closedform.core.limits import LimitExceeded
from closedform.evaluator import special
from closedform.evaluator.errors import Divergent, Unbound, Undefined
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import Comparison
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve


def formula(text):
    (node,) = parse(text)
    return resolve(node, Names(frozenset(), frozenset(), frozenset()))


def test_every_known_function_has_a_value():
    conditions = {"Iverson", "integer", "Not", "And", "Or"}
    assert set(FUNCTIONS) - {*special.FUNCTIONS, *special.DEFINITIONS} == conditions | {"hyper"}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0^0", "1"),
        (r"\sum_{k=3}^{1} k", "0"),
        (r"\prod_{k=3}^{1} k", "1"),
        (r"\binom{-3}{2}", "6"),
        (r"\binom{3}{-1} + \binom{3}{4}", "0"),
        (r"\binom{1/2}{2}", "-1/8"),
        (r"\frac{1}{(-2)!}", "0"),
        ("7!! + 6!! + (-1)!!", "154"),
        (r"\lfloor 10!/e + 1/2 \rfloor", "1334961"),
        (r"\lfloor e^{300} \rfloor \bmod 1", "0"),
        (r"\sqrt[3]{-8} + (9/4)^{3/2}", "11/8"),
        (r"\log_2 1024", "10"),
        (r"\sum_k \binom{n}{2k}", "512"),
        (r"\sum_k \binom{2n}{n+k}", "1048576"),
        (r"\sum_{k \ge 0} \binom{n}{k-100}", "1024"),
        (r"\sum_{1 \le j < k \le n} jk", "1320"),
        (r"\sum_{0 \le k \le n/3} k", "6"),
        (r"\sum_{d \mid n} d", "18"),
        (r"{}_2F_1(-n, 1; 1; 3)", "1024"),
        (r"[x^n] \frac{1}{1-x-x^2}", "89"),
        (r"\frac{d}{dn} n^3", "300"),
        (r"\lim_{x \to 0} \frac{1-\cos x}{x^2}", "1/2"),
    ],
)
def test_exact_values(text, value):
    assert Evaluator().value(formula(text), {"n": 10}) == fmpq(value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"\sum_{k=0}^\infty \frac{100^k}{k!}", "e^{100}"),
        (r"\sum_{k=0}^\infty (99/100)^k", "100"),
        (r"\sum_{k=0}^\infty k^5 (9/10)^k", "87723090"),
        (r"\sum_{k=1}^\infty \frac{1}{k^2}", r"\pi^2/6"),
        (r"\sum_{k=1}^\infty k^{-3/2}", r"\zeta(3/2)"),
        (r"\sum_{k=1}^\infty \frac{(-1)^{k+1}}{k}", r"\ln 2"),
        (r"\sum_{k=1}^\infty \frac{(-1)^{k+1}}{\sqrt k}", r"(1-\sqrt2)\zeta(1/2)"),
        (r"\sum_{k=1}^\infty \frac{1+(-1)^k}{k^2}", r"\pi^2/12"),
        (r"\sum_{k=1}^\infty \frac{1}{k(k+100)}", r"\frac{1}{100}\sum_{j=1}^{100} \frac1j"),
        (r"\sum_{k\ge1} \frac{1}{k(k+1)(2k+1)}", r"3 - 4\ln 2"),
        (r"\sum_k \frac{1}{2^k}", "2"),
        (r"\sum_{k=1}^\infty \frac{1}{k^2} \sum_{j=1}^k \frac1j", r"2\zeta(3)"),
        (r"\sum_{k=1}^\infty (k^{-2} + k^{-5/2} + (-1)^k/k)", r"\zeta(2) + \zeta(5/2) - \ln 2"),
        (r"\prod_{k=2}^\infty (1 - 1/k^2)", "1/2"),
        (r"\int_0^1 \frac{1}{1+x^2} \, dx", r"\pi/4"),
    ],
)
def test_infinite_processes(text, value):
    evaluator = Evaluator()
    assert evaluator.compare(formula(text), formula(value)) is Comparison.EQUAL
    assert evaluator.heuristic
    assert evaluator.compare(formula(text), formula(f"1.000001 ({value})")) is Comparison.DIFFERENT


@pytest.mark.parametrize(
    "term", ["1/k", "2^k", "(-1)^k", "(-1)^k k", r"1/\sqrt{k}", "k!/10^k", r"\frac{k}{k+1}"]
)
def test_divergent_sums_are_refused(term):
    with pytest.raises(Divergent):
        Evaluator().value(formula(rf"\sum_{{k=1}}^\infty {term}"))


def test_precision_rises_until_it_can_tell():
    left = formula(r"(e^{400} + \sqrt2) - e^{400}")
    assert Evaluator().compare(left, formula(r"\sqrt2")) is Comparison.EQUAL
    assert Evaluator().compare(left, formula("1.41421356")) is Comparison.DIFFERENT


@pytest.mark.parametrize("text", ["1/0", r"\ln 0", "(-1)!", r"\frac{1}{\sin \pi}", r"\tan(\pi/2)"])
def test_undefined_values(text):
    with pytest.raises(Undefined):
        Evaluator().value(formula(text))


def test_a_free_letter_is_named():
    with pytest.raises(Unbound, match="q"):
        Evaluator().value(formula("q + 1"))


@pytest.mark.parametrize(
    "text",
    [
        "9^{9^{9^9}}",
        r"\pi^{\pi^{\pi^\pi}}",
        r"\lfloor e^{e^{e^9}} \rfloor",
        r"\sum_{k=1}^{10^{12}} k",
        "(10^{10})!",
        r"\binom{10^{20}}{10^{10}}",
        r"[x^{10^9}] e^x",
    ],
)
def test_limits_come_before_the_work(text):
    with pytest.raises(LimitExceeded):
        Evaluator().value(formula(text))
