"""Tokens of plain notation, as typed on a command line, with LaTeX allowed anywhere in it."""

from __future__ import annotations

import re

from closedform.reader.syntax.tokens import BLANK, TOUCHING, Token, tokenize
from closedform.reader.syntax.vocabulary import FUNCTION_NAMES, GREEK, LINKING_WORDS

_SYMBOLS = {
    "**": "^",
    "==": "=",
    "!=": "!=",
    "<>": "!=",
    "->": r"\to",
    "..": "..",
    **dict.fromkeys(("oo", "inf", "infinity", "Infinity"), r"\infty"),
    "Pi": r"\pi",
    "mod": r"\mod",
    "in": r"\in",
    "lamda": r"\lambda",
    "EulerGamma": r"\EulerGamma",
    "Catalan": r"\Catalan",
}
_BINDERS = {
    **dict.fromkeys(("sum", "Sum", "summation"), "sum"),
    **dict.fromkeys(("prod", "product", "Product"), "product"),
    **dict.fromkeys(("int", "integrate", "integral", "Integral"), "integral"),
    **dict.fromkeys(("diff", "Derivative"), "diff"),
    **dict.fromkeys(("limit", "Limit"), "limit"),
}
_PLAIN = re.compile(
    r"""\\(?:begin|end|text[a-z]*|math[a-z]+|mbox|operatorname|label|tag)\*?\s*\{[^{}]*\} | \\[A-Za-z]+ | \\.
    | (?P<symbol> \*\* | == | (?<=\s)!= | <> | -> | (?<!\.)\.\.(?!\.) )
    | (?P<word> (?:elliptic_[ke]|assoc_laguerre|[A-Za-z]+[0-9]*) ) (?P<call>(?=\())?""",
    re.VERBOSE,
)
_NUMBERED = re.compile(r"(?<![A-Za-z\\])[A-Za-z][0-9]")
_LETTER_AND_POWER = re.compile(r"[A-Za-z](?:[2-9]|[1-9][0-9]+)\s*(?:\^|\*\*)\s*[-({\s]*[0-9]*[A-Za-z]")


def tokenize_plain(text: str, offset: int) -> list[Token]:
    """A known function is the token `\\operatorname name`, and a binder such as `sum(` is `\\call sum`."""
    tokens: list[Token] = []
    done = 0
    latex = "\\" in text
    for match in _PLAIN.finditer(text):
        start, end = match.span()
        if match["word"]:
            scripted = text[end : end + 1] in ("_", "'") or text[start - 1 : start] == "_"
            spelling = _word(match["word"], match["call"] is not None, latex, scripted)
            spelling = None if _is_multiple_of_power(match) else spelling
        else:
            spelling = _SYMBOLS.get(match["symbol"])
        if spelling:
            tokens += tokenize(text[done:start], offset + done)
            gap = BLANK if text[start - 1 : start].isspace() else TOUCHING
            tokens.append(Token(spelling, offset + start, offset + end, gap))
            done = end
    return tokens + tokenize(text[done:], offset + done)


def _is_multiple_of_power(word: re.Match[str]) -> bool:
    """Whether the word is the `n2` of `n2^n`, unlike those of `x2^2` and of `r1^n + r2^n`."""
    found = _LETTER_AND_POWER.match(word.string, word.start())
    if found is None:
        return False
    others = _NUMBERED.finditer(word.string)
    return not any(
        m[0][0] == found[0][0] and not _LETTER_AND_POWER.match(m.string, m.start()) for m in others
    )


def _word(word: str, called: bool, latex: bool, scripted: bool) -> str | None:
    """The token for a word, or None if it is a product of letters."""
    if word in ("E", "I") and not (called or latex or scripted):
        return r"\mathrm " + word.lower()
    if len(word) == 1:
        return None
    if word in _SYMBOLS:
        return _SYMBOLS[word]
    if called and word in _BINDERS:
        return r"\call " + _BINDERS[word]
    if word in _BINDERS and scripted:
        return "\\" + word
    if "\\" + word in GREEK and not (called and word in FUNCTION_NAMES):
        return "\\" + word
    if word in FUNCTION_NAMES and (called or len(word) > 2 or word == "ln"):
        return r"\operatorname " + word
    if word in LINKING_WORDS:
        return f'" {word} '
    if latex or (scripted and len(word) == 2):
        return None
    letters = word.rstrip("0123456789")
    if letters != word:
        return rf"\name {letters}_{word[len(letters) :]}"
    return r"\name " + word if len(word) > 2 and (called or scripted or len(word) > 3) else None
