"""Puts sums and products in the place of ellipses."""

from __future__ import annotations

from functools import lru_cache
from typing import cast

from closedform.analysis.ellipses.fitting import Fitter, Run
from closedform.analysis.ellipses.fractions import continued
from closedform.analysis.ellipses.matrices import tabulated
from closedform.analysis.ellipses.patterns import unsigned
from closedform.core.tree import (
    Add,
    Dots,
    Group,
    Matrix,
    Mul,
    N,
    Neg,
    Node,
    Num,
    Product,
    Sum,
    Sym,
    holds,
    map_children,
)

Terms = tuple[Node, ...]

_MOST_TERMS = 60  # printed around the dots


def is_dots(term: Node) -> bool:
    return isinstance(unsigned(term), Dots)


def without_ellipses(node: N, *, reading: int = 0, guess: bool = False) -> N:
    """The tree with `1 + 2 + … + n` as a sum, and likewise products. Unclear ellipses are left alone.

    Where several general terms fit equally well, `reading` chooses among them. With `guess`, an endless
    sum with no general term is continued in the way it begins.
    """
    if not holds(node, Dots):
        return node
    if whole := continued(node) or (tabulated(node) if isinstance(node, Matrix) else None):
        return cast(N, whole)
    node = map_children(node, lambda child: without_ellipses(child, reading=reading, guess=guess))
    if isinstance(node, Add | Mul):
        terms = node.terms if isinstance(node, Add) else node.factors
        if len(terms) <= _MOST_TERMS and any(map(is_dots, terms)):
            rewritten = _rewrite(terms, isinstance(node, Add), reading, guess)
            if isinstance(node, Add) and (rewritten == terms or not reading):
                rewritten = _with_joined_terms(terms) or rewritten
            if rewritten != terms:
                return cast(N, rewritten[0] if len(rewritten) == 1 else type(node)(rewritten))
    return node


@lru_cache(maxsize=256)
def _rewrite(terms: Terms, adds: bool, reading: int, guess: bool) -> Terms:
    head, *rest = _stretches(terms)
    if not head or not rest:
        return terms
    fitter = Fitter(terms)
    runs: list[Run] = []
    if len(rest) == 2 and rest[0]:
        runs, following = fitter.through(head, *rest), rest[1]
    if not runs:
        following = terms[len(head) + 1 :]
        if not following:
            runs = fitter.beyond(head) if guess else []
        elif rest[0] and rest[-1]:
            runs = fitter.between(head, rest[0])
    if not runs:
        if not adds and len(rest[0]) > 1 and isinstance(rest[0][0], Num):
            return _with_joined_factor(terms, len(head) + 1, reading)
        return terms
    run = runs[min(reading, len(runs) - 1)]
    body = Group(run.term) if isinstance(run.term, Add) else run.term
    whole: Node = (Sum if adds else Product)(body, run.index, run.lower, run.upper)
    front, back = head[: len(head) - run.before], _rewrite(following[run.after :], adds, reading, guess)
    return (*front, Group(whole) if front or back else whole, *back)


def _with_joined_terms(terms: Terms) -> Terms | None:
    """In `1 + 3 + … + 2n - 1` the last term is `2n - 1`, although the tree has two."""
    joined: list[Node] = []
    for term in terms:
        match joined[-1:], term:
            case [Sym() | Mul((Num(), Sym()))], Num() | Neg(Num()):
                joined[-1] = Group(Add((joined[-1], term)))
            case _:
                joined.append(term)
    if len(joined) == len(terms):
        return None
    rewritten = _rewrite(tuple(joined), True, 0, False)
    return None if any(map(is_dots, rewritten)) else rewritten


def _with_joined_factor(factors: Terms, at: int, reading: int) -> Terms:
    """In `2 · 4 ⋯ 2n` the last factor is `2n`, although the tree has two."""
    joined = (*factors[:at], Mul(factors[at : at + 2]), *factors[at + 2 :])
    rewritten = _rewrite(joined, False, reading, False)
    return factors if rewritten == joined else rewritten


def _stretches(terms: Terms) -> list[Terms]:
    """The terms between one ellipsis and the next."""
    stretches: list[Terms] = [()]
    for term in terms:
        if is_dots(term):
            stretches.append(())
        else:
            stretches[-1] += (term,)
    return stretches
