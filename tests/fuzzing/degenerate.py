"""Well-formed nonsense: every construct, applied to zero, infinity, i and each other.

In the patterns E is a formula, K a formula in the bound letter k, and Z a constant. V is the
variable, and U what else a statement may depend on, such as its own last term.
"""

import re

_ATOMS = (
    *("0", "1", "2", "(-1)", "V", "V", "V", "V", r"\infty ", r"\frac12", "0.5", r"0.33\dots ", "i"),
    *(r"\pi ", "c", "(V-1)", "(V-V)", r"\sqrt2", "e", "U", "U"),
)
_CONSTRUCTS = (
    *(r"\frac{E}{E}", "{(E)}^{E}", "(E+E)", "(E-E)", r"E\cdot E", "(E)!", "(E)!!", r"\binom{E}{E}"),
    *(r"\sqrt{E}", r"\sqrt[E]{E}", r"\log(E)", r"\log_{E}(E)", r"\ln(E)", r"\tan(E)", r"\arcsin(E)"),
    *(r"\arctan(E)", r"\Gamma(E)", r"\zeta(E)", r"\left|E\right|", r"\lfloor E\rfloor "),
    *(r"\lceil E\rceil ", r"(E\bmod E)", r"\max(E,E)", r"\min(E,E)", r"\gcd(E,E)", "[E>E]", "[E=E]"),
    *(r"\left(\sum_{k=E}^{E}K\right)", r"\left(\prod_{k=E}^{E}K\right)", r"\left(\sum_{k}K\right)"),
    *(r"\left(\int_{E}^{E}K\,dk\right)", r"\left(\int E\,dV\right)", r"\left(\lim_{k\to E}K\right)"),
    *(r"\frac{d}{dV}(E)", "([k^{E}]K)", "O(E)", r"(E)^{\underline{E}}", "(E)_{E}"),
    *(r"\begin{cases}E&V>E\\E&\text{otherwise}\end{cases}", r"\begin{cases}E&V\text{ even}\end{cases}"),
    *("{}_2F_1(E,E;E;E)", r"(E+E+\dots+E)", r"{E\brace E}", r"\operatorname{erf}(E)"),
    *(r"\operatorname{sgn}(E)", r"\cosh(E)", r"\delta_{E,E}"),
)
_STATEMENTS = (
    ("Let $a_n=E$.", "n", "n"),
    ("Let $f(x)=E$.", "x", "x"),
    ("Let $a_0=Z$ and $a_{n+1}=E$.", "n", "a_n"),
    (r"Let $a_0=1$ and $a_{n+1}=E\cdot a_n+E$.", "n", "a_n"),
    (r"Let $a_0=Z$, $a_1=1$ and $E\cdot a_{n+2}=a_{n+1}+a_n$.", "n", "n"),
    ("Let $a_0=1$, $a_n=a_{E}+1$ for $n>Z$.", "n", "n"),
    ("Let $y(0)=Z$ and $y'(x)=E$.", "x", "y(x)"),
    ("Let $y(x)=x+E$ with $y(0)=0$.", "x", "y(x)"),
    (r"We have $E=E$ for all $n\ge Z$.", "n", "n"),
    ("We have $E=E$.", "x", "x"),
    (r"We have $E\sim E$.", "n", "n"),
    (r"We have $E\le E$ for all $n$.", "n", "n"),
    ("We have $E=1+x+O(x^{Z})$.", "x", "x"),
    (r"$$\sum_{k=0}^n E$$", "k", "n"),
    (r"$$\sum_{k=1}^\infty E$$", "k", "x^k"),
    (r"Let $T(1)=Z$ and $T(n)=Z\cdot T(n/2)+E$.", "n", "n"),
    ("% closedform: at=Z\nLet $f(x)=E$.", "x", "x"),
    (r"Let $t(n,0)=1$, $t(0,k)=Z$ and $t(n,k)=t(n-1,k)+E\cdot t(n-1,k-1)$.", "n", "k"),
    (r"Let $a_n=E$. Then $a_n=1,Z,3,4,\dots$.", "n", "n"),
    (r"Let $a_n=n$ and $F(x)=\sum_{n\ge0}E\cdot x^n$.", "n", "a_n"),
)


def statement(random):
    pattern, variable, unknown = random.choice(_STATEMENTS)

    def filled(hole):
        if hole[0] == "Z":
            return _formula(random.choice((0, 0, 0, 1)), "1", random).replace("U", "0")
        return _formula(random.choice((1, 1, 2)), variable, random).replace("U", unknown)

    return re.sub("[EZ]", filled, pattern)


def _formula(depth, variable, random):
    def filled(hole):
        if hole[0] == "V":
            return " " + variable
        return " " + _formula(random.randrange(depth), "k" if hole[0] == "K" else variable, random)

    return re.sub("[EKV]", filled, random.choice(_CONSTRUCTS if depth and random.random() < 0.8 else _ATOMS))
