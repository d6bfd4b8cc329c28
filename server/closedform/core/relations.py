"""The table of relations: how each is read and printed, and what it says of its two sides.

The keys of `RELATIONS` are the `operators` of a `tree.Relation` and of a claim.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto


class RelationKind(Enum):
    EQUATION = auto()  # a = b
    DEFINITION = auto()  # a := b
    ORDER = auto()  # a < b
    INEQUATION = auto()  # a ≠ b
    APPROXIMATION = auto()  # a ≈ b
    ASYMPTOTIC = auto()  # a ∼ b
    LIMIT = auto()  # a → b
    CONGRUENCE = auto()  # a ≡ b
    MEMBERSHIP = auto()  # a ∈ B
    DIVISIBILITY = auto()  # a ∣ b


@dataclass(frozen=True)
class Relator:
    """One sign of relation, such as ≤. Spellings stand between spaces, and the first is the one printed."""

    name: str
    kind: RelationKind
    latex: str
    typst: str
    unicode: str
    sympy: str | None = None  # This is the name of SymPy's class, if it has one.
    mirror: str | None = None  # This relation says the same with the sides exchanged.
    negation: str | None = None
    signs: tuple[int, ...] = ()  # A comparison holds where left - right has one of these signs.

    @property
    def token(self) -> str:
        r"""The reader turns every spelling into this: `<=` for a comparison, or a command like `\sim`."""
        return self.name if self.sympy else self.printed("latex")

    def printed(self, notation: str) -> str:
        """The sign in `latex`, `typst` or `unicode`."""
        spellings: str = getattr(self, notation)
        return spellings.split()[0]

    @property
    def is_strict(self) -> bool:
        """Whether a comparison fails for equal sides, as < does."""
        return 0 not in self.signs

    @property
    def direction(self) -> int:
        """1 if the relation bounds its left side from below, as ≥ does; -1 if from above; else 0."""
        return sum(self.signs)


_K = RelationKind
_RELATORS = (
    Relator("=", _K.EQUATION, "=", "= eq", "= ＝", "Eq", "=", "!=", (0,)),
    Relator("!=", _K.INEQUATION, r"\ne \neq", "!= eq.not", "≠", "Ne", "!=", "=", (-1, 1)),
    Relator("<", _K.ORDER, r"< \lt", "< lt", "< ＜", "Lt", ">", ">=", (-1,)),
    Relator(">", _K.ORDER, r"> \gt", "> gt", "> ＞", "Gt", "<", "<=", (1,)),
    Relator(
        "<=", _K.ORDER, r"\le \leq \leqslant \leqq", "<= lt.eq lt.eq.slant", "≤ ⩽", "Le", ">=", ">", (-1, 0)
    ),
    Relator(
        ">=", _K.ORDER, r"\ge \geq \geqslant \geqq", ">= gt.eq gt.eq.slant", "≥ ⩾", "Ge", "<=", "<", (0, 1)
    ),
    Relator(
        ":=",
        _K.DEFINITION,
        r":= \coloneqq \coloneq \colonequals \triangleq \defeq \eqdef ::=",
        ":= ::= colon.eq eq.def eq.delta",
        ":= ≔ ≜",
        "Eq",
    ),
    Relator(
        "approx",
        _K.APPROXIMATION,
        r"\approx \simeq \doteq \approxeq \thickapprox",
        "approx tilde.eq approx.eq eq.quest",
        "≈ ≃",
    ),
    Relator("~", _K.ASYMPTOTIC, r"\sim", "~ tilde tilde.op", "~ ∼"),
    Relator(
        "to",
        _K.LIMIT,
        r"\to \rightarrow \longrightarrow",
        "-> --> to arrow arrow.r arrow.long arrow.r.long",
        "→",
    ),
    Relator("equiv", _K.CONGRUENCE, r"\equiv", "equiv", "≡"),
    Relator("in", _K.MEMBERSHIP, r"\in", "in", "∈"),
    Relator("|", _K.DIVISIBILITY, r"\mid", "divides", "∣"),
)
RELATIONS: dict[str, Relator] = {relator.name: relator for relator in _RELATORS}


def printed_signs(notation: str) -> dict[str, str]:
    """The sign of each relation in `latex`, `typst` or `unicode`, as in `{"<=": "≤", ...}`."""
    return {name: relator.printed(notation) for name, relator in RELATIONS.items()}


def latex_spellings() -> dict[str, str]:
    r"""The token for each spelling in a LaTeX formula, as in `{r"\leq": "<=", "∼": r"\sim", ...}`."""
    return {
        spelling: relator.token
        for relator in _RELATORS
        for spelling in f"{relator.latex} {relator.unicode}".split()
        if spelling not in (relator.token, "~")  # In LaTeX a tilde is a space.
    }


def typst_spellings() -> dict[str, str]:
    """The token for each spelling in a Typst formula, as in `{"lt.eq": "<=", ...}`."""
    return {spelling: relator.token for relator in _RELATORS for spelling in relator.typst.split()}
