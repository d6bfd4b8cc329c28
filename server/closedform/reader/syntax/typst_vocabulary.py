"""Typst's symbols and functions, by the LaTeX that means the same."""

from __future__ import annotations

from closedform.core.relations import typst_spellings
from closedform.reader.syntax.vocabulary import EXPECTATION, GREEK, TRIGONOMETRIC

_SAME_NAME = (
    "sum exp log ln lg max min gcd lcm lim Re Im partial forall exists quad mod ell "
    "times div nabla top perp dagger star sharp flat Pr arcsin arccos arctan"
)
_SPELLINGS = {
    r"\prod": "product",
    r"\int": "integral",
    r"\infty": "oo infinity",
    r"\dots": "dots dots.h dots.c dots.h.c ...",
    r"\vdots": "dots.v",
    r"\cdot": "dot dot.op dot.c ast ast.op",
    "+": "plus",
    "-": "minus",
    "/": r"slash \/",
    r"\pm": "plus.minus",
    r"\mp": "minus.plus",
    "=:": "=: eq.colon",
    r"\implies": "=> ==> ~> ~~> therefore arrow.double arrow.r.double arrow.r.double.long arrow.long.double",
    r"\iff": "<=> <==> <-> arrow.l.r.double arrow.l.r.double.long",
    r"\land": "and",
    r"\lor": "or",
    r"\nmid": "divides.not",
    r"\cup": "union",
    r"\setminus": "without",
    "|": "bar.v",
    ",": r"comma \,",
    ";": r"semi \;",
    ":": "colon",
    "!": "excl",
    "'": "prime",
    "(": r"paren.l \(",
    ")": r"paren.r \)",
    "[": r"bracket.l \[ [|",
    "]": r"bracket.r \] |]",
    r"\{": r"{ brace.l \{",
    r"\}": r"} brace.r \}",
    r"\langle": "angle.l chevron.l",
    r"\rangle": "angle.r chevron.r",
    r"\lfloor": "floor.l",
    r"\rfloor": "floor.r",
    r"\lceil": "ceil.l",
    r"\rceil": "ceil.r",
    r"\,": "thin",
    r"\;": "med thick space",
    r"\quad": "wide",
    r"\relax": "checkmark qed zws",
    "\\\\": "\\",
    "d": "dif",
    # Typst's plain letters are TeX's variants.
    r"\varphi": "phi",
    r"\phi": "phi.alt",
    r"\varepsilon": "epsilon",
    r"\epsilon": "epsilon.alt",
    r"\vartheta": "theta.alt",
    r"\varrho": "rho.alt",
    r"\circ": "compose",
    **{f"{EXPECTATION}mathbb_{letter}": 2 * letter for letter in "EPV"},
    **{"\\" + letter: 2 * letter for letter in "NZQRC"},
}
SYMBOLS: dict[str, str] = {
    **{command[1:]: command for command in GREEK if not command.startswith(r"\var")},
    **{name: "\\" + name for name in (*_SAME_NAME.split(), *TRIGONOMETRIC)},
    **typst_spellings(),
    **{spelling: meant for meant, spellings in _SPELLINGS.items() for spelling in spellings.split()},
}

# Functions whose first argument becomes that of a command. Any others are notes or options.
COMMANDS: dict[str, str] = {
    **{name: "\\" + name for name in ("sqrt", "underline", "overline", "hat", "tilde", "breve", "dot")},
    **dict.fromkeys(("display", "inline", "script", "sscript", "limits", "scripts"), r"\ensuremath"),
    **dict.fromkeys(("lr", "mid", "stretch", "serif", "italic", "text"), r"\ensuremath"),
    **{
        side + shape: r"\ensuremath"
        for side in ("under", "over")
        for shape in ("brace", "bracket", "paren", "shell")
    },
    "dot.double": r"\ddot",
    "macron": r"\bar",
    "caron": r"\check",
    "arrow": r"\vec",
    "cal": r"\mathcal",
    "scr": r"\mathcal",
    "frak": r"\mathfrak",
    "bb": r"\mathbb",
    "bold": r"\mathbf",
    "upright": r"\mathrm",
    "sans": r"\mathsf",
    "op": r"\operatorname",
}
FENCES = {"abs": (r"\lvert", r"\rvert"), "floor": (r"\lfloor", r"\rfloor"), "ceil": (r"\lceil", r"\rceil")}
