r"""Statements without an equals sign, spelled with one: `f\colon x \mapsto x^2`, and tables of values."""

from __future__ import annotations

from closedform.reader.syntax.names import name_of
from closedform.reader.syntax.nesting import ROWS
from closedform.reader.syntax.tokens import Token, is_number, joined, split


def with_equations(tokens: list[Token]) -> list[Token]:
    """The tokens are nested."""
    out: list[Token] = []
    for token in tokens:
        if token.text == r"\mapsto" and (start := _function_of_map(out)) is not None:
            arguments = Token("(", inner=[Token(out[-1].text)], closer=")")
            out[start + 1 :] = [arguments, joined(":=", token, token)]
        elif token.text == ROWS and (values := _tabulated(token.inner or [])):
            out += values
        else:
            out.append(token)
    return out


def _function_of_map(before: list[Token]) -> int | None:
    r"""Where the f stands in `f: x` or in `f: A \to B, x`."""
    colons = [index for index, token in enumerate(before) if token.text == ":"]
    if not colons or not colons[-1] or not name_of(before[-1]) or not name_of(before[colons[-1] - 1]):
        return None
    between = [token.text for token in before[colons[-1] + 1 : -1]]
    if between and not (r"\to" in between and between[-1] in (",", ";", r"\quad")):
        return None
    return None if colons[-1] > 1 and before[colons[-1] - 2].text in ("_", "^") else colons[-1] - 1


def _tabulated(tokens: list[Token]) -> list[Token]:
    """Two rows, of indices and of terms, as one equation for each term."""
    rows = [split(row, "&") for row in split(tokens, "\\\\") if row]
    if len(rows) != 2 or len(rows[0]) != len(rows[1]) or len(rows[0][0]) != 1:
        return []
    ((letter,), *indices), (term, *values) = rows
    if not (name_of(letter) and 1 < len(term) < 4 and name_of(term[0])):
        return []
    last = term[-1]
    if [token.text for token in last.inner or [last]] != [letter.text] or letter.text not in "ijkmn":
        return []
    out: list[Token] = []
    for index, value in zip(indices, values, strict=True):
        if [token.text for token in index] == [r"\dots"]:
            break
        if len(index) != 1 or not is_number(index[0]) or not value:
            return []
        at = Token(last.text if last.inner else "{", inner=index, closer=last.closer)
        # The equation stands where its value does.
        head = [Token(term[0].text, value[0].start), *(Token(token.text) for token in term[1:-1]), at]
        out += [*head, Token("="), *value, Token(";")]
    return out
