"""Where a new sentence can go after a formula, and how its mathematics is set there."""

from __future__ import annotations

import re
from dataclasses import dataclass

from closedform.core.tree import Node
from closedform.reader.source import Formula, Language
from closedform.render.source import source_text

_LONGEST_INLINE = 90  # characters of source
_REACH = 2000  # how far the end of the sentence is looked for

_MATH = r"(?P<math>\$\$.+?\$\$|\$(?:\\.|[^$\\])+\$|\\\(.*?\\\)|\\\[.*?\\\])"
_STOP = (
    r"(?P<abbreviation>\b(?:i\.e|e\.g|cf|[Ee]qs?|resp|vs)\.)|(?P<stop>[.?!][\"')*_]*(?=\s|$|\}))|\n[ \t>]*\n"
)
_TOKENS = {
    Language.LATEX: re.compile(
        rf"{_MATH}|(?P<comment>%[^\n]*)|{_STOP}|(?P<cell>&|\\\\)|(?P<brace>[{{}}])"
        r"|\\(?:begin|end|item|par|(?:sub)*section|chapter|paragraph)\b|(?P<escape>\\.)",
        re.DOTALL,
    ),
    Language.MARKDOWN: re.compile(
        rf"{_MATH}|(?P<comment><!--.*?-->)|(?P<code>`[^`\n]+`)|{_STOP}|(?P<cell>\|)"
        r"|\n[ \t>]*(?:[-*+] |\d+[.)] |\#|```|~~~|===|---)|(?P<escape>\\.)",
        re.DOTALL,
    ),
    Language.TYPST: re.compile(
        rf"(?P<math>\$(?:\\.|[^$\\])+\$(?:[ \t]*<[\w:.-]+>)?)"
        rf"|(?P<comment>(?<!:)//[^\n]*|/\*.*?\*/)|(?P<code>`[^`]+`)|{_STOP}"
        r"|(?P<last>[.?!](?=\]))|(?P<brace>[\[\]])|\n[ \t]*(?:[-+/] |\d+\. |=+ |\#)|(?P<escape>\\.)",
        re.DOTALL,
    ),
}
_LABEL = re.compile(r"(?:\s*<[\w:.-]+>)?")  # must stay next to its Typst formula
_CLOSING_STOP = re.compile(
    r"\.(?:\s|\}|\\[,;!\\ ]|\\(?:label|tag)\*?\{[^{}]*\}|\\(?:qedhere|nonumber|notag)|\\end\{\w+\*?\})*$"
)
_NEW_SENTENCE = re.compile(r"[\s>]*[A-Z]")
_SAME_SENTENCE = re.compile(r"[\s>]{0,200}(?=[a-z])")
_LINE_PREFIX = re.compile(r"(?:[ \t>]|[-*+] |\d+[.)] )*")


@dataclass(frozen=True, slots=True)
class Place:
    """The end of the sentence that holds `formula`."""

    formula: Formula
    language: Language
    offset: int
    needs_stop: bool  # the sentence breaks off without one
    is_cramped: bool  # in a title or a table, where nothing can be displayed
    margin: str  # what a new line must start with to stay in the same list item or quotation
    is_spread: bool  # the author puts delimiters on lines of their own
    label: int = 0  # the length of what Typst attaches to the formula

    def source(self, node: Node) -> str:
        return source_text(node, self.language)

    def inline(self, body: str) -> str:
        delimiter = self.formula.delimiter
        if delimiter in (r"\(", r"\[") and (delimiter == r"\(" or self.language is Language.MARKDOWN):
            return rf"\({body}\)"
        return f"$`{body}`$" if delimiter == "$`" else f"${body}$"

    def sentence(self, words: str, body: str) -> str:
        """The text to insert for a sentence of `words` that ends in the formula `body`."""
        follows_display = self.formula.display and self.offset <= self.formula.span.end + self.label
        # Markdown sets a display only as a block of its own.
        gap = "\n\n" if self.language is Language.MARKDOWN else "\n"
        opening = "." * self.needs_stop + (gap if follows_display and not self.is_cramped else " ") + words
        is_large = len(body) > _LONGEST_INLINE or r"\begin" in body
        if self.is_cramped or not (self.formula.display or is_large):
            text = f"{opening} {self.inline(body)}."
        else:
            text = opening + gap + self.displayed(body + ".")
        return self.indented(text)

    def indented(self, text: str) -> str:
        first, *rest = text.split("\n")
        return "\n".join([first, *(self.margin + line if line else self.margin.rstrip() for line in rest)])

    def displayed(self, body: str) -> str:
        delimiter = self.formula.delimiter
        if self.language is Language.TYPST:
            return f"$\n  {body}\n$" if self.is_spread else f"$ {body} $"
        if delimiter.endswith("math") and delimiter[0] in "`~":
            return f"```math\n{body}\n```"
        uses_dollars = delimiter == "$$" or (
            self.language is Language.MARKDOWN and delimiter not in (r"\(", r"\[")
        )
        left, right = ("$$", "$$") if uses_dollars else (r"\[", r"\]")
        if self.is_spread:
            return f"{left}\n{'  ' * (self.language is Language.LATEX)}{body}\n{right}"
        return f"{left}{body}{right}" if uses_dollars else f"{left} {body} {right}"


def place_after(formula: Formula, text: str, language: Language) -> Place:
    label = _LABEL.match(text, formula.span.end) if language is Language.TYPST else None
    end = label.end() if label else formula.span.end
    body = text[formula.body.start : formula.body.end]
    line_start = text.rfind("\n", 0, formula.span.start) + 1
    line = text[line_start : formula.span.start]
    in_heading = language is Language.MARKDOWN and line.startswith("#")
    is_over = _CLOSING_STOP.search(body[-200:]) or (formula.display and _NEW_SENTENCE.match(text, end))
    if is_over:
        offset, is_stopped, is_cramped = end, True, False
    else:
        line_end = text.find("\n", end)
        limit = line_end if in_heading and line_end >= 0 else min(len(text), end + _REACH)
        # A blank line after a display need not end the sentence.
        sequel = _SAME_SENTENCE.match(text, end) if formula.display else None
        start = sequel.end() if sequel else end
        offset, is_stopped, is_cramped = _sentence_end(text, start, limit, language)
    prefix = _LINE_PREFIX.match(line) if language is not Language.LATEX else re.match(r"[ \t]*", line)
    margin = re.sub(r"[^>\t]", " ", prefix.group() if prefix else "")
    needs_stop = not is_stopped and text[offset - 1] not in ",;:" and not (formula.display and offset == end)
    is_cramped |= in_heading or (language is Language.MARKDOWN and line.lstrip().startswith("|"))
    is_spread = not formula.display or "\n" in text[formula.span.start : end]
    return Place(formula, language, offset, needs_stop, is_cramped, margin, is_spread, end - formula.span.end)


def _sentence_end(text: str, start: int, limit: int, language: Language) -> tuple[int, bool, bool]:
    """The offset, whether there is a full stop before it, and whether it lies in a cell or an argument."""
    depth, end, position = 0, start, start
    for token in _TOKENS[language].finditer(text, start, limit):
        if words := text[position : token.start()].rstrip(" \t\n>"):
            end = position + len(words)
        position, kind = token.end(), token.lastgroup
        if kind == "brace":
            depth += 1 if token.group() in "{[" else -1
        if depth < 0 or (depth == 0 and kind in (None, "cell")):
            return end, False, kind is not None
        if depth == 0 and kind in ("stop", "last"):
            return position, True, text[position : position + 1] in ("}", "]")
        if kind != "comment":
            end = position
        if depth == 0 and kind == "math" and re.search(r"\.\s*(\$\$?|\\[\])])$", token.group()):
            return position, True, False
    if limit == start + _REACH or depth:
        return start, False, True
    words = text[position:limit].rstrip()
    return position + len(words) if words else end, False, False
