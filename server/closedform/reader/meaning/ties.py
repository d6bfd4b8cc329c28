"""Claims that words make between formulas: "its first terms are ...", "... generates ...", an answer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from closedform.core.task import Equation, Kind
from closedform.core.tree import (
    Call,
    Coefficient,
    Const,
    Div,
    Dots,
    Iterated,
    Listing,
    Mul,
    Node,
    Num,
    Pow,
    Ref,
    Relation,
    Sum,
    Sym,
    free_names,
    fresh_name,
    holds,
    refs,
    ungrouped,
)
from closedform.reader.meaning.bare import numbers_listed
from closedform.reader.meaning.bindings import Bindings, Draft
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.cues import Cue, Cues, Environment
from closedform.reader.meaning.implicit import is_general_term
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.rules import CandidateRule, RuleForm
from closedform.reader.meaning.shapes import VARIABLE_LETTERS, first_of, is_closed, is_equation, is_readable
from closedform.reader.meaning.standard import StandardNames, with_calls

_TELLING_TERMS = 6  # with the dots, of a list that no word announces
_PHRASE, _FEW_WORDS = 50, 14  # characters


class Ties:
    """Sentences are entered in order. `topic` is the sequence that was last defined."""

    def __init__(
        self, bindings: Bindings, standard: StandardNames, cues: Cues, context: SectionContext
    ) -> None:
        self._context = context
        self.topic: Draft | None = None
        self._bindings = bindings
        self._standard = standard
        self._cues = cues
        self.recent: list[Sentence] = []

    def enter(self, sentence: Sentence) -> None:
        self.recent = [*self.recent[-2:], sentence]

    def announced_terms(self, item: Item) -> Relation | None:
        """The claim that the item lists the first terms of the sequence under discussion."""
        listing = numbers_listed(item.node)
        if listing and self._announces(item) and (term := self._general_term(item)):
            return Relation((term, listing), ("=",), span=item.span)
        return None

    def claims(self, sentence: Sentence) -> Iterator[tuple[Relation, Item]]:
        """The claims for which there is less evidence, each with the item at which it stands."""
        found = [*self._generated(sentence), *self._equated(sentence)]
        for item in () if found else sentence.items:
            if sides := self._answered(item) or self._listed(item) or self._generating(item):
                found.append((sides, item))
        return ((Relation(sides, ("=",), span=item.span), item) for sides, item in found)

    def namesake(self, rule: CandidateRule, item: Item) -> Relation | None:
        """A formula that defines the Catalan numbers, by that name, also claims to give them."""
        key = "namesake", rule.name  # the famous sequence that the letter was last defined as
        earlier = self._context.notes[key].value if key in self._context.notes else self._context.earlier(key)
        self._context.leave(key, None)
        function = self._standard.under_discussion(rule.name, item.sentence)
        function = function or (earlier if item.mood is not Cue.DEFINE else None)
        if function is None or rule.kind is not Kind.SEQUENCE:
            return None
        self._context.leave(key, function)
        # Relatives of the Fibonacci numbers keep the name and change the rule.
        if (
            not rule.solved
            or rule.form is RuleForm.LIST
            or (function, rule.form) == ("fibonacci", RuleForm.IMPLICIT)
        ):
            return None
        sides = tuple(
            with_calls(side, rule.name, function) for side in (rule.equation.lhs, rule.equation.rhs)
        )
        if refs(*sides) or self._cues.within(Cue.VARIANT, item.around()):
            return None
        return Relation(sides, ("=",), span=rule.equation.span)

    def define_generating_function(self, items: Iterable[Item]) -> None:
        """Define A where the text says "let A(x) be its generating function"."""
        for item in items:
            match item.node:
                case Ref(name, (Sym(variable),), 0, None) as head if variable in VARIABLE_LETTERS:
                    described = self._cues.opens(Cue.DECLARE, item.trail)
                    named = item.lead[-_PHRASE:] if item.mood is Cue.DEFINE else ""
                    words = item.trail[:_PHRASE] if described else named
                    known = self._bindings.of(head, item)
                    if self._is_its_series(words, item) and not (
                        known and known.rules and known.is_near(item)
                    ):
                        self._define_series(name, variable, item, self._cues.within(Cue.EXPONENTIAL, words))

    def _define_series(self, name: str, variable: str, item: Item, exponential: bool) -> None:
        if (term := self._term_from_zero(item)) and isinstance(index := term.args[0], Sym):
            power: Node = Pow(Sym(variable), index)
            body = Mul((term, Div(power, Call("factorial", (index,))) if exponential else power))
            rule = Equation(item.node, Sum(body, index.name, Num(0), Const("oo")), span=item.span)
            self._bindings.add(
                Draft(name, item, Kind.FUNCTION, RuleForm.BUILT, (variable,), 1, rules=[(rule, item)])
            )

    def _is_its_series(self, words: str, item: Item) -> bool:
        cues = self._cues
        derived = cues.within(Cue.DERIVED, item.sentence.words)
        its = cues.within(Cue.ITS, words) and self._follows_topic(item)
        return its and cues.within(Cue.GENERATING, words) and not derived

    def _announces(self, item: Item) -> bool:
        words = item.around(after=0)
        return self._cues.within(Cue.TERMS, words) and not self._cues.within(Cue.DERIVED, words)

    def _general_term(self, item: Item) -> Ref | None:
        topic = self.topic
        if topic is None or topic.arity != 1 or topic.lacks_values:
            return None
        if not (topic.is_near(item) and topic.is_visible(item)):
            return None
        return Ref(topic.name, (Sym(topic.variables[0]),), topic.subscripts)

    def _term_from_zero(self, item: Item) -> Ref | None:
        """If a sequence starts later, authors differ on which power its first term gets."""
        values = self.topic.values if self.topic else ()
        starts = any(isinstance(value.lhs, Ref) and value.lhs.args == (Num(0),) for value, _ in values)
        return self._general_term(item) if starts else None

    def _listed(self, item: Item) -> tuple[Node, Node] | None:
        """A long list right after the definition or the name of a sequence."""
        listing = numbers_listed(item.node)
        if listing is None or len(listing.items) < _TELLING_TERMS or self.announced_terms(item):
            return None
        if self._cues.within(Cue.DERIVED, item.sentence.words) or not holds(listing, Dots):
            return None
        if function := self._standard.sequence_named(item.lead):
            return Call(function, (Sym("n"),)), listing
        term, topic = self._general_term(item), self.topic
        unnamed = item.mood is Cue.CONCLUDE or len(item.lead) <= _FEW_WORDS  # no other sequence is meant
        if term and topic and unnamed and self._follows_topic(item):
            return (term, listing) if item.sentence.shares_passage(topic.sentence) else None
        return None

    def _follows_topic(self, item: Item) -> bool:
        return self.topic is not None and item.sentence.number - self.topic.last.sentence.number <= 1

    def _generating(self, item: Item) -> tuple[Node, Node] | None:
        """The sides of the claim that "its generating function is ..." makes."""
        cues, node = self._cues, item.node
        if item is not item.sentence.items[-1] or any(map(str.isalpha, item.trail)):
            return None
        words = item.around(before=2 * _PHRASE, after=0).rstrip()
        if not cues.within(Cue.GENERATING, words) or cues.within(Cue.DERIVED, item.sentence.words):
            return None
        if isinstance(node, Relation) and (len(node.sides) > 2 or self._was_defined(node.sides[0], item)):
            return None  # The equation is a claim as it stands.
        term = self._term_from_zero(item)
        if cues.within(Cue.OF_SEQUENCE, words) and item.position:
            named = ungrouped(item.sentence.items[item.position - 1].node)
            is_meant = term and isinstance(named, Ref) and named.name == term.name and is_general_term(named)
        else:
            is_its = self._is_its_series(item.lead[-_PHRASE:], item) and not is_equation(node)
            is_meant = is_its or (cues.within(Cue.IS_SERIES, words) and self._follows_topic(item))
        sides = _as_series_of(term, node) if is_meant else None
        if sides and term and cues.within(Cue.EXPONENTIAL, words):
            return term, Mul((Call("factorial", term.args), sides[1]), span=sides[1].span)
        return sides

    def _was_defined(self, name: Node, item: Item) -> bool:
        draft = self._bindings.of(name, item) if isinstance(name, Ref) else None
        return bool(draft and draft.rules and draft.item is not item)

    def _generated(self, sentence: Sentence) -> Iterator[tuple[tuple[Node, Node], Item]]:
        """That a function has the listed coefficients."""
        ends = set(self._cues.ends(Cue.GENERATES, sentence.words)) if len(sentence.items) > 1 else set()
        for first, second in pairwise(sentence.items):
            for terms, function in ((first, second), (second, first)) if second.offset + 1 in ends else ():
                if sides := _as_series_of(numbers_listed(terms.node), function.node):
                    yield sides, function

    def _equated(self, sentence: Sentence) -> Iterator[tuple[tuple[Node, Node], Item]]:
        """That a sum "equals" something, or that a coefficient "is" something, as the sentence ends."""
        if len(sentence.items) < 2:
            return
        *earlier, first, last = (item.node for item in sentence.items[-3:])
        if isinstance(first, Sym | Ref | Relation) or isinstance(last, Relation):
            return
        if not all(is_readable(side) and not holds(side, Listing) for side in (first, last)):
            return
        cues, words = self._cues, sentence.words
        if any(holds(side, Iterated, Dots) for side in (first, last)) and cues.within(Cue.EQUATES, words):
            yield (first, last), sentence.items[-1]
        match earlier:
            case [Pow(Sym(x), power)] if x in free_names(first) and cues.within(Cue.EXTRACTS, words):
                yield (Coefficient(first, x, power, span=first.span), last), sentence.items[-1]

    def _answered(self, item: Item) -> tuple[Node, Node] | None:
        """An answer that is one expression, to an exercise that is one question."""
        question = self._question_of(item)
        if question is None or self._cues.within(Cue.DERIVED, question.words):
            return None
        cues, words, answer = self._cues, question.words.strip(), item.node
        listings = list(filter(None, (numbers_listed(other.node) for other in question.items)))
        defined = self.topic is not None and self.topic.sentence.paragraph == question.paragraph
        if cues.within(Cue.GENERATING, words) and not cues.within(Cue.ASKS_FORMULA, words):
            terms = (
                self._term_from_zero(item)
                if defined
                else listings[0]
                if len(question.items) == len(listings) == 1
                else None
            )
            return None if cues.within(Cue.EXPONENTIAL, words) else _as_series_of(terms, answer)
        if cues.within(Cue.ASKS_VALUE, words) and holds(asked := question.items[0].node, Iterated, Dots):
            return (asked, answer) if is_readable(asked) and not listings else None
        term = self._general_term(item) if defined and cues.within(Cue.ASKS_FORMULA, words) else None
        return (term, answer) if term and free_names(term) == free_names(answer) else None

    def _question_of(self, item: Item) -> Sentence | None:
        sentence = item.sentence
        alone = len(sentence.items) == 1 and not any(map(str.isalpha, sentence.words))
        if not (alone and sentence.scope.role is Environment.SEQUEL and len(self.recent) > 1):
            return None
        question = self.recent[-2]
        if question.scope is sentence.scope or not (is_readable(item.node) and is_closed(item.node)):
            return None
        before = self.recent[0] if len(self.recent) > 2 else None
        # An earlier sentence of the exercise may have asked something else.
        crowded = before is not None and before.scope is question.scope and (before.asks or not before.items)
        return None if crowded and before and before.paragraph == question.paragraph else question


def name_value(sentence: Sentence, cues: Cues) -> None:
    """Write "the number t_n of trees is given by n^{n-2}" as the equation `t_n = n^{n-2}`."""
    name = sentence.items[0].node
    if not (isinstance(name, Ref) and is_general_term(name)):
        return
    ends = cues.ends(Cue.NAMES_VALUE, sentence.words)
    for item in sentence.items[1:] if ends else ():
        value = item.node
        chain = value if isinstance(value, Relation) else Relation((value,), ())
        is_formula = not isinstance(chain.sides[0], Sym | Ref | Listing) and set(chain.operators) <= {"="}
        if item.offset + 1 in ends and is_formula and free_names(name) <= free_names(chain.sides[0]):
            item.node = Relation((name, *chain.sides), ("=", *chain.operators), span=value.span)


def _as_series_of(terms: Node | None, node: Node) -> tuple[Node, Node] | None:
    """The sides of the claim that the function in the node has these terms as its coefficients."""
    if isinstance(node, Relation) and is_equation(node) and isinstance(node.sides[0], Ref | Sym):
        node = node.sides[-1]
    names = free_names(node)
    variable = first_of(VARIABLE_LETTERS, names)
    if (
        terms is None
        or variable is None
        or not (is_readable(node) and is_closed(node))
        or holds(node, Listing)
    ):
        return None
    if isinstance(terms, Ref):
        return terms, Coefficient(node, variable, terms.args[0], span=node.span)
    return Coefficient(node, variable, Sym(fresh_name(names, "nk")), span=node.span), terms
