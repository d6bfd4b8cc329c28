"""Facts as text to put into the document, where the reader takes them for claims."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from closedform.analysis.facts import Fact, FactKind, Result, Status
from closedform.core import tree
from closedform.core.task import Definition
from closedform.core.tree import Node, Ref, Relation, Span, holds
from closedform.core.walks import (
    renamed,
)
from closedform.reader.model import Statement
from closedform.reader.source import Language
from closedform.render import formulas
from closedform.render.fixes import Edit
from closedform.render.kinds import INSERTIONS, facts_of, stated
from closedform.render.notation import approximation, letters
from closedform.render.placement import Place, place_after
from closedform.render.source import printer_for, range_text


def insertions(statement: Statement, results: Sequence[Result], text: str, language: Language) -> list[Edit]:
    """One insertion for each fact that the passage does not state yet, the most wanted first."""
    definition = statement.task.subject
    if not isinstance(definition, Definition) or not statement.formulas or language is Language.PLAIN:
        return []
    if statement.formulas[-1].span.end > len(text):  # it stands in another file
        return []
    place = place_after(statement.formulas[-1], text, language)
    facts = facts_of(results, INSERTIONS)
    opening = ""
    if (named := formulas.named(definition)) is not definition:  # a bare list of terms
        definition = formulas.respelled(
            named, tree.fresh_name(names_in_text(text) | letters(definition), "abcuvw")
        )
        facts = [fact for fact in facts if fact.kind is not FactKind.TERMS]
        opening = f"Call these terms {place.inline(place.source(formulas.subject(definition)))}. "
    edits = (
        _insertion(
            _with_free_unknown(fact, definition, text), definition, statement.span, place, text, opening
        )
        for fact in facts
    )
    return list(dict.fromkeys(edit for edit in edits if edit is not None))


def _insertion(
    fact: Fact, definition: Definition, rule: Span, place: Place, text: str, opening: str
) -> Edit | None:
    (fact,), roots = formulas.with_named_roots([fact], definition)
    relation = stated(fact, definition)
    if relation is None or any(relation.sides == (r.lhs, r.rhs) for r in definition.rules):
        return None
    left, right = relation.sides
    title, validity = _title(fact, definition), formulas.validity(fact, definition)
    is_in_place = not definition.name and left == formulas.subject(definition)
    if is_in_place and not roots and not _caveat(fact, place) and fact.kind is not FactKind.TERMS:
        printer = printer_for(place.language)(letters(relation))
        appended = printer.spaced(relation.operators[0]) + printer.text(right)
        appended += _conditions(fact, validity if fact.start and fact.start > 0 else None, place)
        end = (left.span or rule).end
        return None if left == right else Edit(title, Span(end, end), appended)
    if fact.kind is FactKind.TERMS and isinstance(left, Ref) and validity:
        family = printer_for(place.language)().scripted(f"({place.source(left)})", place.source(validity))
        body = f"{family} = ({place.source(right)})"
    else:
        body = place.source(relation) + _conditions(fact, validity, place)
    if place.formula.is_argument or body in text[rule.start : place.offset + 4000]:
        return None
    sentence = place.sentence(opening + _lead(fact, definition, roots, place), body)
    return Edit(title, Span(place.offset, place.offset), sentence + parting(sentence, place, text))


def _conditions(fact: Fact, validity: Relation | None, place: Place) -> str:
    """The range of the index, and what the fact asks of the parameters."""
    provisos = [part for part in fact.remark if isinstance(part, Relation)]
    conditions = [validity, *provisos] if validity else provisos
    return range_text(conditions, place.language)


def _title(fact: Fact, definition: Definition) -> str:
    noun = INSERTIONS[fact.kind]
    if fact.kind is FactKind.BASIS and fact.remark:
        noun = "solutions"
    elif not fact.kind.spec.is_equation and formulas.is_about_coefficients(fact, definition):
        noun = "coefficients" if fact.kind is FactKind.TERMS else f"{noun} of the coefficients"
    elif fact.kind is FactKind.CLOSED_FORM and fact.expr and holds(fact.expr, tree.Sum):
        noun = "closed form with a sum"
    return f"Insert {noun}" + (" (guessed)" if fact.status is Status.GUESSED else "")


def _lead(fact: Fact, definition: Definition, roots: Mapping[tree.Root, Node], place: Place) -> str:
    """The words before the formula, which bring in its new letters."""
    openings = [
        _naming([root for root in roots if root.body == polynomial], roots, place)
        for polynomial in dict.fromkeys(root.body for root in roots)
    ]
    if meaning := formulas.unknown(fact, definition):
        openings.append(f"Let {place.inline(place.source(meaning))}. ")
    if fact.kind is FactKind.BASIS:
        words = "A family of solutions is" if fact.remark else "The general solution is"
    else:
        words = "It appears that" if fact.status is Status.GUESSED else "Then" if openings else "Hence"
    return "".join(openings) + words + (f" ({caveat})" if (caveat := _caveat(fact, place)) else "")


def _caveat(fact: Fact, place: Place) -> str:
    """The fact's remark, unless it only lists conditions, which stand beside the formula."""
    rest = (
        part for part in fact.remark if not isinstance(part, Relation) and part not in ("where ", " and ")
    )
    if fact.status is Status.GUESSED or not any(rest):
        return ""
    return "".join(p if isinstance(p, str) else place.inline(place.source(p)) for p in fact.remark)


def _naming(roots: Sequence[tree.Root], names: Mapping[tree.Root, Node], place: Place) -> str:
    """Words, not `rho \\approx 1.3247`, which could be read as a definition."""
    named = ", ".join(place.inline(place.source(names[root])) for root in roots)
    near = ", ".join(place.inline(place.source(approximation(root.near))) for root in roots)
    noun = "roots" if len(roots) > 1 else "root"
    return f"Let {named} be the {noun} of {place.inline(place.source(roots[0].body))} near {near}. "


def parting(sentence: str, place: Place, text: str) -> str:
    """In Markdown, what comes after a new display must start a block of its own."""
    if place.language is not Language.MARKDOWN or "\n" not in sentence or sentence.endswith("."):
        return ""
    following = text[place.offset : place.offset + 200]
    if re.match(r"[ \t]*(\n[ \t>]*(\n|$)|$)", following):
        return ""
    blank = "\n" + place.margin.rstrip()
    return blank if re.match(r"[ \t]*\n", following) else f"{blank}\n{place.margin}".removesuffix(" ")


def names_in_text(text: str) -> set[str]:
    return set(re.findall(r"(?<![A-Za-z\\])([A-Za-z])'*[_(]", text))


def _with_free_unknown(fact: Fact, definition: Definition, text: str) -> Fact:
    """An unknown that the insertion introduces must not redefine a name of the document."""
    meaning = formulas.unknown(fact, definition)
    if meaning is None or fact.expr is None or fact.unknown is None:
        return fact
    taken = letters(definition, fact.expr) - {fact.unknown} | {definition.name}
    taken |= names_in_text(text)
    choices = "cubdvw" if fact.kind.spec.is_about_terms else "yGAFUVW"
    name = fact.unknown if fact.unknown not in taken else tree.fresh_name(taken, choices)
    return replace(fact, expr=renamed(fact.expr, Ref, {fact.unknown: name}), unknown=name)
