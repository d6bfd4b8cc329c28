"""What a hover says, and in which order, apart from how it is drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from closedform.analysis.facts import Fact, Finding, Message, Obstacle, Result, Status, Verdict, joined
from closedform.analysis.kinds import FactKind
from closedform.core import tree
from closedform.core.task import Claim, Definition, Equation, Kind, Task
from closedform.core.tree import Listing, Node, Ref, Relation, children, holds
from closedform.core.walks import (
    called,
    equality,
    refers_to,
)
from closedform.render import formulas
from closedform.render.abridging import abridged
from closedform.render.kinds import ANSWERS, ROWS, facts_of, stated
from closedform.render.notation import approximation
from closedform.render.unicode import unicode


@dataclass(frozen=True, slots=True)
class Row:
    label: str
    content: Message


@dataclass(frozen=True, slots=True)
class View:
    """The answer, how it is known, other facts, what is missing and why, and what was read."""

    headline: Message
    status: Message = ()
    rows: tuple[Row, ...] = ()
    notes: tuple[Message, ...] = ()
    reading: Row | None = None


def view(task: Task, results: Sequence[Result], pending: bool, whole: bool = False) -> View:
    """Unless the `whole` is wanted, facts that add little to the others are left out."""
    if isinstance(task.subject, Claim):
        shown = _claim_view(task.subject, results, pending)
    else:
        shown = _definition_view(formulas.named(task.subject), results, pending, whole)
    return replace(shown, notes=(*shown.notes, ("More is coming…",))) if pending and results else shown


def verdict_of(results: Sequence[Result]) -> Verdict | None:
    """The last, which replaces those before."""
    return next((result for result in reversed(results) if isinstance(result, Verdict)), None)


_ROOM = 68  # characters in a line of a table
_FEWEST_COLUMNS = 3
_WORKING = ("Working on it…",)
VERDICTS = {
    Status.PROVED: "✓ True · proved",
    Status.CHECKED: "✓ Holds for all values tried · checked, not proved",
    Status.GUESSED: "Seems to hold · guessed",
    Status.FALSE: "✗ False",
    Status.UNDECIDED: "Undecided",
}
_NOUNS = {
    "closed_form": "closed form",
    "ode": "differential equation",
    "algebraic_equation": "algebraic equation",
    "ogf": "generating function",
    "egf": "exponential generating function",
    "terms": "full list of terms",
    "taylor": "expansion",
    "asymptotic": "growth rate",
    "refute": "verdict",
    "prove": "proof",
    "validate": "check of the definition",
}
_CAUSES = {
    "unsupported": "found",
    "limit": "within the limits",
    "timeout": "yet: out of time",
    "crash": "because of an internal error",
}


def _ranged(node: Node, conditions: Sequence[Node]) -> Message:
    return (node, " for ", *joined(*((c,) for c in conditions), separator=" and ")) if conditions else (node,)


def why_not(obstacle: Obstacle) -> Message:
    opening = f"No {_NOUNS.get(obstacle.stage, obstacle.stage)} {_CAUSES[obstacle.cause]}"
    return (
        (opening, ": ", *obstacle.message) if obstacle.message and obstacle.cause != "timeout" else (opening,)
    )


def _claim_view(claim: Claim, results: Sequence[Result], pending: bool) -> View:
    read_as = Row("Read as", _ranged(Relation(claim.sides, claim.operators), claim.conditions))
    verdict = verdict_of(results)
    obstacles = [why_not(r) for r in results if isinstance(r, Obstacle)]
    findings = [r.message for r in results if isinstance(r, Finding)]
    if verdict is None:
        headline = obstacles.pop(0) if obstacles else _WORKING if pending else (VERDICTS[Status.UNDECIDED],)
        return View(headline, notes=(*findings, *obstacles), reading=read_as)
    reasons = findings if findings and verdict.status is Status.FALSE else [verdict.remark, *findings]
    if verdict.status in (Status.PROVED, Status.FALSE):
        obstacles = []
    obstacles = [told for told in obstacles if told[-1:] != verdict.remark[-1:]]
    notes = tuple(dict.fromkeys(filter(None, (*reasons, *obstacles))))
    return View((VERDICTS[verdict.status],), notes=notes, reading=read_as)


def _definition_view(definition: Definition, results: Sequence[Result], pending: bool, whole: bool) -> View:
    facts, roots = formulas.with_named_roots([r for r in results if isinstance(r, Fact)], definition)
    refusal = next((fact for fact in facts if fact.kind is FactKind.NO_CLOSED_FORM), None)
    facts = [fact for fact in facts_of(facts, ROWS) if stated(fact, definition)]
    answers = (f for f in facts_of(facts, ANSWERS) if not formulas.is_about_coefficients(f, definition))
    answer = next(answers, None)
    notes = [r.message for r in results if isinstance(r, Finding)]
    notes += _reasons(results, definition, answered=answer is not None or refusal is not None, whole=whole)
    status: Message = ()
    if answer is not None:
        headline, status = _headline(answer, definition)
    elif refusal is not None:
        headline = (ROWS[refusal.kind].label,)
        status = joined((refusal.status.value,), refusal.remark, separator=" · ")
    elif pending:
        headline = _WORKING
    else:
        headline = notes.pop(0) if notes else ("No closed form found",)
    if not whole:
        facts = [_first_terms(f) for f in facts if f is answer or not _adds_little(f, facts, definition)]
    shown = _without_repeats(sorted(facts, key=lambda fact: fact is not answer))
    rows = [_row(fact, definition) for fact in shown[answer is not None :]]
    rows += _root_rows(roots)
    for table in facts_of(results, [FactKind.TABLE]):
        rows += [Row("" if i else ROWS[table.kind].label, (line,)) for i, line in enumerate(_grid(table))]
    return View(headline, status, tuple(rows), tuple(notes), Row("Read as", reading(definition)))


def _headline(fact: Fact, definition: Definition) -> tuple[Message, Message]:
    relation, validity = stated(fact, definition), formulas.validity(fact, definition)
    assert relation is not None
    since: Message = ("for ", validity) if validity else ()
    return (relation,), joined(since, (fact.status.value,), fact.remark, separator=" · ")


def _reasons(results: Sequence[Result], definition: Definition, answered: bool, whole: bool) -> list[Message]:
    """Why the answer is missing, and what else was cut short. Most things have no EGF: that goes unsaid."""
    main = "taylor" if definition.kind is Kind.FUNCTION else "closed_form"
    obstacles = sorted((r for r in results if isinstance(r, Obstacle)), key=lambda o: o.stage != main)
    told: dict[object, Message] = {}
    for obstacle in obstacles:
        if (obstacle.stage == main and not answered) or obstacle.cause != "unsupported":
            cause = obstacle if whole and not obstacle.message else (obstacle.cause, obstacle.message)
            told.setdefault(cause, why_not(obstacle))
    return list(told.values())


def _adds_little(fact: Fact, facts: Sequence[Fact], definition: Definition) -> bool:
    kinds = {other.kind for other in facts}
    is_explicit = all(
        not refers_to(definition.name, rule.rhs)
        and (rule.lhs == formulas.subject(definition) or not definition.name)
        for rule in definition.rules
    )
    if definition.kind is Kind.FUNCTION:
        if fact.kind in (FactKind.RECURRENCE, FactKind.CLOSED_FORM):
            return FactKind.SERIES in kinds
        if fact.kind is FactKind.ODE:
            return any(map(_is_derivative, tree.walk(definition)))
        return fact.kind in (FactKind.TERMS, FactKind.ALGEBRAIC_EQUATION)
    if fact.kind is FactKind.RECURRENCE:
        return (
            not is_explicit and len(definition.rules) == 1 and not holds(definition, tree.Iterated, tree.Dots)
        )
    if fact.kind is FactKind.EGF:
        return FactKind.OGF in kinds
    return fact.kind.spec.is_equation and bool(kinds & {FactKind.OGF, FactKind.EGF})


def _without_repeats(facts: Sequence[Fact]) -> list[Fact]:
    """Words that close the remarks of several facts, such as the evidence for a guess, are said once."""
    told: set[Message] = set()
    kept = []
    for fact in facts:
        closing = fact.remark[-1:]
        is_clause = fact.remark[-2:-1] in ((), ("; ",)) and all(isinstance(part, str) for part in closing)
        kept.append(replace(fact, remark=fact.remark[:-2]) if is_clause and closing in told else fact)
        told.add(closing)
    return kept


def _first_terms(fact: Fact) -> Fact:
    """Of a list of terms, those that fit in a line or two."""
    if fact.kind is not FactKind.TERMS:
        return fact
    ends = accumulate(len(unicode(abridged(term))) + 2 for term in fact.exprs)
    return replace(fact, exprs=fact.exprs[: max(3, sum(end <= 130 for end in ends))])


def _is_derivative(node: Node) -> bool:
    return isinstance(node, tree.Derivative) or (isinstance(node, Ref) and node.order is not None)


def _row(fact: Fact, definition: Definition) -> Row:
    relation, validity = stated(fact, definition), formulas.validity(fact, definition)
    assert relation is not None
    content: Message = (relation.sides[1] if ROWS[fact.kind].is_bare else relation,)
    if validity and (fact.start or fact.kind is not FactKind.TERMS):
        content += ("   for ", validity)
    if meaning := formulas.unknown(fact, definition):
        content += (",  where ", meaning)
    status = () if fact.status is Status.PROVED or fact.kind is FactKind.TERMS else (fact.status.value,)
    is_coefficients = fact.kind is FactKind.TERMS and definition.kind is Kind.FUNCTION
    label = "Coefficients" if is_coefficients else ROWS[fact.kind].label
    return Row(label, joined(content, status, fact.remark, separator=" · "))


def _root_rows(roots: Mapping[tree.Root, Node]) -> list[Row]:
    values: dict[Node, list[Message]] = {}
    for root, letter in roots.items():
        values.setdefault(root.body, []).append((Relation((letter, approximation(root.near)), ("approx",)),))
    return [
        Row(
            "Where",
            (*joined(*each), " are roots of " if len(each) > 1 else " is a root of ", polynomial),
        )
        for polynomial, each in values.items()
    ]


def reading(definition: Definition) -> Message:
    def equation(rule: Equation) -> Message:
        return _ranged(equality(rule.lhs, rule.rhs) if definition.name else rule.rhs, rule.conditions)

    parts = list(map(equation, (*definition.rules, *definition.values)))
    # It prints as the author's own letter, so the formula alone would not show how that was read.
    if "harmonic" in called(definition):
        parts.append(("with the harmonic numbers",))
    return joined(*parts, separator=",  ")


def _grid(fact: Fact) -> list[str]:
    """A table as lines, under its column numbers. Columns that do not fit are left out."""
    rows = [
        ["" if isinstance(c, Listing) else unicode(abridged(c)) for c in children(row)] for row in fact.exprs
    ]
    cells = [["\\".join(fact.variables), *map(str, range(len(rows[0])))]]
    cells += [[str(n), *row] for n, row in enumerate(rows) if any(row)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    while len(widths) > _FEWEST_COLUMNS and sum(widths) + 2 * len(widths) > _ROOM:
        widths.pop()
    padded = ([cell.rjust(width) for cell, width in zip(line, widths, strict=False)] for line in cells)
    return [f"{first} │ {'  '.join(rest)}".rstrip() for first, *rest in padded]
