"""Facts as text to take away: what can follow `a_n =`, and what can be copied."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.core import tree
from closedform.core.task import Definition, Task
from closedform.core.tree import Node, Relation, holds
from closedform.reader.source import Language
from closedform.render import formulas
from closedform.render.abridging import abridged
from closedform.render.kinds import ANSWERS, ROWS, facts_of, stated
from closedform.render.latex import latex
from closedform.render.source import source_text
from closedform.render.sympy_text import sympy_text
from closedform.render.unicode import message_text, unicode


@dataclass(frozen=True, slots=True)
class RightSide:
    label: str
    detail: str
    source: str


def right_sides(
    task: Task, results: Sequence[Result], arguments: Sequence[Node], language: Language
) -> Iterator[RightSide]:
    """What the subject equals at `arguments`. They must be letters: after `a_{n+1} =` comes a rule."""
    definition = task.subject
    if not isinstance(definition, Definition) or len(arguments) != len(definition.variables):
        return
    names = {argument.name for argument in arguments if isinstance(argument, tree.Sym)}
    if len(names) < len(arguments) or (names - set(definition.variables)) & tree.free_names(definition):
        return
    renaming = dict(zip(definition.variables, arguments, strict=True))
    for fact, relation in _stated(definition, results, ANSWERS):
        left, right = relation.sides
        if left != formulas.subject(definition) or left == right or holds(right, tree.Root):
            continue
        detail = f"{ANSWERS[fact.kind]} · {fact.status.value}"
        if fact.start and (validity := formulas.validity(fact, definition)):
            detail += f" for {unicode(tree.substitute(validity, renaming))}"
        if fact.remark:
            detail += f" · {message_text(fact.remark)}"
        right = tree.substitute(right, renaming)
        yield RightSide(unicode(abridged(right)), detail, source_text(right, language))


def copies(task: Task, results: Sequence[Result]) -> Iterator[dict[str, str]]:
    """Each fact under its label: as plain text, as a formula in LaTeX, and as SymPy's input."""
    definition = task.subject
    if not isinstance(definition, Definition):
        claim = Relation(definition.sides, definition.operators)
        yield _copy("Claim", claim, sympy_text(claim))
        return
    definition = formulas.named(definition)
    for fact, relation in _stated(definition, results, dict.fromkeys([*ANSWERS, *ROWS])):
        if fact.kind is FactKind.TERMS:
            code = f"[{', '.join(map(sympy_text, fact.exprs))}]"
        elif fact.kind.spec.is_equation:
            code = sympy_text(relation)
        else:
            code = sympy_text(fact.expr if fact.order and fact.expr else relation.sides[1])
        yield _copy(ROWS[fact.kind].label, relation, code)


def _copy(label: str, relation: Relation, code: str) -> dict[str, str]:
    return {"label": label, "text": unicode(abridged(relation)), "latex": latex(relation), "sympy": code}


def _stated(
    definition: Definition, results: Sequence[Result], kinds: Iterable[FactKind]
) -> Iterator[tuple[Fact, Relation]]:
    return ((fact, said) for fact in facts_of(results, kinds) if (said := stated(fact, definition)))
