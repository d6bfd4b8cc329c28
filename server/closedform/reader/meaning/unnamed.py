"""The functions that authors use without a word: harmonic numbers, `C(n, k)` and Bessel functions."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import cache

from closedform.core.tree import Ref
from closedform.reader.meaning.bindings import Bindings
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import INDEX_LETTERS, is_choice
from closedform.reader.meaning.standard import BESSEL_LETTERS
from closedform.reader.meaning.survey import free_names, refs

_RIVALS = {"H": Cue.OTHER_H, "C": Cue.OTHER_C}


class UnnamedFunctions:
    """`families` are the letters that have both a subscript and an argument, as `H_n(x)` has."""

    def __init__(
        self, sentences: Sequence[Sentence], bindings: Bindings, families: Container[str], cues: Cues
    ) -> None:
        self._sentences = sentences
        self._bindings = bindings
        self._families = families
        self._cues = cues
        self._is_taken = cache(self._has_other_meaning)

    def function(self, ref: Ref, item: Item, *, defining: bool) -> str | None:
        """What a letter with no meaning at the item is. A definition asks for more evidence than a claim."""
        if ref.subscripts and ref.name in BESSEL_LETTERS:
            return BESSEL_LETTERS[ref.name]
        if is_choice(ref):
            return None if defining and self._is_taken("C", 2) else "binomial"
        if ref.name != "H" or not ref.subscripts or "H" in self._families:
            return None
        if not defining:
            return "harmonic"
        counted = any(r.name == "H" and free_names(r) & set(INDEX_LETTERS) for r in refs(item.node))
        return "harmonic" if counted and len(ref.args) == 1 and not self._is_taken("H", 1) else None

    def _has_other_meaning(self, letter: str, arity: int) -> bool:
        """Anywhere in the document."""
        drafts = (draft for draft in self._bindings.drafts if draft.name == letter)
        if any(draft.standard != "harmonic" and draft.arity in (None, arity) for draft in drafts):
            return True
        return any(self._cues.warns(_RIVALS[letter], sentence.words) for sentence in self._sentences)
