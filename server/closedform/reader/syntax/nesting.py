"""Pairs brackets, braces and environments, so that each pair is one token with the rest inside."""

from __future__ import annotations

from closedform.core.limits import NESTING
from closedform.reader.syntax.tokens import Token, joined

CASES = r"\begin{cases}"
MATRIX = r"\begin{matrix}"
ROWS = r"\begin{aligned}"

_ENVIRONMENTS = {
    rf"\begin{{{name}}}": kind
    for kind, names in {
        CASES: "cases dcases rcases",
        MATRIX: "pmatrix bmatrix Bmatrix matrix smallmatrix psmallmatrix bsmallmatrix",
        ROWS: "aligned alignedat split gathered multlined array subarray align alignat gather equation "
        "eqnarray multline flalign",
    }.items()
    for name in names.split()
}
_WITH_LAYOUT = frozenset(rf"\begin{{{name}}}" for name in ("array", "subarray", "alignedat", "alignat"))
# An interval may open with one kind of bracket and close with the other.
_OPENERS = {
    ")": ("(", "["),
    "]": ("[", "("),
    r"\}": (r"\{",),
    r"\rfloor": (r"\lfloor",),
    r"\rceil": (r"\lceil",),
    r"\rangle": (r"\langle",),
    r"\rvert": (r"\lvert",),
    r"\right.": (r"\{",),
}
_BRACKETS = frozenset(opener for openers in _OPENERS.values() for opener in openers)


def nest(tokens: list[Token]) -> list[Token]:
    """A bracket without a partner stays a token of its own. Braces outrank brackets, as in TeX."""
    out: list[Token] = []
    opened: list[int] = []
    for token in tokens:
        text = token.text
        if text in _BRACKETS or text == "{" or text.startswith(r"\begin{"):
            opened.append(len(out))
            NESTING.check(len(opened))
        elif text in _OPENERS:
            if opened and out[opened[-1]].text in _OPENERS[text]:
                _close(out, opened.pop(), token)
                continue
            if text == r"\right.":
                continue
        elif text == "}" or text.startswith(r"\end{"):
            while opened and out[opened[-1]].text in _BRACKETS:
                opened.pop()
            if opened and (out[opened[-1]].text == "{") == (text == "}"):
                _close(out, opened.pop(), token)
                continue
        out.append(token)
    return out


def _close(out: list[Token], position: int, closer: Token) -> None:
    opener, *inner = out[position:]
    kind = _ENVIRONMENTS.get(opener.text, opener.text)
    if kind == ROWS:
        inner = _without_layout(opener, inner)
    elif kind in _BRACKETS:
        lone = inner[0] if len(inner) == 1 and inner[0].text in (ROWS, MATRIX) else None
        if lone and (closer.text == r"\right." or kind in "(["):
            kind, inner = CASES if kind == r"\{" else MATRIX, lone.inner or []
        else:
            inner = [token for token in inner if token.text not in ("&", "\\\\", r"\quad")]
    group = joined(kind, opener, closer)
    group.inner, group.closer = inner, closer.text
    out[position:] = [group]


def _without_layout(opener: Token, inner: list[Token]) -> list[Token]:
    first = inner[0] if inner else opener
    if first.text == "[" and [token.text for token in first.inner or ()] in (["t"], ["b"], ["c"]):
        inner = inner[1:]
    return inner[1:] if opener.text in _WITH_LAYOUT else inner
