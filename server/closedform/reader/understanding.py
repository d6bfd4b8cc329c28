"""The passes that sort a file's formulas into definitions and claims."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from closedform.core.tree import Node, Ref
from closedform.reader.meaning.cues import cues_for
from closedform.reader.meaning.differences import read_differences
from closedform.reader.meaning.families import simplify_families
from closedform.reader.meaning.kronecker import read_deltas
from closedform.reader.meaning.layout import Item, sentences
from closedform.reader.meaning.letters import resolve_letters
from closedform.reader.meaning.notation import mute_decimal_commas, read_choices, read_remainders
from closedform.reader.meaning.operators import read_operators
from closedform.reader.meaning.prose_lists import with_prose_lists
from closedform.reader.meaning.sorter import Sorter
from closedform.reader.meaning.superscripts import read_superscripts
from closedform.reader.meaning.survey import holds
from closedform.reader.meaning.tables import tabulated
from closedform.reader.meaning.unnamed import UnnamedFunctions
from closedform.reader.source import Block, Prose


class Understanding(NamedTuple):
    items: list[Item]
    hidden: Mapping[str, tuple[Node, ...]]
    sorter: Sorter
    unnamed: UnnamedFunctions


def understand(blocks: Sequence[Block], text: str, standalone: bool = False) -> Understanding:
    cues = cues_for(block.text for block in blocks if isinstance(block, Prose))
    passage = sentences(with_prose_lists(blocks, text), text, cues)
    items = [item for sentence in passage for item in sentence.items]
    if cues.decimal_comma:
        mute_decimal_commas(items, text)
    read_differences(items, passage, cues)
    read_operators(items)
    indexed = [item for item in items if holds(item.node, Ref)]
    read_deltas(indexed, cues)
    read_superscripts(indexed, items, cues)
    resolve_letters(passage, cues)
    read_choices(items)
    read_remainders(items)
    hidden = simplify_families(items)
    sorter = Sorter(passage, cues, tabulated(items, text), standalone=standalone)
    return Understanding(items, hidden, sorter, UnnamedFunctions(passage, sorter.bindings, hidden, cues))
