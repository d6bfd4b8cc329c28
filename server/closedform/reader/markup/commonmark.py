"""The code blocks, fences and headings of a Markdown text, as markdown-it-py finds them.

Its tokens know lines and not offsets, so what stands within a line is left to `markdown`.
"""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock

# MkDocs' admonitions and tabs, footnotes and definitions: what is indented under them is no code.
_CONTAINER = re.compile(r"(?:!!!|\?\?\?\+?|===)[ \t]+\S|\[\^[^\]\s]+\]:|:[ \t]")
_MAY_HOLD_BLOCKS = re.compile(r"```|~~~|    |\t|^[ >]*(?:#|===|---)", re.MULTILINE)
_RAW = re.compile(r"<!--|<(?:pre|script|style)\b")


class MarkdownBlock(NamedTuple):
    """It covers the lines from `first` up to `last`, counted from 0."""

    kind: Literal["code", "fence", "heading"]
    first: int
    last: int
    mark: str = ""  # such as three backticks, or `##`
    words: str = ""  # what follows a fence's mark, or a heading's title
    content: str = ""  # of a fence, without the indentation and the quote marks around it

    @property
    def is_closed(self) -> bool:
        return self.last - self.first == len(self.content.removesuffix("\n").split("\n")) + 1 + bool(
            self.content
        )


@lru_cache(maxsize=256)
def blocks_of(text: str) -> tuple[MarkdownBlock, ...]:
    tokens = _parser().parse(text) if _MAY_HOLD_BLOCKS.search(text) else []
    found: list[MarkdownBlock] = []
    for index, token in enumerate(tokens):
        first, last = token.map or (0, 0)
        if token.type == "code_block":
            found.append(MarkdownBlock("code", first, last))
        elif token.type == "fence":
            found.append(MarkdownBlock("fence", first, last, token.markup, token.info.strip(), token.content))
        elif token.type == "heading_open":
            title = tokens[index + 1].content.rpartition("\n")[2]  # The lines above may be a display.
            found.append(MarkdownBlock("heading", max(first, last - 2), last, token.markup, title))
    return tuple(found)


@cache
def _parser() -> MarkdownIt:
    from markdown_it import MarkdownIt  # It is slow to import, and most projects have no Markdown.

    parser = MarkdownIt("commonmark", {"maxNesting": 40}).disable(["inline", "text_join", "reference"])
    interrupts = ["paragraph", "blockquote"]
    parser.block.ruler.at("html_block", _raw_html, {"alt": interrupts})
    parser.block.ruler.before("fence", "container", _container, {"alt": interrupts})
    parser.block.ruler.before("fence", "division", _division, {"alt": interrupts})
    return parser


def _division(state: StateBlock, line: int, _end: int, is_trial: bool) -> bool:
    """A line of Pandoc's `:::` ends the paragraph before it."""
    is_division = state.src.startswith(":::", state.bMarks[line] + state.tShift[line])
    if is_division and not is_trial:
        state.line = line + 1
    return is_division


def _raw_html(state: StateBlock, line: int, end: int, is_trial: bool) -> bool:
    """A fence in a comment opens nothing. One in a `<details>` is code, as it is for Pandoc."""
    from markdown_it.rules_block import html_block

    opener = _RAW.match(state.src, state.bMarks[line] + state.tShift[line])
    is_closed = (
        opener and state.src.find("-->" if opener[0] == "<!--" else "</" + opener[0][1:], opener.end()) > 0
    )
    return bool(is_closed) and html_block(state, line, end, is_trial)


def _container(state: StateBlock, line: int, end: int, is_trial: bool) -> bool:
    if state.is_code_block(line) or not _CONTAINER.match(state.src, state.bMarks[line] + state.tShift[line]):
        return False
    if not is_trial:
        state.line = line + 1
        state.blkIndent += 4
        state.md.block.tokenize(state, line + 1, end)
        state.blkIndent -= 4
    return True
