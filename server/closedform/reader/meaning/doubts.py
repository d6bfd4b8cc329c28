"""Where the words around a formula say that it need not be an identity."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from closedform.core.tree import Dots, Iterated, Node, Num, Order, Pow, Ref, Relation, Sym, free_names, holds
from closedform.reader.meaning.cues import Cue, Cues, Environment
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import is_closed, is_equation

LONG_PARAGRAPH = 8  # sentences, as are all distances here
_AFTERMATH = 3  # for which a doubt outlasts its paragraph
_PROOF = 25
_SMALL_NUMBER = re.compile(r"(?<![\d.])\d(?![\d.])|\btwo\b")
_LETTERED = re.compile(r"\(?[a-h][.)] ")
_OPTION = 5  # words
_BEFORE, _AFTER = 140, 70  # characters


class Doubts:
    def __init__(self, sentences: Sequence[Sentence], cues: Cues) -> None:
        self._cues = cues
        self._sentences = sentences
        self._overcast: set[int] = set()  # sentences whose formulas may hold in a special setting only
        self._suspect: set[int] = set()  # those in which a formula may be false on purpose
        self._inductive: set[int] = set()
        for sentence in sentences:
            self._note(sentence, sentences)

    def _note(self, sentence: Sentence, sentences: Sequence[Sentence]) -> None:
        cues, words, number = self._cues, f"{sentence.words}{sentence.tags}", sentence.number
        unread_remark = not (cues.known or sentence.tags.isascii())
        suspect = sentence.in_finite_ring or unread_remark or cues.warns(Cue.LASTING_DOUBT, words)
        special = cues.warns(Cue.SETTING, words)
        suspect |= special and _names_small_number(sentence)  # modulo 2, any sign will do
        if suspect or special:
            reach = _section(sentence, sentences) if sentence.is_title else _reach(sentence, sentences)
            (self._suspect if suspect else self._overcast).update(other.number for other in reach)
        elif cues.within(Cue.BASE, words) and not cues.within(Cue.STEP, words):
            for other in _reach(sentence, sentences):
                if other.number > number and self.begins_step(other):
                    break
                if other.number >= number:
                    self._overcast.add(other.number)
        if suspect or sentence.asks:
            options = _options(sentence, sentences)
            subjects = [_subject(item.node) for option in options for item in option.items]
            if suspect or len(set(subjects)) < len(subjects):
                self._suspect.update(option.number for option in options)
        if cues.warns(Cue.HINDSIGHT, words):
            self._suspect.update(other.number for other in _argument_before(sentence, sentences))
        if cues.within(Cue.INDUCTION, words):
            later = sentences[number : number + _PROOF]
            self._inductive.update(s.number for s in later if s.scope.section is sentence.scope.section)

    def begins_step(self, sentence: Sentence) -> bool:
        supposes = any(cue is Cue.SUPPOSE for _, cue in sentence.moods)
        numbered = any(_is_numbered_case(item.node) for item in sentence.items)
        return (supposes and not numbered) or self._cues.within(Cue.STEP, sentence.words)

    def in_induction(self, item: Item) -> bool:
        """Whether the item stands in an induction, which supposes the very formula that it proves."""
        return item.sentence.number in self._inductive

    def deny(self, item: Item) -> bool:
        return item.sentence.number in self._overcast or self.disown(item)

    def disown(self, item: Item) -> bool:
        """Whether the words rule out a warning, even for a near miss: "Is it true that ...?"."""
        sentence = item.sentence
        is_open = sentence.asks and not self._cues.within(Cue.PRESUPPOSES, sentence.words)
        if is_open or sentence.scope.within(Environment.FALSE) or _has_rival(item):
            return True
        if sentence.number in self._suspect and not self._is_vouched_for(item):
            return True
        doubted = self.raised(
            item, Cue.DOUBT, Cue.TRIAL, *(() if _shows_its_error(item.node) else (Cue.LOOSE,))
        )
        return doubted or self._is_posed(item) or self._solves_for_number(item) or self._may_be_iterate(item)

    def _is_vouched_for(self, item: Item) -> bool:
        return holds(item.node, Iterated, Dots) and self._cues.within(Cue.VOUCHES, item.lead.strip())

    def _is_posed(self, item: Item) -> bool:
        """Whether it is a condition on its letters: "occurs when ...", or "... forces n = 1"."""
        if self.in_induction(item):
            return False
        supposed = (end for end, cue in item.sentence.moods if cue is Cue.SUPPOSE)
        if any(0 <= item.offset - end <= 1 for end in supposed):
            return True
        moods = [cue for end, cue in item.sentence.moods if 0 < item.offset - end < len(item.lead)]
        if (
            moods[:1] == [Cue.SUPPOSE]
            and len(moods) <= 2
            and self._cues.within(Cue.RESTATES, item.lead.strip())
        ):
            return True
        later = [other for other in item.sentence.items if other.number > item.number]
        following = item.sentence.following
        if not later and following and len(following.items) == 1 and following.shares_passage(item.sentence):
            later = [other for other in following.items if not any(map(str.isalpha, other.trail))]
        return any(self._is_solution(other, item) for other in later)

    def _is_solution(self, item: Item, equation: Item) -> bool:
        match item.node:
            case Relation((Sym(name), value), ("=",)) if name in free_names(equation.node):
                is_value = not free_names(value) or (isinstance(value, Sym) and not item.trail.strip())
                return is_value and self._cues.within(Cue.SOLUTION, item.lead.strip())
            case Sym(name) if name in free_names(equation.node):
                return self._cues.within(Cue.UNKNOWN, item.lead.strip())
        return False

    def _may_be_iterate(self, item: Item) -> bool:
        """Whether its `f^2(x)` or `f^{(n)}(x)` may be f composed with itself."""
        if not _raises_function(item.node):
            return False
        number = item.sentence.number
        near = self._sentences[max(0, number - LONG_PARAGRAPH) : number + 2]
        return any(self._cues.warns(Cue.COMPOSITION, sentence.words) for sentence in near)

    def _solves_for_number(self, item: Item) -> bool:
        """The steps by which one solves for `A(x)` are identities. Those for x are not."""
        if not self.raised(item, Cue.SOLVING):
            return False
        ends = self._cues.ends(Cue.SOLVING, item.sentence.words)
        return not any(isinstance(i.node, Ref) and i.offset - 1 in ends for i in item.sentence.items)

    def raised(self, item: Item, *kinds: Cue) -> bool:
        # A sum is a statement of its own, on which only the nearest words bear.
        words = item.around(_BEFORE, _AFTER) if holds(item.node, Iterated, Dots) else item.around()
        if not any(self._cues.warns(cue, words) for cue in kinds):
            return False
        # In "the roots are 2 and 3, so ..." the conclusion is no equation for a root.
        before = item.around(_BEFORE, 0)
        if not (ends := self._cues.ends(Cue.CONSEQUENCE, before)):
            return True
        premise = before[: ends[-1]]
        words = words.replace(premise, self._cues.without(Cue.PASSING, premise))
        return any(self._cues.warns(cue, words) for cue in kinds)

    def touch(self, item: Item) -> bool:
        return self.deny(item) or self.raised(item, Cue.SOUGHT, Cue.HEDGE)


def _raises_function(node: Node) -> bool:
    match _subject(node):
        case Pow(Ref(subscripts=0, span=None)):  # unlike `f(x)^2`, it has no `f(x)` in the text
            return True
        case Ref(subscripts=0, order=Node() as order):
            return order.span is not None  # primes have none
    return False


def _shows_its_error(node: Node) -> bool:
    """Whether words such as "approximately" are accounted for by an error term or by dots."""
    operators = set(node.operators) if isinstance(node, Relation) else set()
    return holds(node, Order) or ("~" in operators and holds(node, Dots))


def _subject(node: Node) -> Node:
    return node.sides[0] if isinstance(node, Relation) else node


def _has_rival(item: Item) -> bool:
    """Whether its sentence gives another value for the same thing, and draws neither from the other."""
    items, node = item.sentence.items, item.node
    if len(items) < 2 or not (isinstance(node, Relation) and is_equation(node)):
        return False
    if isinstance(node.sides[0], Sym) or not is_closed(value := node.sides[1]):
        return False
    for other in items:
        rival = other.node
        if not (isinstance(rival, Relation) and is_equation(rival) and rival.sides[0] == node.sides[0]):
            continue
        first, last = sorted((item.offset, other.offset))
        worded = any(map(str.isalpha, item.sentence.words[first:last]))
        derived = any(first < end <= last and cue is Cue.CONCLUDE for end, cue in item.sentence.moods)
        alike = is_closed(other_value := rival.sides[1]) and free_names(other_value) == free_names(value)
        if alike and other_value != value and not derived and (worded or not item.formula.display):
            return True
    return False


def _names_small_number(sentence: Sentence) -> bool:
    numbers = (item.node.value for item in sentence.items if isinstance(item.node, Num))
    return any(number < 10 for number in numbers) or _SMALL_NUMBER.search(sentence.words) is not None


def _is_numbered_case(node: Node) -> bool:
    return isinstance(node, Relation) and is_equation(node) and isinstance(node.sides[1], Num)


def _reach(source: Sentence, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    """The sentences of the source's paragraph and lists, and the next few of its section."""
    for other in sentences[max(0, source.number - 1) : source.number + 5 * LONG_PARAGRAPH]:
        distance = other.number - source.number
        same = other.paragraph == source.paragraph
        if (same and (distance <= LONG_PARAGRAPH or other.scope.kind == "item")) or (
            0 < distance <= _AFTERMATH and source.scope in other.scope.chain
        ):
            yield other


def _options(question: Sentence, sentences: Sequence[Sentence]) -> list[Sentence]:
    """The bare formulas after a question, in a list or under letters, from which to choose."""

    def is_option(other: Sentence) -> bool:
        listed = other.scope.kind == "item" and other.scope is not question.scope
        return len(other.words.split()) <= _OPTION and (listed or _LETTERED.match(other.words) is not None)

    found = list(takewhile(is_option, sentences[question.number + 1 : question.number + _PROOF]))
    return found if sum(len(option.items) for option in found) > 1 else []


def _section(title: Sentence, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    """Up to the next heading."""
    later = (sentences[number] for number in range(title.number, len(sentences)))
    return takewhile(lambda other: other.scope.section is title.scope, later)


def _argument_before(source: Sentence, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    """What a verdict looks back on. A question such as "What is wrong?" may follow a whole proof."""
    length = _PROOF if source.asks else _AFTERMATH
    own = source.scope if source.scope.kind == "item" else source.scope.section
    for other in sentences[max(0, source.number - length) : source.number + 1]:
        if own in other.scope.chain or source.number - other.number <= _AFTERMATH:
            yield other
