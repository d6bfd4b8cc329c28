"""Joins the digits around a decimal comma, where the comma can separate nothing else."""

from __future__ import annotations

import re

from closedform.reader.syntax.tokens import Token, joined
from closedform.reader.syntax.vocabulary import OPERATORS, RELATIONS

_OPENING, _CLOSING = ("(", "[", "{", r"\{", r"\langle"), (")", "]", "}", r"\}", r"\rangle")
_BREAKS = frozenset({",", ";", "&", "\\\\", r"\quad"})
_LISTED_TERMS = re.compile(r"""(?:^|[,;&"\\])([A-Za-z])[_(][^=,]*,\1['_(][^=,]*=-?\d$""")  # `a_0, a_1 = 1`
_REACH = 200  # tokens


def with_decimal_commas(tokens: list[Token]) -> list[Token]:
    out: list[Token] = []
    enclosing: list[bool] = []  # for each open bracket, whether it can hold a list
    skip = False
    for index, token in enumerate(tokens):
        if skip:
            skip = False
        elif token.text == "," and not any(enclosing) and _is_decimal(tokens, index, bool(enclosing)):
            whole, digits = out.pop(), tokens[index + 1]
            out.append(joined(f"{whole.text}.{digits.text}", whole, digits))
            skip = True
        else:
            if token.text in _OPENING:
                recent = [earlier.text for earlier in out[-12:]]
                enclosing.append(token.text != "{" or recent[-1:] in (["_"], ["^"]) or r"\binom" in recent)
            elif token.text in _CLOSING and enclosing:
                enclosing.pop()
            out.append(token)
    return out


def _is_decimal(tokens: list[Token], index: int, braced: bool) -> bool:
    def text(offset: int) -> str:
        return tokens[index + offset].text if 0 <= index + offset < len(tokens) else ""

    if not (text(-1).isdigit() and text(1).isdigit()) or tokens[index].gap or tokens[index + 1].gap:
        return False
    listed = text(2) in (",", r"\dots") and (text(3)[:1].isdigit() or text(3) in (r"\dots", "-"))
    if text(-2) in (",", "_", "^") or listed or _is_in_list(tokens, index):
        return False
    if braced:
        return True
    if not _meets_relation(tokens[max(0, index - _REACH) : index][::-1]):
        return text(-2) in OPERATORS or text(2) in ("*", "/", "^")
    if _LISTED_TERMS.search("".join(token.text[:1] for token in tokens[max(0, index - 40) : index])):
        return False
    counts = text(-2) == "=" and text(-3) in tuple("ijklmnN") and text(-4) != "_"  # `n = 0,1`
    return not counts and not _meets_relation(tokens[index + 1 : index + _REACH])


def _is_in_list(tokens: list[Token], index: int) -> bool:
    """Whether the dots of a list, as in `1,2^2,3^2,…`, come before the next relation."""
    later = [token.text for token in tokens[index + 1 : index + _REACH]]
    end = next((i for i, text in enumerate(later) if text in RELATIONS), len(later))
    return any(later[i : i + 2] == [",", r"\dots"] for i in range(end))


def _meets_relation(tokens: list[Token]) -> bool:
    for token in tokens:
        if token.text in RELATIONS or token.text in _BREAKS or token.text[0] == '"':
            return token.text in RELATIONS
    return False
