"""The usual sequences and special functions, for texts that name them and do not define them."""

from __future__ import annotations

from collections.abc import Sequence

from closedform.reader.functions import FUNCTIONS
from closedform.reader.meaning.cues import Cues
from closedform.reader.meaning.layout import Scope, Sentence
from closedform.reader.tree import Call, Node, Ref

_LETTERS = {
    "harmonic": "H",
    "fibonacci": "F",
    "lucas": "L",
    "catalan": "C",
    "bell": "B",
    "bernoulli": "B",
    "subfactorial": "D",
    "besselj": "J",
    "bessely": "Y",
    "besseli": "I",
    "besselk": "K",
    "legendre": "P",
    "hermite": "H",
    "laguerre": "L",
    "chebyshevt": "T",
    "chebyshevu": "U",
}
_TAKEN_AS_READ = ("harmonic", "fibonacci")  # where there is no prose that could name them
BESSEL_LETTERS = {_LETTERS[name]: name for name in _LETTERS if name.startswith("bessel")}
"""With a subscript and an argument, and no other meaning, these hardly need naming."""
DISPUTED = frozenset({"fibonacci", "bernoulli", "hermite"})
"""Authors differ on where these start, on a sign or on a scale."""


class StandardNames:
    """The standard objects that the current section has named. Sentences are entered in order."""

    def __init__(self, sentences: Sequence[Sentence], cues: Cues, standalone: bool) -> None:
        prose = " ".join(sentence.words for sentence in sentences)
        self._cues = cues
        self._candidates = [function for function in _LETTERS if cues.names(function, prose)]
        self._section: Scope | None = None
        self._by_letter = {_LETTERS[function]: function for function in _TAKEN_AS_READ if standalone}

    def enter(self, sentence: Sentence) -> None:
        if not self._candidates:
            return
        if sentence.scope.section is not self._section:
            self._section, self._by_letter = sentence.scope.section, {}
        self._by_letter.update({_LETTERS[function]: function for function in self._named(sentence.words)})

    def _named(self, words: str) -> list[str]:
        return [function for function in self._candidates if self._cues.names(function, words)]

    def usual(self, letter: str) -> str | None:
        return self._by_letter.get(letter)

    def described(self, letter: str, words: str) -> str | None:
        """The function that the words say the letter is. An unusual letter may be a variant of it."""
        return next((function for function in self._named(words) if _LETTERS[function] == letter), None)


def as_call(function: str, ref: Ref, hidden: tuple[Node, ...]) -> Call | None:
    """`hidden` are the arguments that `P_n(x)` lost when it was read as a sequence."""
    args = ref.args if len(ref.args) in FUNCTIONS[function] else (*ref.args, *hidden)
    if function == "harmonic" and ref.order is not None:
        return Call(function, (*args, ref.order), span=ref.span)
    if ref.order is not None or len(args) not in FUNCTIONS[function]:
        return None
    return Call(function, args, span=ref.span)
