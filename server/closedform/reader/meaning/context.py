"""All that a section knows of the rest of its document, and all that it tells the rest.

A section leaves notes for later sections, such as what `a` means, and settles conventions for the whole
document, such as that `d` has two indices. Both are frozen values whose equality ignores positions.
`SectionContext` is the section's side of this, and `Ledger` the document's.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from closedform.reader.meaning.layout import Sentence, TextScope
from closedform.reader.memo import Ask

_NEAREST, _HORIZON = 3, 41  # sentences: no rule of reading tells greater distances apart
_LEVELS = 8  # of headings, with 0 for the document


class Note(NamedTuple):
    """A value, and the sentence at which it was left."""

    value: Any
    sentence: int
    level: int | None  # of the sentence's heading, or None if that is closed or in another file
    is_nested: bool = False  # the sentence stands in an environment or a list


class SectionContext:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask
        self.notes: dict[Hashable, Note] = {}
        self.conventions: dict[Hashable, Any] = {}
        self.scope = TextScope("document")  # in which the section begins
        self.first = 0  # the number of its first sentence

    def leave(self, key: Hashable, value: object, sentence: Sentence | None = None) -> None:
        """Leave a note for later sections, in the place of any earlier one with that key."""
        if sentence is None:
            self.notes[key] = Note(value, 0, None)
        else:
            scope, section = sentence.scope, sentence.scope.section
            self.notes[key] = Note(value, sentence.number - self.first, section.level, scope is not section)

    def earlier(self, key: Hashable) -> Any:
        """The value of the latest note that an earlier section left under the key, or None."""
        return self._ask((Ledger.value, key))

    def recall(self, key: Hashable) -> tuple[Any, Sentence] | None:
        """That value, with a wordless sentence that is as far back, and in the same scope, as its own."""
        note = self._ask((Ledger.note, key))
        return note and (note.value, Sentence(self.first + note.sentence, -1, self.scope_of(note)))

    def scope_of(self, note: Note) -> TextScope:
        scope = next((scope for scope in self.scope.chain if scope.level == note.level), None)
        scope = scope or TextScope("heading", self.scope.chain[-1], level=_LEVELS)
        return TextScope("environment", scope) if note.is_nested else scope

    def in_order(self, keys: Iterable[Hashable]) -> tuple[Hashable, ...]:
        """The keys that have notes, in the order of those in the text."""
        return self._ask((Ledger.order, tuple(keys)))  # type: ignore[no-any-return]

    def settle(self, key: Hashable, value: object = True) -> None:
        """State a convention. The first statement in the document counts, also for sections before it.

        What a step of reading settles may depend only on conventions that earlier steps settle.
        """
        self.conventions.setdefault(key, value)

    def convention(self, key: Hashable) -> Any:
        return self._ask((Ledger.convention, (key, self.conventions.get(key))))


class Ledger:
    """The notes of the sections so far, with sentences numbered from the start of the document."""

    def __init__(self, conventions: Mapping[Hashable, Any]) -> None:
        self._conventions = conventions
        self._notes: dict[Hashable, tuple[Note, int]] = {}  # each with the first sentence of its section
        self._sentences = 0
        self._headings = [-1] * _LEVELS  # the first sentence under the latest heading of at most each level

    def enter(
        self, notes: Mapping[Hashable, Note], sentences: int, headings: Iterable[TextScope] = ()
    ) -> None:
        """Pass a section with so many sentences. Its `headings` count theirs from its start."""
        for key, note in notes.items():
            self._notes[key] = note, self._sentences
        for heading in headings:
            level = min(heading.level, _LEVELS)
            self._headings[level:] = [self._sentences + heading.first] * (_LEVELS - level)
        self._sentences += sentences

    def answer(self, question: tuple[Any, Any]) -> object:
        return question[0](self, question[1])

    def value(self, key: Hashable) -> Any:
        found = self._notes.get(key)
        return found and found[0].value

    def note(self, key: Hashable) -> Note | None:
        """Its sentence counts back from here. It is never so near that a later section could add to it."""
        if key not in self._notes:
            return None
        (value, sentence, level, is_nested), start = self._notes[key]
        is_open = level is not None and level < _LEVELS and start + sentence >= self._headings[level]
        distance = min(max(self._sentences - start - sentence, _NEAREST), _HORIZON)
        return Note(value, -distance, level if is_open else None, is_nested)

    def order(self, keys: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
        places = {key: found[1] + found[0].sentence for key in keys if (found := self._notes.get(key))}
        return tuple(sorted(places, key=places.__getitem__))

    def convention(self, key_and_default: tuple[Hashable, object]) -> Any:
        return self._conventions.get(*key_and_default)
