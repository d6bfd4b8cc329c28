"""Goes through the sentences, and sorts their formulas into definitions, claims and the rest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from closedform.reader.meaning.bare import bare_draft, numbers_listed
from closedform.reader.meaning.bindings import Bindings, Draft
from closedform.reader.meaning.cases import split_cases
from closedform.reader.meaning.conditions import Ranges
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.declarations import Declarations
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.letters import as_function, with_differentiated_letters
from closedform.reader.meaning.redefinition import extends, redefines
from closedform.reader.meaning.rules import Form, Rule, as_rule, function_letter, is_edge, unknowns
from closedform.reader.meaning.shapes import (
    INDEX_LETTERS,
    VARIABLE_LETTERS,
    holds,
    is_closed,
    is_equation,
    is_fixed,
    is_readable,
    letters,
    refs,
)
from closedform.reader.meaning.stance import Stances, weakest
from closedform.reader.meaning.values import Given, ValueGatherer, given_in
from closedform.reader.meaning.vectors import entrywise
from closedform.reader.model import Claim, Equation, Kind, Stance
from closedform.reader.tree import (
    Call,
    Const,
    Iterated,
    Listing,
    Matrix,
    Node,
    Num,
    Ref,
    Relation,
    Sym,
    free_names,
    ungrouped,
    walk,
)

_RUNNING_LETTERS = frozenset({*INDEX_LETTERS, *VARIABLE_LETTERS})


@dataclass(frozen=True, slots=True)
class Assertion:
    """A claim whose letters are still to be looked up."""

    claim: Claim
    item: Item


@dataclass(frozen=True, slots=True)
class _Written:
    relation: Relation
    item: Item


class Sorter:
    """`standalone` text is mathematics alone, so that all of it is of interest."""

    def __init__(self, sentences: Sequence[Sentence], cues: Cues, *, standalone: bool) -> None:
        self.bindings = Bindings()
        self.assertions: list[Assertion] = []
        self.bare: list[Draft] = []
        self._cues = cues
        self._standalone = standalone
        self._ranges = Ranges(cues)
        self._stances = Stances(sentences, cues)
        self._declarations = Declarations(sentences, self.bindings, self._stances, cues)
        self._values = ValueGatherer(self.bindings, cues)
        self._following: Sentence | None = None
        self._topic: Draft | None = None  # the sequence that was last spoken of
        self._new: list[Draft] = []
        self._claimed: list[_Written] = []
        for sentence in sentences:
            self._ranges.scan(sentence)
        for sentence, following in pairwise([*sentences, None]):
            assert sentence is not None
            self._following = following
            self._declarations.enter(sentence)
            if sentence.items:
                self._sort(sentence)

    def _sort(self, sentence: Sentence) -> None:
        self._new, self._claimed = [], []
        givens: dict[str, list[Given]] = defaultdict(list)
        general: list[_Written] = []
        for written in self._relations(sentence):
            if found := given_in(written.relation, written.item):
                for given in found:
                    givens[given.ref.name].append(given)
            else:
                general.append(written)
        # The recurrence comes first, so that its edges and solutions find it wherever they stand.
        for written in sorted(
            general, key=lambda w: not _is_recurrence(w.relation) or w.item.mood is Cue.CONCLUDE
        ):
            self._equation(written, givens)
        for name, values in givens.items():
            own = [draft for draft in self._new if draft.name == name]
            claimed = self._values.place(values, own, rule_ahead=self._rule_ahead(name))
            self._claimed += {id(g.relation): _Written(g.relation, g.item) for g in claimed}.values()
        for draft in self._new:
            self._values.adopt(draft)
        for item in sentence.items:
            if not isinstance(item.node, Relation) and not self._ranges.states(item):
                self._expression(item)
        for written in sorted(self._claimed, key=lambda w: w.item.number):
            self._claim(written)
        self._ranges.leave(sentence, any(draft.form is Form.IMPLICIT for draft in self._new))

    def _relations(self, sentence: Sentence) -> Iterator[_Written]:
        for item in sentence.items:
            if isinstance(item.node, Relation) and not self._ranges.states(item):
                item.node = self._with_bare_functions(item)
                assert isinstance(item.node, Relation)
                yield from (_Written(relation, item) for relation in entrywise(item.node))

    def _with_bare_functions(self, item: Item) -> Node:
        node = with_differentiated_letters(item.node)
        assert isinstance(node, Relation)
        for name in free_names(node) - _RUNNING_LETTERS:
            draft = self.bindings.find(name, item, lambda draft: draft.kind is not Kind.SEQUENCE)
            if draft and draft.kind is Kind.FUNCTION and draft.arity == 1 and draft.is_near(item):
                assigned = node.sides[0] == Sym(name) and not letters(node.sides[1:])
                if not assigned and (name[0].isupper() or node.sides[0] == Sym(name)):
                    node = as_function(node, name, draft.variables[0])
                    assert isinstance(node, Relation)
        found = function_letter(*node.sides[:2]) if is_equation(node) else None
        return as_function(node, *found) if found else node

    def _rule_ahead(self, name: str) -> bool:
        """Whether the next sentence holds a recurrence that has no values of its own."""
        items = self._following.items if self._following else []
        about = [
            item
            for item in items
            if isinstance(item.node, Relation) and any(ref.name == name for ref in refs(item.node))
        ]
        relations = [item.node for item in about if isinstance(item.node, Relation)]
        if any(is_fixed(relation.sides[0]) for relation in relations):
            return False
        return any(
            _is_recurrence(r) and i.mood is not Cue.CONCLUDE for r, i in zip(relations, about, strict=True)
        )

    def _equation(self, written: _Written, givens: dict[str, list[Given]]) -> None:
        relation, item = written.relation, written.item
        if not is_equation(relation):
            self._claimed.append(written)
        elif isinstance(relation.sides[0], Sym):
            self._assignment(written)
        else:
            count = _count_named(relation)
            taken = [self._rule(written, lhs, count, givens) for lhs in relation.sides[:count]]
            self._claim_from(written, count if all(taken) else 0)
            if not any(taken) and item.mood in (Cue.DEFINE, Cue.SUPPOSE) and is_closed(relation):
                self._stances.assume(free_names(relation), item.sentence)

    def _claim_from(self, written: _Written, first: int) -> None:
        relation = written.relation
        if first < len(relation.operators):
            rest = replace(relation, sides=relation.sides[first:], operators=relation.operators[first:])
            self._claimed.append(replace(written, relation=rest))

    def _rule(self, written: _Written, lhs: Node, position: int, givens: dict[str, list[Given]]) -> bool:
        """Take `lhs = sides[position]` as a definition or a part of one, if it is."""
        relation, item = written.relation, written.item
        rhs = self._first_usable(relation, position, item)
        equation = Equation(
            lhs, ungrouped(rhs) if isinstance(ungrouped(rhs), Listing) else rhs, span=relation.span
        )
        rule = self._read_rule(equation, item, givens)
        if rule is None:
            return False
        if rule.kind is Kind.SEQUENCE:
            rule = self._with_range(rule, item)
        draft = self.bindings.of(rule.pattern, item)
        if draft and extends(rule, item, draft):
            _add_rule(draft, rule, item)
            return True
        if draft and not is_readable(rhs) and draft.is_near(item) and item.mood is not Cue.DEFINE:
            return False
        has_values = rule.name in givens or self._values.await_rule(rule.name, item)
        doubted = self._stances.doubts(item.sentence)
        fresh = draft is None or relation.operators[0] == ":="
        if draft and not fresh and not redefines(rule, item, draft, has_values=has_values, doubted=doubted):
            return False
        if draft and not draft.rules and draft.sentence is item.sentence:
            draft.withdrawn = True
        self._define(rule, item)
        return True

    def _first_usable(self, relation: Relation, position: int, item: Item) -> Node:
        """In `G(x) = \\sum a_n x^n = 1/(1-x)` with `a` unknown, it is the last side that defines."""
        own = {ref.name for ref in refs(relation.sides[0])}
        for side, operator in zip(relation.sides[position:], relation.operators[position - 1 :], strict=True):
            if operator not in ("=", ":="):
                break
            if is_readable(side) and all(r.name in own or self._is_defined(r, item) for r in refs(side)):
                return side
        return relation.sides[position]

    def _is_defined(self, ref: Ref, item: Item) -> bool:
        draft = self.bindings.of(ref, item)
        return bool(draft and (draft.rules or draft.standard))

    def _read_rule(self, equation: Equation, item: Item, givens: dict[str, list[Given]]) -> Rule | None:
        names = unknowns(equation)
        if not names:
            return None
        # In a system, each equation stands for an unknown that has none yet.
        patterns = {ref.name: ref for ref in refs(equation) if not is_fixed(ref)}
        headed = {draft.name for draft in self._new}
        open_names = [
            name
            for name in names
            if name not in headed and (name in givens or not self._is_defined(patterns[name], item))
        ]
        solved = isinstance(equation.lhs, Ref) and not is_fixed(equation.lhs)
        keeps_head = solved and (names[0] not in headed or len(patterns[names[0]].args) > 1)
        if solved and not keeps_head:
            keeps_head = item.mood is Cue.CONCLUDE or _heads_later(open_names, item)
        name = names[0] if keeps_head or not open_names else open_names[0]
        coupled = any(other != name and (other in open_names or other in headed) for other in names)
        coupled = coupled and all(
            ref.subscripts or letters(ref.args) <= set(INDEX_LETTERS) for ref in refs(equation)
        )
        whole = self._cues.within(Cue.WHOLE, item.sentence.words)
        return as_rule(equation, name, whole=whole, coupled=coupled and not holds(equation, Iterated))

    def _with_range(self, rule: Rule, item: Item) -> Rule:
        indices, free = set(rule.variables), free_names(rule.equation)
        if rule.form is Form.LIST:
            found = self._ranges.own(item, indices)
        else:
            found = self._ranges.in_force(item, indices, self._following)
        conditions = tuple(c for c in found if free_names(c) <= free and _restricts(c))
        return replace(rule, equation=replace(rule.equation, conditions=conditions))

    def _define(self, rule: Rule, item: Item) -> None:
        pattern = rule.pattern
        draft = Draft(
            rule.name, item, rule.kind, rule.form, rule.variables, len(pattern.args), pattern.subscripts
        )
        _add_rule(draft, rule, item)
        self._new.append(self.bindings.add(draft))
        if rule.kind is Kind.SEQUENCE:
            self._topic = draft

    def _assignment(self, written: _Written) -> None:
        """`p = ...` defines a constant, or else says that the letter is not free for a while."""
        relation, item = written.relation, written.item
        letter, value = relation.sides[:2]
        assert isinstance(letter, Sym)
        old = self.bindings.constant(letter.name, item)
        if old and old.form is Form.BUILT and old.is_near(item) and item.mood is not Cue.DEFINE:
            self._claimed.append(written)
            return
        introduced = item.mood is Cue.DEFINE or relation.operators[0] == ":=" or self._standalone
        running = (free_names(value) | {letter.name}) & _RUNNING_LETTERS
        usable = (
            is_readable(value) and not holds(value, Listing, Matrix) and letter.name not in free_names(value)
        )
        notable = not free_names(value) and holds(value, Iterated, Call, Const)
        if usable and not running and (introduced or notable):
            form = Form.CLOSED if is_closed(value) else Form.BUILT
            rule = Equation(letter, value, span=relation.span)
            self.bindings.add(Draft(letter.name, item, Kind.CONSTANT, form, rules=[(rule, item)]))
        else:
            if old:
                self.bindings.add(Draft(letter.name, item, Kind.CONSTANT))
            self._stances.assume([letter.name], item.sentence, origin=value == Num(0))
            if not is_closed(value) and len(relation.sides) == 2:
                self._bare(value, item)
        self._claim_from(written, 1)

    def _expression(self, item: Item) -> None:
        listing, topic = numbers_listed(item.node), self._topic
        if listing and topic and self._lists_terms(item, topic):
            general = Ref(topic.name, (Sym(topic.variables[0]),), topic.subscripts)
            self._claimed.append(_Written(Relation((general, listing), ("=",), span=item.span), item))
        else:
            self._bare(item.node, item)

    def _lists_terms(self, item: Item, topic: Draft) -> bool:
        words = item.sentence.words[max(0, item.offset - 200) : item.offset]
        if topic.arity != 1 or topic.lacks_values or not (topic.is_near(item) and topic.is_visible(item)):
            return False
        return self._cues.within(Cue.TERMS, words) and not self._cues.within(Cue.DERIVED, words)

    def _bare(self, node: Node, item: Item) -> None:
        alone = item.formula.display and len(item.formula.parts) <= 2
        draft = bare_draft(node, item, prominent=self._standalone or alone)
        if draft is None:
            return
        if draft.kind is Kind.SEQUENCE:
            rule = draft.rules[0][0]
            found = self._ranges.own(item, set(draft.variables))
            conditions = tuple(c for c in found if free_names(c) <= free_names(rule) and _restricts(c))
            draft.rules = [(replace(rule, conditions=conditions), item)]
        self.bare.append(draft)

    def _claim(self, written: _Written) -> None:
        relation, item = written.relation, written.item
        sides = tuple(
            ungrouped(side) if isinstance(ungrouped(side), Listing) else side for side in relation.sides
        )
        names = letters(sides)
        listed = any(isinstance(side, Listing) for side in sides)
        found = (
            self._ranges.own(item, names) if listed else self._ranges.in_force(item, names, self._following)
        )
        operators = tuple("=" if operator == ":=" else operator for operator in relation.operators)
        claim = Claim(sides, operators, tuple(c for c in found if free_names(c) <= names), span=relation.span)
        used = [draft for ref in refs(relation) if (draft := self.bindings.of(ref, item)) and draft.rules]
        inserted = item.unintroduced and any(draft.is_near(item) for draft in used)
        stance = self._stances.of(claim, item, inserted=inserted)
        stance = weakest(stance, *(self._trust(draft, item) for draft in used))
        if ":=" in relation.operators or (used and item.mood is Cue.DEFINE and not inserted):
            stance = weakest(stance, Stance.DOUBTFUL if ":=" in relation.operators else Stance.STATED)
        if any(free_names(c) - names - _bound_letters(sides) for c in found):
            stance = weakest(stance, Stance.STATED)
        for draft in used:
            if draft.is_near(item) and item.number > draft.last.number:
                draft.last = item
        self.assertions.append(Assertion(replace(claim, stance=stance), item))

    def _trust(self, draft: Draft, item: Item) -> Stance:
        """How sure it is that the letter still means this, and that this is one sequence."""
        if draft.lacks_values and draft.kind is Kind.SEQUENCE and draft.arity == 1 and not draft.values:
            return Stance.DOUBTFUL
        if draft.is_near(item):
            return Stance.ASSERTED
        elsewhere = draft.sentence.scope.section is not item.sentence.scope.section
        return Stance.DOUBTFUL if elsewhere and self.bindings.count(draft.name) > 2 else Stance.STATED


def _is_recurrence(relation: Relation) -> bool:
    """Whether a name occurs in two different ways in the first equation of the chain."""
    found = {ref for ref in refs(*relation.sides[:2]) if not is_fixed(ref)}
    return is_equation(relation) and len(found) > len({ref.name for ref in found})


def _count_named(relation: Relation) -> int:
    """The number of left sides in `a(n, 0) = a(0, k) = 1`."""
    count = 1
    for side, operator in zip(relation.sides[1:-1], relation.operators[1:], strict=True):
        if operator != "=" or not (isinstance(side, Ref) and is_edge(Equation(side, side))):
            break
        count += 1
    return count


def _heads_later(names: Sequence[str], item: Item) -> bool:
    """Whether each of the names stands alone on the left of another equation of the sentence."""
    lefts = (i.node.sides[0] for i in item.sentence.items if isinstance(i.node, Relation))
    return set(names) <= {left.name for left in lefts if isinstance(left, Ref) and not is_fixed(left)}


def _restricts(condition: Node) -> bool:
    """That an index is whole or tends to infinity says nothing of where a rule holds."""
    return getattr(condition, "name", "") != "integer" and getattr(condition, "operators", ()) != ("to",)


def _bound_letters(sides: Sequence[Node]) -> set[str]:
    return {part.variable for side in sides for part in walk(side) if isinstance(part, Iterated)}


def _add_rule(draft: Draft, rule: Rule, item: Item) -> None:
    pieces = split_cases(rule.equation) if rule.kind is Kind.SEQUENCE else [rule.equation]
    for piece in pieces:
        (draft.values if is_fixed(piece.lhs) else draft.rules).append((piece, item))
    if len(rule.variables) > len(draft.variables):
        draft.variables, draft.item = rule.variables, item
    if rule.form is Form.IMPLICIT:
        draft.form = Form.IMPLICIT
    draft.last = max(draft.last, item, key=lambda item: item.number)
