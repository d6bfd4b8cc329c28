"""What the reader and the checkers report about a claim. Neither of them decides whether to warn."""

from __future__ import annotations

from dataclasses import dataclass

from closedform.core.tree import Node, Path, Span


@dataclass(frozen=True, slots=True)
class Signal:
    """Something in the text that bears on whether a formula is asserted, as `Signal("suppose", span)`."""

    name: str
    span: Span


@dataclass(frozen=True, slots=True)
class Fix:
    """Put `replacement` in the place of the node at `path` in the task's subject."""

    path: Path
    replacement: Node


@dataclass(frozen=True, slots=True)
class Discrepancy:
    """A checker's finding that a link of a claim fails. It is made without a look at the prose.

    `support` says how much the repair explains: the number of distinct values at which the repaired link
    holds, less the logarithm of the number of edits that were tried. It is 0 without a repair.
    """

    path: Path
    counterexample: tuple[str | Node, ...]
    repair: Fix | None = None
    support: float = 0.0
