"""Generated LaTeX papers of any length, with definitions, true claims and the chatter around them.

A unit is 70 lines with one definition and two claims, so that 100 units are 7,000 lines with 300
statements. No two units have the same statements, and so no result serves twice.
"""

from random import Random

PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amsthm}
\newcommand{\card}[1]{\lvert #1\rvert}
\begin{document}
"""
_LINES = 70
_SUBJECTS = ["each tiling", "the last step", "every path", "a rooted tree", "the first block", "this word"]
_VERBS = ["splits into", "is determined by", "corresponds to", "ends with", "gives rise to", "is glued to"]
_OBJECTS = ["a shorter one", "two smaller parts", "a marked vertex", "its mirror image", "an ordered pair"]
_CLAUSES = [
    "and the order of the parts does not matter here",
    r"as the \emph{bijection} of the previous section shows",
    "because no two of the pieces overlap",
    r"which is the classical argument~\cite{folklore}",
]
_SYMBOLS = ["$n$", "$k$", "$T$", r"$v \in V$", r"$\card{S}$", "$n-1$", r"$\pi$", "$G$", r"$k \le n$", "$w_i$"]


def paper(units: int, first: int = 0) -> str:
    body = "".join(unit(number) for number in range(first, first + units))
    return f"{PREAMBLE}{body}\\end{{document}}\n"


def rule(number: int) -> str:
    """The recurrence of a unit, which stands nowhere else."""
    name, (p, q) = _name(number), _roots(number)
    return f"{name}_{{n+2}} = {p + q} {name}_{{n+1}} - {p * q} {name}_n"


def closed_form(number: int, factor: int = 1) -> str:
    """The claim about that recurrence, which is true only as the paper has it, with the `factor` 1."""
    p, q = _roots(number)
    coefficient = "" if factor == 1 else rf"{factor} \cdot "
    return f"{_name(number)}_n = {coefficient}{p}^n + {q}^n"


def unit(number: int) -> str:
    chance, name = Random(number), _name(number)
    lines = [
        rf"\{'subsection' if number % 5 else 'section'}{{Counting, part {number}}}",
        *_paragraph(chance),
        f"Let ${name}_0 = 2$ and ${name}_1 = {sum(_roots(number))}$, and define",
        *_display(rule(number) + r", \qquad n \ge 0."),
        *_paragraph(chance),
        r"\begin{theorem}",
        r"For all $n \ge 0$ we have",
        *_display(closed_form(number) + "."),
        r"\end{theorem}",
        r"\begin{proof}",
        *_paragraph(chance),
        r"\end{proof}",
        "",
        "Summing over the last part, we obtain",
        *_display(_identity(number) + "."),
    ]
    while len(lines) < _LINES:
        lines += _paragraph(chance)
    return "\n".join(lines[: _LINES - 1]).rstrip(",") + "\n\n"


def _name(number: int) -> str:
    return "abcdpqrsu"[number % 9]


def _roots(number: int) -> tuple[int, int]:
    return 2 + number % 7, 9 + number // 7


def _identity(number: int) -> str:
    c = number + 2
    return [
        rf"\sum_{{k=0}}^{{n}} \binom{{n}}{{k}} {c}^k = {c + 1}^n",
        rf"\sum_{{k=1}}^{{n}} (2k + {c}) = n(n + {c + 1})",
        rf"\frac{{1}}{{1 - {c}x}} = 1 + {c}x + {c**2}x^2 + {c**3}x^3 + O(x^4)",
        rf"\sum_{{k=0}}^{{n}} \binom{{k + {c}}}{{k}} = \binom{{n + {c + 1}}}{{n}}",
    ][number % 4]


def _display(formula: str) -> list[str]:
    return [r"\begin{equation}", f"  {formula}", r"\end{equation}"]


def _paragraph(chance: Random) -> list[str]:
    """Sentences of two lines, two in three of them with a symbol."""
    lines = []
    for _ in range(chance.randint(2, 4)):
        subject, verb, thing, clause = map(chance.choice, (_SUBJECTS, _VERBS, _OBJECTS, _CLAUSES))
        symbol = f" at {chance.choice(_SYMBOLS)}" if chance.random() < 2 / 3 else ""
        lines += [f"{subject.capitalize()}{symbol} {verb} {thing},", f"{clause}."]
    return [*lines, ""]
