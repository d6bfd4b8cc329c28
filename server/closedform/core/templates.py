r"""Names for the author's own notation. Such a name is the notation in LaTeX, with a hole for each argument.

So `\mathbb{E}[X_{n-1}]` is a `Ref` with the name `\mathbb{E}[X_{#1}]` and the argument n - 1, and is
defined, looked up and evaluated like any sequence.
"""

from __future__ import annotations

import re

from closedform.core.letters import ACCENTS, NAMED_LETTERS

HOLE = re.compile("#([1-9])")

# These superscripts and signs are part of a name, and each has its character.
MARKS = {
    "*": "*",
    "+": "+",
    "-": "−",
    r"\star": "⋆",
    r"\top": "⊤",
    r"\perp": "⊥",
    r"\dagger": "†",
    r"\circ": "∘",
    r"\sharp": "♯",
    r"\flat": "♭",
    r"\#": "#",
}


def is_template(name: str) -> bool:
    return "#" in name


def spelled_letter(name: str) -> str:
    r"""The name of a symbol in LaTeX: `\tilde{\alpha}` for `tilde_alpha`, and `\mathrm{Av}` for `Av`."""
    head, _, rest = name.partition("_")
    if rest and head in ACCENTS:
        return rf"\{head}{{{spelled_letter(rest)}}}"
    return name if len(name) == 1 else "\\" + name if name in NAMED_LETTERS else rf"\mathrm{{{name}}}"


def shown(name: str) -> str:
    r"""Any name as a message gives it: `\mathbb{E}[X_{…}]` for a template."""
    return HOLE.sub("…", name)
