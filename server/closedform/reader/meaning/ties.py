"""Claims that words make between formulas: "its first terms are ...", "... generates ..."."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from closedform.reader.meaning.bare import numbers_listed
from closedform.reader.meaning.bindings import Draft
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import VARIABLE_LETTERS, first_of, is_closed, is_equation, is_readable
from closedform.reader.meaning.survey import free_names, holds
from closedform.reader.tree import Coefficient, Listing, Node, Ref, Relation, Sym, fresh_name


def terms_of(topic: Draft, item: Item, cues: Cues) -> Relation | None:
    """The claim that the item lists the first terms of the sequence under discussion."""
    listing = numbers_listed(item.node)
    if listing is None or topic.arity != 1 or topic.lacks_values:
        return None
    words = item.around(after=0)
    announced = cues.within(Cue.TERMS, words) and not cues.within(Cue.DERIVED, words)
    if not (announced and topic.is_near(item) and topic.is_visible(item)):
        return None
    general = Ref(topic.name, (Sym(topic.variables[0]),), topic.subscripts)
    return Relation((general, listing), ("=",), span=item.span)


def generated(sentence: Sentence, cues: Cues) -> Iterator[tuple[Relation, Item]]:
    """The claims that a function has the listed coefficients, each at the function's item."""
    ends = set(cues.ends(Cue.GENERATES, sentence.words)) if len(sentence.items) > 1 else set()
    for first, second in pairwise(sentence.items):
        if second.offset + 1 not in ends:
            continue
        for terms, function in ((first, second), (second, first)):
            listing = numbers_listed(terms.node)
            if listing and (coefficient := _general_coefficient(function.node)):
                yield Relation((coefficient, listing), ("=",), span=function.span), function


def _general_coefficient(node: Node) -> Node | None:
    if isinstance(node, Relation) and is_equation(node) and isinstance(node.sides[0], Ref | Sym):
        node = node.sides[-1]
    names = free_names(node)
    variable = first_of(VARIABLE_LETTERS, names)
    if variable is None or not (is_readable(node) and is_closed(node)) or holds(node, Listing):
        return None
    return Coefficient(node, variable, Sym(fresh_name(names, "nk")), span=node.span)
