"""Small documents in each format, from which the fuzzers start."""

import json

_ANY_MARKUP = [
    r"Let $a_0=1$, $a_1=3$ and $a_{n+2}=5a_{n+1}-6a_n$ for $n\ge0$. Then $a_n=3^n$.",
    r"We have $$\sum_{k=0}^{n}\binom{n}{k}2^k = 3^n \qquad (n\ge0).$$",
    r"Put $f(x)=\frac{\sin x}{1-x}$, so that $f(x)=x+x^2+\frac56x^3+O(x^4)$.",
    r"Let $y''+4y=0$ with $y(0)=1$ and $y'(0)=0$.",
    r"Define $$b_n=\begin{cases}1&\text{if }n=0,\\ 2b_{n-1}+n&\text{otherwise.}\end{cases}$$",
    r"Hence $1+2+\dots+n=\frac{n(n+1)}{2}$ and $\prod_{k=1}^n 2k=2^n n!$.",
    r"Let $T(1)=1$ and $T(n)=2T(\lfloor n/2\rfloor)+n$.",
    r"The terms are $c_n=1,2,4,8,16,32,64,\dots$, and $\int_0^1 x^2\,dx\approx0.333$.",
]
_LATEX = [
    r"\newcommand{\B}[2][n]{\binom{#1}{#2}}\def\h#1{\frac{#1}{2}} $s_n=\sum_k\B{k}\h k$",
    "\\section{Sums}\\begin{theorem}\\begin{align*}(n+1)^2&=n^2+2n+1\\\\&>n\\end{align*}\\end{theorem}",
    "% closedform: order=4, at=1\n\\[ g(x)=\\left(1+x\\right)^{1/2} \\] \\verb|$| % closedform: ignore\n",
]
_MARKDOWN = [
    "# Sums\n\n> - `$` and $u_{n+1}=2u_n$\n\n```math\nu_0=1\n```\n<!-- closedform: terms=4 -->\n",
]
SEEDS = {
    "latex": _ANY_MARKUP + _LATEX,
    "markdown": _ANY_MARKUP + _MARKDOWN,
    "typst": [
        "= Sums\nLet $a_0 = 1$ and $a_(n+1) = 2 a_n + 1$ for $n >= 0$. // closedform: terms=4\n",
        "#let h(x) = $x/2$\n#theorem[$ sum_(k=0)^n binom(n, k) &= 2^n \\ &> h(n) $] <label>",
        '$ f(x) = cases(sqrt(1 - x) "if" x < 1, floor(x) "otherwise") $ /* $ */ `raw` $mat(1, 2; 3, 4)$',
    ],
    "notebook": [
        json.dumps({"cells": [{"cell_type": "markdown", "source": ["é\r\n", text]}, {"cell_type": "code"}]})
        for text in _ANY_MARKUP
    ],
    "plain": [
        "a(n+2) = a(n+1) + a(n), a(0) = 0, a(1) = 1",
        "sum(binomial(n,k)**2, (k, 0, n)) == binomial(2*n, n)",
        "y'' + x*y = exp(-x), y(0) = 1",
        "sum(1/k^2, k=1..oo) = pi^2/6",
        "1, 1, 2, 5, 14, 42, ...",
    ],
}
