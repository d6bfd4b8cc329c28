r"""Reads an equation with `\pm` as two: one with all the upper signs, and one with all the lower."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from closedform.core.tree import Node, Relation, map_children
from closedform.reader.syntax.tokens import Token, split
from closedform.reader.syntax.vocabulary import RELATIONS

_SIGNS = {r"\pm": "+-", r"\mp": "-+"}


def _double_signs(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        if token.text in _SIGNS:
            yield token
        yield from _double_signs(token.inner or [])


def both_signs(tokens: list[Token]) -> list[list[Token]]:
    r"""The two versions of a relation, or none where ± means "one of them", as in `\sqrt{x^2} = \pm x`.

    A side without the sign counts only if the first side has it in brackets: `\cos(\pm x) = \cos x`.
    """
    if not any(_double_signs(tokens)):
        return []
    sides = split(tokens, *RELATIONS)
    signed = [any(_double_signs(side)) for side in sides]
    is_general = signed[0] and sides[0][0].text not in _SIGNS and any(t.inner for t in sides[0])
    if len(sides) < 2 or not (is_general or sum(signed) > 1):
        return []
    if not is_general:
        ends = [index for index, token in enumerate(tokens) if token.text in RELATIONS]
        first, last = signed.index(True), len(signed) - 1 - signed[::-1].index(True)
        if not all(signed[first:last]):
            return []
        tokens = tokens[ends[first - 1] + 1 if first else 0 : ends[last] if last < len(ends) else None]
    return [_with_sign(tokens, which) for which in (0, 1)]


def _with_sign(tokens: list[Token], which: int) -> list[Token]:
    return [
        replace(token, text=_SIGNS[token.text][which])
        if token.text in _SIGNS
        else replace(token, inner=token.inner and _with_sign(token.inner, which))
        for token in tokens
    ]


def without_spans_over_signs(node: Node, tokens: list[Token]) -> Node:
    """A fix must not write one sign in the place of two, so no part that holds one has a text of its own."""
    places = [token.start for token in _double_signs(tokens)]

    def stripped(part: Node) -> Node:
        part = map_children(part, stripped)
        span = part.span
        is_over = span and any(span.start <= place < span.end or place < 0 for place in places)
        return replace(part, span=None) if is_over and not isinstance(part, Relation) else part

    return stripped(node)
