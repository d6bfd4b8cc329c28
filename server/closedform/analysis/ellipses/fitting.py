"""Tests candidate general terms against every printed term, and keeps those that fit best."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from closedform.analysis.ellipses import patterns
from closedform.analysis.ellipses.patterns import Pattern, unsigned
from closedform.analysis.ellipses.sampling import Sampler
from closedform.core.affine import Affine
from closedform.core.tree import (
    Binder,
    Const,
    Neg,
    Node,
    Ref,
    Sym,
    free_names,
    fresh_name,
    substitute,
    ungrouped,
    walk,
)


@dataclass(frozen=True)
class Run:
    """Terms that one sum or product stands for: `before` of them precede the dots, `after` follow."""

    term: Node
    index: str
    lower: Node
    upper: Node
    before: int
    after: int


def _letters(terms: Iterable[Node]) -> set[str]:
    return {name for term in terms for name in free_names(term)}


class Fitter:
    """Fits runs to parts of one list of terms."""

    def __init__(self, terms: Sequence[Node]) -> None:
        bound = {node.variable for term in terms for node in walk(term) if isinstance(node, Binder)}
        self._index = Sym(fresh_name(_letters(terms) | bound, "kjilm"))
        self._sampler = Sampler(terms)
        self._signed = any(isinstance(term, Neg) for term in terms)

    def between(self, head: Sequence[Node], tail: Sequence[Node]) -> list[Run]:
        """The runs `head, …, tail`."""
        runs = list(self._runs(patterns.from_last_terms(head, tail, self._index), head, tail))
        if not any(run.before == len(head) for run in runs):
            falling = patterns.from_last_terms(tail[::-1], head[::-1], self._index)
            for run in self._runs(falling, tail[::-1], head[::-1]):
                runs.append(Run(run.term, run.index, run.lower, run.upper, run.after, run.before))
        runs += self._runs(patterns.from_two_terms(head, tail, self._index), head, tail)
        runs += self._runs(patterns.from_numbers(head, self._index, self._sampler), head, tail)
        return _best(runs)

    def through(self, head: Sequence[Node], middle: Sequence[Node], tail: Sequence[Node]) -> list[Run]:
        """The runs `head, …, middle, …, tail` with the general term in the middle. No tail, no end."""
        parts = [Affine.of(part) for term in (*tail[:1], *head) for part in walk(unsigned(term))]
        ends = tuple(part + shift for shift in (0, -1, 1, -2) for part in parts) if tail else ()
        runs: list[Run] = []
        for letter in sorted(_letters(middle[:1]) - _letters((*head, *tail))):
            found = patterns.from_letter(unsigned(middle[0]), letter, self._index, len(head), ends)
            general = (
                pattern
                for pattern in self._signs(found)
                if letter not in free_names(pattern.term)
                and self._matches(pattern, Affine.of(Sym(letter)), middle, 1) == len(middle)
            )
            runs += chain.from_iterable(self._fit(pattern, head, tail) for pattern in general)
        return _best(runs)

    def beyond(self, head: Sequence[Node]) -> list[Run]:
        """The endless runs that go on as `head` begins. They are guesses."""
        found = chain(
            patterns.from_two_terms(head, (), self._index),
            patterns.from_numbers(head, self._index, self._sampler),
        )
        return _best(run for run in self._runs(found, head, ()) if run.before >= 3)

    def _signs(self, found: Iterable[Pattern]) -> Iterator[Pattern]:
        for pattern in found:
            yield from patterns.with_signs(pattern, self._index) if self._signed else (pattern,)

    def _runs(self, found: Iterable[Pattern], head: Sequence[Node], tail: Sequence[Node]) -> Iterator[Run]:
        for pattern in self._signs(found):
            yield from self._fit(pattern, head, tail)

    def _fit(self, pattern: Pattern, head: Sequence[Node], tail: Sequence[Node]) -> Iterator[Run]:
        before = self._matches(pattern, pattern.anchor, head[::-1], -1)
        # Terms in front of the run may be no part of it, but one number alone does not show that.
        needed = max(pattern.assumed + 1, 1 if free_names(head[-1]) else 2)
        plain = not any(isinstance(node, Ref) for term in head[-before - 1 :] for node in walk(term))
        if before < len(head) and plain and not _letters(head[-before - 1 :]):
            needed = 3
        if before < min(needed, len(head)) or self._repeats(pattern):
            return
        term, lower = ungrouped(pattern.term), ungrouped((pattern.anchor - (before - 1)).tree())
        if not tail:
            yield Run(term, self._index.name, lower, Const("oo"), before, 0)
        for end in pattern.ends if tail else ():
            if _lies_ahead(end - pattern.anchor) and (after := self._matches(pattern, end, tail, 1)):
                yield Run(term, self._index.name, lower, ungrouped((end + (after - 1)).tree()), before, after)
                return

    def _repeats(self, pattern: Pattern) -> bool:
        """Whether the terms come round again, so that the last one does not tell their number."""
        later = [self._term(pattern, pattern.anchor + step) for step in (2, 3)]
        return self._matches(pattern, pattern.anchor, later, 1) == len(later)

    def _term(self, pattern: Pattern, index: Affine[Node]) -> Node:
        return substitute(pattern.term, {self._index.name: index.tree()})

    def _matches(self, pattern: Pattern, first: Affine[Node], printed: Sequence[Node], step: int) -> int:
        """How many printed terms in a row the pattern gives, from the index `first` on."""
        for count, term in enumerate(printed):
            if not self._sampler.same(self._term(pattern, first + step * count), term):
                return count
        return len(printed)


def _lies_ahead(distance: Affine[Node]) -> bool:
    return any(m > 0 for m in distance.multiples.values()) if distance.multiples else distance.constant > 0


def _best(found: Iterable[Run]) -> list[Run]:
    runs = list(dict.fromkeys(found))
    most = max((run.before + run.after for run in runs), default=0)
    return [run for run in runs if run.before + run.after == most]
