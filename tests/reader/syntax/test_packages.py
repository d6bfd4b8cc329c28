"""Other ways to type a formula are read like the plain one."""

import pytest

from closedform.core.tree import Unreadable, holds
from closedform.reader.syntax.parse import parse
from helpers import verdicts


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\abs{x} + \abs*{y} + \vqty{z}", "|x| + |y| + |z|"),
        (r"2\pqty{a+b} + 2\qty(a+b) + 2\qty\big{a+b}", "2(a+b) + 2(a+b) + 2(a+b)"),
        (r"1 + \order{x^2}", "1 + O(x^2)"),
        (r"\int_0^1 x \dd{x} + \int_0^1 t \,{dt}", r"\int_0^1 x \, dx + \int_0^1 t \, dt"),
        (r"\dv*[2]{y}{x} + \cos[2](x)", r"\frac{d^2y}{dx^2} + \cos^2(x)"),
        (r"a = 1 \qif n > 0", r"a = 1 \quad \text{if} \quad n > 0"),
        (r"\num{12 345} + \num{1,5e-3}", r"12345 + 1.5 \times 10^{-3}"),
        (r"\genfrac{}{}{}{0}{a}{b} + \genfrac(){0.0pt}{}nk", r"\frac ab + \binom nk"),
        (r"a \xrightarrow[n \to \infty]{} 1", r"a \to 1 \quad n \to \infty"),
        (r"a \underset{x \to 0}{\sim} b", r"a \sim b \quad x \to 0"),
        (r"a = b \tag{as $m = 2n$}", r"a = b \quad \text{as $m = 2n$}"),
        (r"\varTheta + {\cal F} + \hat{f_2} + y^{'}", r"\Theta + \mathcal F + \hat f_2 + y'"),
        (r"\int_0^1 {x^2 \dif x}", r"\int_0^1 x^2 dx"),
        (r"{\frac{d}{dx}} x^2 + \frac{d^{(k)} y}{dx^k}", r"\frac{d}{dx} x^2 + \frac{d^k y}{dx^k}"),
        (r"\frac{1,024}{1,048,576} + \binom{n}{1,200}", r"\frac{1024}{1048576} + \binom{n}{1, 200}"),
        (r"\frac{a_{}}{b.} \Pi_{k=1}^n k", r"\frac ab \prod_{k=1}^n k"),
        (r"\mathbb{1}_{\{n = 0\}} + \mathbf 1(k < n)", "[n = 0] + [k < n]"),
        (r"x \in \mathbb R \setminus \{0, 1\}", r"x \in \mathbb R; x \ne 0; x \ne 1"),
        (r"(a \pm b)^2 = c \mp d", r"(a + b)^2 = c - d; (a - b)^2 = c + d"),
    ],
)
def test_spellings_of_one_formula(typed, plain):
    assert parse(typed) == parse(plain)


@pytest.mark.parametrize(
    "text",
    [
        r"\SI{1}{km} = \qty{1000}{m}",
        r"\pdv{f}{x}{y}",
        r"X \overset{d}{=} 1 - X",
        r"\overset{\circ}{x} = x",
        r"\sqrt{x^2} = \pm x",
        r"30^\circ = 30",
    ],
)
def test_a_mark_that_changes_the_meaning_is_not_passed_over(text):
    assert any(holds(part, Unreadable) for part in parse(text))


def test_an_underlined_or_bold_letter_is_another_letter():
    assert parse(r"\underline{x}") != parse("x") != parse(r"{\bf x}")


def test_degrees_and_percentages():
    assert verdicts(r"We have $\cos(20^\circ + 40^\circ) = 50\%$.") == ["proved"]


def test_both_signs_are_checked():
    found = verdicts(r"For all $x$, $\sin(x \pm \pi/2) = \cos x$.")
    assert [verdict in ("proved", "checked") for verdict in found] == [True, False]


def test_an_increment_is_a_letter():
    assert verdicts(r"We have $(x + \Delta x)^2 - x^2 = 2x \Delta x + \Delta x^2$.") == ["proved"]
    assert not verdicts(r"We have $\Delta x^2 = 2x + 1$.")


def test_a_power_in_square_brackets_is_the_authors_own():
    definition = r"Define $x^{[n]} = \prod_{k=1}^n (x + 2k)$."
    assert verdicts(definition + r" Then $x^{[2]} = (x+2)(x+4)$.") == ["proved"]
