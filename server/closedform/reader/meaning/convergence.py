"""Claims that words make about a series: that it converges, that it diverges, or that it has a radius.

"The series Σ 1/n² converges" is read as |Σ 1/n²| < ∞, and a radius R by Cauchy and Hadamard, as
lim |cₙ|^(-1/n) = R.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from closedform.core.tree import (
    Call,
    Coefficient,
    Const,
    Div,
    Limit,
    Neg,
    Node,
    Num,
    Pow,
    Relation,
    Sum,
    Sym,
    free_names,
    ungrouped,
)
from closedform.core.walks import nodes_of
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import is_closed, is_readable

_INFINITY = Const("oo")
_VERB = r"\W*(also |therefore |thus )?({0}es|is (a )?{0}ent( series)?)"
_END = r"\s*([.,;]|$|by\b|since\b|because\b)"
_CONVERGES = re.compile(_VERB.format("converg") + _END, re.IGNORECASE)
_DIVERGES = re.compile(rf"({_VERB.format('diverg')}|\W*does not converge){_END}", re.IGNORECASE)
_HAS_RADIUS = re.compile(r"\W*has (a |the )?radius of convergence( equal to| of)?\s*", re.IGNORECASE)
_RADIUS_OF = re.compile(r"radius of convergence of (the )?(power )?(series )?\s*$", re.IGNORECASE)
_IS = re.compile(r"\W*(is|equals|is equal to)\s*", re.IGNORECASE)
_HEDGED = re.compile(
    r"\b(if|whether|when(ever)?|unless|suppose|assum\w+|would|cannot|false|either|disprove|think|means?|say)\b",
    re.IGNORECASE,
)


def convergence_claims(sentence: Sentence) -> Iterator[tuple[Relation, Item]]:
    for position, item in enumerate(sentence.items):
        series = ungrouped(item.node)
        if not (isinstance(series, Sum) and series.upper == _INFINITY and is_readable(series)):
            continue
        if sentence.asks or _HEDGED.search(sentence.words):
            return
        following = next(iter(sentence.items[position + 1 :]), None)
        if not free_names(series):
            operator = "<" if _CONVERGES.match(item.trail) else "=" if _DIVERGES.match(item.trail) else None
            if operator:
                size = Call("Abs", (series,), span=item.span)
                yield Relation((size, _INFINITY), (operator,), span=item.span), item
        elif following and (sides := _radius(series, item, following)):
            yield Relation(sides, ("=",), span=following.span), following


def _radius(series: Sum, item: Item, following: Item) -> tuple[Node, Node] | None:
    if not (
        _HAS_RADIUS.fullmatch(item.trail) or (_RADIUS_OF.search(item.lead) and _IS.fullmatch(item.trail))
    ):
        return None
    value = following.node
    if isinstance(value, Relation) and value.operators == ("=",) and isinstance(value.sides[0], Sym):
        value = value.sides[1]
    x, *others = free_names(series)
    bases = {ungrouped(power.base) for power in nodes_of(Pow, series) if x in free_names(power.base)}
    if (
        others
        or bases != {Sym(x)}
        or isinstance(value, Relation)
        or free_names(value)
        or not is_closed(value)
    ):
        return None
    n = Sym(series.variable)
    root = Pow(Call("Abs", (Coefficient(series, x, n),)), Neg(Div(Num(1), n)))
    return Limit(root, n.name, _INFINITY, span=item.span), value
