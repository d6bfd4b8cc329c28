"""Checks an equation between matrices, and names an entry in which they differ."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from closedform.analysis.claims import wording
from closedform.analysis.claims.judgement import Judgement, undecided
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.survey import surveys
from closedform.analysis.claims.translation import judge_instead, restated, unwrapped
from closedform.analysis.facts import Message, Status
from closedform.core.evidence import LinkOutcome
from closedform.core.tree import Add, Mul, Node, Num, Structure, free_names
from closedform.core.walks import is_matrix

_MOST_ROWS = 12


def judge_matrices(refuter: Refuter) -> Judgement | None:
    link = refuter.link
    if not any(map(is_matrix, link.sides)):
        return None
    left, right = link.sides
    if right in (Num(0), Num(1)):  # These are the zero and the identity, of the other side's shape.
        right = Add((Mul((Num(0), left)), right)) if right == Num(1) else Mul((Num(0), left))
    names = free_names(left) | free_names(right)
    if not (is_matrix(left) and is_matrix(right)) or any(name[0].isupper() and name != "N" for name in names):
        return undecided("a letter may stand for a matrix")
    mixed = _each(replace(link, right=right), "mixture")
    if (survey := next(surveys(mixed, refuter.valuation), None)) is None:
        return undecided("the sides could not be evaluated")
    at = (survey.failures or survey.observations)[-1 if not survey.failures else 0].point
    sides = replace(survey.link, left=_inner(survey.link.left), right=_inner(survey.link.right))
    shapes = {
        tuple(refuter.valuation.value(Structure(name, (side,)), at.values) for name in ("rows", "columns"))
        for side in sides.sides
    }
    if len(shapes) != 1:
        return undecided("the matrices differ in shape")
    found = judge_instead(refuter, mixed)
    if found.status is Status.CHECKED:
        return replace(found, survey=None)
    if found.outcome is not LinkOutcome.FAILS:
        return found
    clause: Message = ("the matrices differ",)
    for i, j in product(range(1, _MOST_ROWS), repeat=2):
        seen = survey.comparer.observe(_each(sides, "entry", Num(i), Num(j)), at)
        if seen and not seen[0].agrees:
            clause = (f"in row {i} and column {j}, ", *wording.difference(seen[0], survey))
            break
    is_faithful = right is link.right
    return restated(found, link, clause, lambda path: unwrapped(path) if is_faithful else None)


def _each(link: Link, name: str, *args: Node) -> Link:
    return replace(link, left=Structure(name, (link.left, *args)), right=Structure(name, (link.right, *args)))


def _inner(side: Node) -> Node:
    return side.args[0] if isinstance(side, Structure) else side
