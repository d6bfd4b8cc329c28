"""What a stretch of source says by itself: where its sentences end, their moods, and a formula's marks.

The answers are kept, since an edit leaves nearly all stretches as they were.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from closedform.reader.meaning.cues import PLACEHOLDER, Cue, Cues

_FULL_STOP = re.compile(r"(?<!\b[a-zA-Zа-я])(?<!\bcf)(?<!\beq)(?<!\.)[.?!][)\"'’”]*(?:\s+|$)|[。．？！]")
_CLOSING_STOP = re.compile(r"(?<!\.)\.(?:\s|[}&]|\\[\\,;!]|\\(?:label|tag|end)\*?\{[^{}]*\}|\\[a-zA-Z]+)*$")
_CLOSING_QUESTION = re.compile(r"[?？](?:\s|[}&]|\\[a-zA-Z]+)*$")
_DEMAND = re.compile(r"\\(?:overset|stackrel)\s*\{?\s*[!?]")
_TAG = re.compile(r"\\tag\*?\{([^{}]*)\}")
_FINITE_RING = re.compile(r"(?:(?:bb|bf)[ {]*[ZF]\}?|\\[ZF]|[ℤ𝔽]|\b(?:ZZ|FF))(?:_\{?[2-9pqmn]|/)|\bGF\}?\(")
_MOODS = (Cue.DEFINE, Cue.CONCLUDE, Cue.SUPPOSE)
_KEPT = 1 << 14


class Phrase(NamedTuple):
    words: str  # in lower case, with single spaces
    has_letters: bool
    asks: bool = False  # a question mark ends it


class Marks(NamedTuple):
    """What a formula's source tells beside its mathematics."""

    tags: str
    asks: bool
    in_finite_ring: bool
    ends_sentence: bool


def as_phrase(text: str, asks: bool = False) -> Phrase:
    words = " ".join(text.replace(PLACEHOLDER, " ").lower().split())
    return Phrase(words, any(map(str.isalpha, words)), asks)


@lru_cache(maxsize=_KEPT)
def phrases_in(text: str) -> tuple[Phrase, ...]:
    """Each but the last ends a sentence."""
    found, position = [], 0
    for stop in _FULL_STOP.finditer(text):
        asks = stop[0][0] in "?？" and text[stop.start() - 1 : stop.start()] != "?"
        found.append(as_phrase(text[position : stop.start()], asks))
        position = stop.end()
    return (*found, as_phrase(text[position:]))


@lru_cache(maxsize=_KEPT)
def marks_in(source: str) -> Marks:
    blank = r"\phantom" in source and r"\\" not in source  # left for the reader to fill in
    return Marks(
        tags=" ".join(_TAG.findall(source)).lower(),
        asks=blank or bool(_CLOSING_QUESTION.search(source[-120:]) or _DEMAND.search(source)),
        in_finite_ring=bool(_FINITE_RING.search(source)),
        ends_sentence=bool(_CLOSING_STOP.search(source[-120:])),
    )


@lru_cache(maxsize=_KEPT)
def moods_in(words: str, cues: Cues) -> tuple[tuple[int, Cue], ...]:
    """Each with the offset from which it holds, in order."""
    found = [(end, cue) for cue in _MOODS for end in cues.ends(cue, words)]
    clause = 0
    for start, mood in sorted((at, cue) for cue in _MOODS for at in cues.closing(cue, words)):
        if (first := words.find(PLACEHOLDER, clause, start)) >= 0:
            found.append((first + 1, mood))
        clause = start
    return tuple(sorted(found))
