"""Cuts a formula into independent pieces, and joins the rows and columns that belong together."""

from __future__ import annotations

from dataclasses import dataclass

from closedform.reader.syntax.nesting import CASES, ROWS
from closedform.reader.syntax.tokens import SPACED, Token, is_words, split
from closedform.reader.syntax.vocabulary import LINKING_WORDS, OPERATORS, RELATIONS, SIGNS

_CONNECTING = frozenset((*RELATIONS, *OPERATORS))
_PUNCTUATION = frozenset(",;.:")
_SEPARATORS = _PUNCTUATION | {"&", r"\quad", r"\vdots"}
_STARTS = _SEPARATORS | {"\\\\"}
_MODULI = (r"\pmod", r"\mod", r"\bmod")


@dataclass(slots=True)
class Piece:
    """Mathematics, or one token of words. `before` holds the separators that lead up to it."""

    tokens: list[Token]
    before: frozenset[str]
    column: int
    related: bool = False

    @property
    def is_words(self) -> bool:
        return len(self.tokens) == 1 and is_words(self.tokens[0])


def has_relation(tokens: list[Token]) -> bool:
    return any(token.text in RELATIONS for token in tokens)


def pieces(tokens: list[Token]) -> list[Piece]:
    found: list[Piece] = []
    chains: dict[int, Piece] = {}  # by pair of columns: what a later row may continue
    for row in split(_unwrapped(tokens), "\\\\"):
        seen: set[int] = set()
        for piece in _cut(row):
            pair = piece.column // 2
            if piece.is_words or pair in seen:
                found.append(piece)
                if not piece.is_words and piece.related and not _is_remark(piece, found):
                    chains[pair] = piece
                continue
            above = chains.get(pair) or (None if seen else chains.get(0))
            if above and _continues_above(above, piece):
                _append(above, piece)
            else:
                piece.before = piece.before if seen else piece.before | {"\\\\"}
                found.append(piece)
                chains[pair] = piece
            seen.add(pair)
    return found


def _is_remark(piece: Piece, found: list[Piece]) -> bool:
    """Whether a piece further along a row is a condition or comment, which no later row continues."""
    return not any(token.text == "=" for token in piece.tokens) or not (
        found[-2].is_words and found[-2].tokens[0].text.strip('" ') in ("implies", "iff")
    )


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Open the alignments, systems of equations and braces that hold whole relations."""
    out: list[Token] = []
    for index, token in enumerate(tokens):
        if token.inner is None:
            out.append(token)
            continue
        before = out[-1] if out else Token("\\\\")
        free = before.text in _STARTS or is_words(before)
        if token.text == ROWS:
            out += _unwrapped(token.inner)
        elif token.text == CASES and free and all(map(has_relation, _rows(token.inner))):
            out += [Token("\\\\"), *_unwrapped(token.inner), Token("\\\\")]
        elif token.text == "{" and before.text == r"\underline" and has_relation(token.inner):
            out[-1:] = _unwrapped(token.inner)
        elif token.text == "{" and _holds_statement(token.inner) and _is_loose(before, tokens, index):
            out += _unwrapped(token.inner)
        else:
            out.append(token)
    return out


def _rows(tokens: list[Token]) -> list[list[Token]]:
    return [row for row in split(tokens, "\\\\") if row]


def _holds_statement(tokens: list[Token]) -> bool:
    return any(token.text in RELATIONS or token.text == ROWS or is_words(token) for token in tokens)


def _is_loose(before: Token, tokens: list[Token], index: int) -> bool:
    """Whether the braces at `index` are neither an argument nor a base."""
    after = tokens[index + 1].text if index + 1 < len(tokens) else ""
    return after not in ("^", "_") and (before.text in _STARTS or before.text in _CONNECTING)


def _cut(row: list[Token]) -> list[Piece]:
    found: list[Piece] = []
    before: set[str] = set()
    column = 0
    current: Piece | None = None
    for index, token in enumerate(row):
        if token.text in _SEPARATORS and not _is_decimal_point(row, index):
            before.add(token.text)
            column += token.text == "&"
            current = None
            continue
        alone = _is_prose(row, index) if is_words(token) else is_aside(token, row[index - 1 : index])
        if current is None or alone:
            current = Piece([], frozenset(before), column)
            found.append(current)
            before.clear()
        current.tokens.append(token)
        current.related |= token.text in RELATIONS
        if alone:
            current = None
    return _glued(found)


def _is_decimal_point(row: list[Token], index: int) -> bool:
    following = row[index + 1] if row[index].text == "." and index + 1 < len(row) else None
    return following is not None and following.text.isdigit() and not following.gap


def is_aside(token: Token, before: list[Token]) -> bool:
    """Whether this is a condition or a remark in parentheses."""
    if token.text != "(" or not token.inner or (before and before[0].text in (*_CONNECTING, "_", "^")):
        return False
    if before and not token.gap and before[0].text not in _SEPARATORS and not is_words(before[0]):
        return False
    inner = token.inner
    return has_relation(inner) or any(is_words(t) and _is_prose(inner, i) for i, t in enumerate(inner))


def _is_prose(row: list[Token], index: int) -> bool:
    r"""Whether words stand between formulas, and are not a quantity as in `2\,\text{area} + 1`."""
    words = row[index].text[1:]
    before = row[index - 1].text if index else "&"
    after = row[index + 1].text if index + 1 < len(row) else "&"
    if before in ("_", "^"):
        return False
    if next(iter(words.lower().split()), "").strip("(,") in LINKING_WORDS:
        return True
    if before in _CONNECTING or after in _CONNECTING or after in ("_", "^"):
        return False
    if words.isalpha() and words.isascii():
        return (before in _SEPARATORS or row[index].gap == SPACED) and after in _SEPARATORS
    return True


def _glued(row: list[Piece]) -> list[Piece]:
    out: list[Piece] = []
    for piece in row:
        if out and _continues_beside(out[-1], piece):
            _append(out[-1], piece)
        else:
            out.append(piece)
    return out


def _continues_beside(left: Piece, right: Piece) -> bool:
    if right.before & _PUNCTUATION or (not right.before and (left.is_words or right.is_words)):
        return False
    first = right.tokens[0]
    if left.tokens[-1].text in _CONNECTING:
        return True
    if left.is_words:
        return first.text in RELATIONS and left.tokens[0].text.strip('" ') not in ("implies", "iff")
    if first.text in SIGNS:
        return not (left.related and right.related)
    modulus = first.inner[0] if first.text == "(" and first.inner else first
    return first.text in _CONNECTING or modulus.text in _MODULI


def _continues_above(above: Piece, piece: Piece) -> bool:
    first = piece.tokens[0].text
    if above.tokens[-1].text in _CONNECTING:
        return not (above.tokens[-1].text in RELATIONS and piece.related and piece.column == 0) or (
            first in RELATIONS
        )
    if first in SIGNS:
        return not (above.related and piece.related) or piece.column % 2 == 1
    if first in _CONNECTING:
        return True
    # A further factor, set under the right side.
    return above.related and not piece.related and piece.column == 1 and not is_aside(piece.tokens[0], [])


def _append(piece: Piece, more: Piece) -> None:
    # Some authors repeat the sign at which they break the line.
    repeated = piece.tokens[-1].text == more.tokens[0].text and more.tokens[0].text in _CONNECTING
    piece.tokens += more.tokens[1:] if repeated and more.tokens[0].text != "-" else more.tokens
    piece.related |= more.related
