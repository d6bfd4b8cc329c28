"""Proofs of claims in whole-number letters: by induction on a sum, or by a common recurrence."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from flint import fmpq

from closedform.analysis.claims import wording
from closedform.analysis.claims.points import Point
from closedform.analysis.claims.proofs.goal import MOST_VALUES_SHOWN, Argument, Disproved, Goal, ProofDomain
from closedform.analysis.facts import Message, Proof, ProofStep
from closedform.core.evidence import Trait
from closedform.core.tree import Relation, Sym
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.domain.branches import has_hidden_signs
from closedform.solver.domain.regions import is_natural
from closedform.solver.errors import Unsupported
from closedform.solver.germs.equations import recurrence_expression
from closedform.solver.holonomic.from_expression import outermost, sequence_of
from closedform.solver.identities.functions import cancels_everywhere
from closedform.solver.identities.sequences import CommonRecurrence, SidesDiffer, prove_sequences
from closedform.solver.telescoping.boundary import SumRecurrence


def by_induction(goal: Goal) -> Argument | None:
    """A sum up to n whose summand is free of n, against a formula: one step and one base case."""
    for total, formula in ((goal.left, goal.right), (goal.right, goal.left)):
        if not isinstance(total, sp.Sum) or formula.has(sp.Sum) or has_hidden_signs(total - formula):
            continue
        body, (_, low, high) = outermost(total)
        for n in goal.least:
            if (high - n).is_Integer and not body.has_free(n) and not low.has(n, sp.oo, -sp.oo):
                return _induction(goal, total, formula, n)
    return None


def _induction(goal: Goal, total: sp.Sum, formula: sp.Expr, n: sp.Symbol) -> Argument | None:
    body, (k, low, high) = outermost(total)
    offset = high - n
    # With a letter as the lower bound, the claim is made as long as the sum does not run backwards.
    first = goal.least[n] if low.is_Integer else low - offset - 1
    if low.is_Integer and first + offset < low - 1:
        return None
    term = body.xreplace({k: high + 1})
    later = formula.xreplace({n: n + 1})
    base = sp.Add(*(body.xreplace({k: low + j}) for j in range(first + offset - low + 1)))
    step = later - formula - term
    if not low.is_Integer:
        step = step.xreplace({n: n + first})
    least = {**goal.least, n: goal.least[n] if low.is_Integer else sp.S.Zero}
    if not (_vanishes(goal, step, least) and _vanishes(goal, formula.xreplace({n: first}) - base, least)):
        return None
    change = Relation((goal.tree(sp.Add(later, -formula, evaluate=False)), goal.tree(term)), ("=",))
    start = goal.relation(n, "=", first)
    others = (sp.Ge(m, bound) for m, bound in goal.least.items() if m != n)
    steps = (
        ProofStep(
            ("Use induction on ", Sym(n.name), ". At ", start, " both sides are ", goal.tree(base), ".")
        ),
        ProofStep(("In the step to ", goal.tree(n + 1), ", both sides gain the same term:"), change),
    )
    return Argument(steps, ProofDomain((*others, sp.Ge(n, first))))


def _vanishes(goal: Goal, expr: sp.Expr, least: dict[sp.Symbol, sp.Integer]) -> bool:
    if cancels_everywhere(expr):
        return True
    letters = [n for n in least if expr.has_free(n)] or [sp.Dummy()]
    for n in letters:
        if all(
            is_natural(least[m] - goal.least[m], {}) for m in letters if m != n
        ) and goal.is_generic_in_all_but(expr, n):
            with suppress(Unsupported):
                if sequence_of(expr, n, int(least.get(n, 0)), goal.scope.resolve).is_zero:
                    return True
    return False


def by_recurrence(goal: Goal) -> Argument | None:
    """Both sides satisfy one recurrence in one letter, and agree at enough values."""
    both = sp.Tuple(goal.left, goal.right)
    if has_hidden_signs(both):
        return None
    for n in goal.least:
        if all(goal.is_generic_in_all_but(side, n) for side in both):
            with suppress(Unsupported):
                return Argument(_in_letter(goal, n), goal.from_least)
    return None


def _in_letter(goal: Goal, n: sp.Symbol) -> Proof:
    modulus, residue = goal.survey.domain.residue_class(n.name)
    start = -((residue - int(goal.least[n])) // modulus)
    index = n if modulus == 1 else sp.Symbol(goal.letter("mjl"))
    left, right = (side.xreplace({n: modulus * index + residue}) for side in (goal.left, goal.right))
    try:
        found, certified = prove_sequences(left, right, index, start, goal.scope.resolve)
    except SidesDiffer as difference:
        _confirm(goal, n, modulus * difference.index + residue)
        raise
    steps = [ProofStep(("Write ", goal.relation(n, "=", modulus * index + residue), "."))] * (modulus > 1)
    for total, certificate in certified.items():
        steps += _telescoping(goal, total, certificate, start)
    shown = [c.sequence(start).operator for total, c in certified.items() if total in (left, right)]
    return (*steps, *_conclusion(goal, found, index, start, shown == [found.operator]))


def _confirm(goal: Goal, n: sp.Symbol, index: int) -> None:
    """Only the evaluator can tell that the sides really differ, and at a point of the claim's range."""
    survey = goal.survey
    point = Point({**survey.points[0].values, n.name: fmpq(index)})
    if survey.domain.given or not all(
        survey.comparer.valuation.holds(c, point.values) for c in survey.link.conditions
    ):
        return
    for seen in survey.comparer.observe(survey.link, point):
        if not seen.agrees:
            raise Disproved(wording.difference(seen, survey), Trait.LATE)


def _telescoping(goal: Goal, total: sp.Sum, certificate: SumRecurrence, start: int) -> Iterator[ProofStep]:
    telescoping, (body, (bound, _, _)) = certificate.telescoping, outermost(total)
    n, k = telescoping.summand.n, sp.Symbol(bound.name)
    f, g, s = (sp.Function(goal.letter(wanted)) for wanted in ("FTUV", "GHWR", "SAB"))
    names = {bound: k}
    yield ProofStep(("Put",), goal.relation(f(n, k), ":=", body.xreplace(names)))
    yield ProofStep(("and",), goal.relation(g(n, k), ":=", telescoping.antidifference().xreplace(names)))
    shifts = recurrence_expression(telescoping.operator, s(n)).replace(s, lambda i: f(i, k))
    words = ("Divided by ", goal.tree(f(n, k)), ", the following is an identity of rational functions:")
    if telescoping.summand.sequence is not None:
        words = ("The recurrence of the sequence in ", goal.tree(f(n, k)), " gives")
    yield ProofStep(words, goal.relation(shifts, "=", g(n, k + 1) - g(n, k)))
    yield from _summed(goal, certificate, s(n), f(n, k), start)


def _summed(
    goal: Goal, certificate: SumRecurrence, total: sp.Expr, term: sp.Expr, start: int
) -> Iterator[ProofStep]:
    """From the telescoping identity to the recurrence of `total`, the sum of the `term`s."""
    (n, k), name, right = term.args, total.name, certificate.right
    sequence = certificate.sequence(start)
    since = goal.relation(n, ">=", sequence.holds_from)
    equation = goal.relation(recurrence_expression(sequence.operator, total), "=", 0, name)
    opening = ("Sum it over ", Sym(k.name), ", taking the terms at the bounds and at the poles one by one. ")
    the_sum = (" the sum ", goal.tree(total, name), " of the ", goal.tree(term), " satisfies")
    if right is None:
        yield ProofStep((*opening, "These cancel, so for ", since, *the_sum), equation)
        return
    rest = sp.Function(goal.letter("rbc"))(n)
    left = recurrence_expression(certificate.telescoping.operator, total)
    words: Message = (*opening, "For ", goal.relation(n, ">=", certificate.start), *the_sum)
    yield ProofStep(words, goal.relation(left, "=", rest, name, rest.name))
    words = ("where those terms add up to ", goal.tree(rest, rest.name), ", which for ")
    own = goal.relation(recurrence_expression(right.operator, rest), "=", 0, rest.name)
    yield ProofStep((*words, goal.relation(n, ">=", right.holds_from), " satisfies"), own)
    yield ProofStep(("Together, and with the first terms computed, that gives for ", since), equation)


def _conclusion(goal: Goal, found: CommonRecurrence, n: sp.Symbol, start: int, is_shown: bool) -> Proof:
    """`is_shown` if the recurrence is the one just derived for the sum that is one side."""
    since = goal.relation(n, ">=", found.holds_from)
    if is_shown:
        first = ProofStep(("Substitution shows that the other side does too, for ", since, "."))
    else:
        u = sp.Function(goal.letter("uvwy"))
        words = (
            "By the closure properties, for ",
            since,
            " each side ",
            goal.tree(u(n), u.name),
            " satisfies",
        )
        equation = goal.relation(recurrence_expression(found.operator, u(n)), "=", 0, u.name)
        first = ProofStep(words, equation)
    if not found.values:
        return (first,)
    if len(found.values) > MOST_VALUES_SHOWN:
        values: Message = ("agree up to ", goal.relation(n, "=", start + len(found.values) - 1))
    else:
        listed = (
            (", " if i > start else "are ", goal.tree(to_sympy(value)), " at ", goal.relation(n, "=", i))
            for i, value in enumerate(found.values, start)
        )
        values = tuple(part for each in listed for part in each)
    return first, ProofStep(("The leading coefficient does not vanish there, and both sides ", *values, "."))
