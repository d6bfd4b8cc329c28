"""Continues a nested fraction that ends in dots: `x/(1 - x²/(3 - x²/(5 - ⋯)))` has the levels -x²/(2k + 1).

The numerators and the denominators are continued apart, each by the simplest pattern that all but its first
terms follow, and that more terms confirm than it has parameters.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from flint import fmpq

from closedform.analysis.ellipses.fitting import Fitter
from closedform.analysis.ellipses.sampling import Sampler
from closedform.core.tree import (
    Add,
    Call,
    Case,
    Cases,
    Const,
    Div,
    Dots,
    Group,
    Mul,
    Neg,
    Node,
    Num,
    Structure,
    Sym,
    Tabulation,
    free_names,
    fresh_name,
    holds,
    rational,
    substitute,
    terms_of,
    ungrouped,
)
from closedform.core.walks import added, equality

Level = tuple[Node, Node]
_MOST_IRREGULAR = 2
_PERIODS = (1, 2, 3)


def printed_levels(node: Node) -> list[Level]:
    """The partial numerators and denominators of a fraction that ends in dots, if it has two or more."""
    levels: list[Level] = []
    negative = False
    while isinstance(node, Div) and holds(node.denominator, Dots) and not holds(node.numerator, Dots):
        *front, last = terms_of(ungrouped(node.denominator))
        if not front:  # The dots stand for a whole denominator.
            return levels if isinstance(last, Dots) and len(levels) > 1 else []
        if any(holds(term, Dots) for term in front):
            return []
        levels.append((Neg(node.numerator) if negative else node.numerator, Group(added(front))))
        negative = isinstance(last, Neg)
        node = ungrouped(last.operand if isinstance(last, Neg) else last)
    return levels if isinstance(node, Dots) and len(levels) > 1 else []


def folded(levels: Sequence[Level], tail: Node) -> Node:
    """The finite fraction with the tail added to its last denominator."""
    for numerator, denominator in reversed(levels):
        tail = Div(numerator, Add((denominator, tail)))
    return tail


@lru_cache(maxsize=256)
def continued(node: Node) -> Node | None:
    if not 2 <= len(levels := printed_levels(node)) <= 24:
        return None
    index = Sym(fresh_name(free_names(node), "kjilm"))
    above, below = (_general([level[i] for level in levels], index) for i in (0, 1))
    if above is None or below is None:
        return None
    return Structure("K", (Tabulation(Div(above, below), index.name, Num(0), Const("oo")),))


def _general(terms: Sequence[Node], index: Sym) -> Node | None:
    """The term at each index from 0. The first few may be exceptions."""
    sampler = Sampler(terms)
    for period in _PERIODS:
        for skipped in range(_MOST_IRREGULAR + 1):
            rest = terms[skipped:]
            steps = [Group(Div(Add((index, Neg(Num(skipped + r)))), Num(period))) for r in range(period)]
            classes = [_pattern(rest[r::period], steps[r], sampler) for r in range(period)]
            if None in classes or len(rest) <= skipped:
                continue
            cases = [Case(terms[k], (equality(index, Num(k)),)) for k in range(skipped)]
            for r, term in enumerate(filter(None, classes)):
                remainder = equality(Call("Mod", (index, Num(period))), Num((skipped + r) % period))
                cases.append(Case(term, (remainder,)))
            return Cases((*cases[:-1], replace(cases[-1], conditions=())))
    return None


def _pattern(terms: Sequence[Node], place: Node, sampler: Sampler) -> Node | None:
    """A general term in `place`, which is 0 at the first term."""
    if len(terms) < 2:
        return None
    if found := _multiples(terms, place, sampler):
        return found
    runs = [run for run in Fitter(terms).beyond(terms) if run.before == len(terms)]
    return substitute(runs[0].term, {runs[0].index: Group(Add((runs[0].lower, place)))}) if runs else None


def _multiples(terms: Sequence[Node], place: Node, sampler: Sampler) -> Node | None:
    """For x, 4x, 9x, 16x: the first term times a polynomial, in Newton's form."""
    values = [sampler.values(term) for term in terms]
    if not all(isinstance(value, fmpq) and value for value in values[0]):
        return terms[0] if len(set(terms)) == 1 else None
    if not all(isinstance(a, fmpq) and isinstance(b, fmpq) for a, b in values):
        return None
    ratios = [a / values[0][0] for a, _ in values]  # type: ignore[operator]
    if ratios != [b / values[0][1] for _, b in values]:  # type: ignore[operator]
        return None
    parts: list[Node] = []
    while any(ratios):
        weight = rational(int(ratios[0].p), int(ratios[0].q))
        parts.append(Mul((Group(weight), Call("binomial", (place, Num(len(parts)))))))
        ratios = [b - a for a, b in pairwise(ratios)]
    return Mul((Group(terms[0]), Group(added(parts)))) if ratios else None
