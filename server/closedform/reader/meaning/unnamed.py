"""The functions that authors use without a word: harmonic numbers, `C(n, k)` and Bessel functions."""

from __future__ import annotations

from collections.abc import Sequence

from closedform.core.tree import Ref, free_names, refs
from closedform.reader.meaning.bindings import Bindings
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import INDEX_LETTERS, is_choice
from closedform.reader.meaning.standard import BESSEL_LETTERS

_RIVALS = {"H": (1, Cue.OTHER_H), "C": (2, Cue.OTHER_C)}


class UnnamedFunctions:
    """A letter is taken if the document, anywhere, gives it another meaning or speaks of one."""

    def __init__(
        self, sentences: Sequence[Sentence], bindings: Bindings, cues: Cues, context: SectionContext
    ) -> None:
        self._context = context
        for letter, (arity, rival) in _RIVALS.items():
            drafts = (draft for draft in bindings.drafts if draft.name == letter)
            is_defined = any(
                draft.standard != "harmonic" and draft.arity in (None, arity) for draft in drafts
            )
            if is_defined or any(cues.warns(rival, sentence.words) for sentence in sentences):
                context.settle(("taken", letter))

    def function(self, ref: Ref, item: Item, *, defining: bool) -> str | None:
        """What a letter with no meaning at the item is. A definition asks for more evidence than a claim."""
        if ref.subscripts and ref.name in BESSEL_LETTERS:
            return BESSEL_LETTERS[ref.name]
        if is_choice(ref):
            return None if defining and self._is_taken("C") else "binomial"
        if ref.name != "H" or not ref.subscripts or self._context.convention(("hidden", "H")):
            return None
        if not defining:
            return "harmonic"
        counted = any(r.name == "H" and free_names(r) & set(INDEX_LETTERS) for r in refs(item.node))
        return "harmonic" if counted and len(ref.args) == 1 and not self._is_taken("H") else None

    def _is_taken(self, letter: str) -> bool:
        return bool(self._context.convention(("taken", letter)))
