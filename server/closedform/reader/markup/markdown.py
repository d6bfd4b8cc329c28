"""Finds the prose, structure and mathematics of a Markdown file.

Dollars follow Pandoc's rule, which keeps prices out, but `$ x^2 $` is read too.
"""

from __future__ import annotations

import re

from closedform.core.tree import Span
from closedform.reader.markup.commonmark import MarkdownBlock, blocks_of
from closedform.reader.markup.definitions import DEFINER
from closedform.reader.markup.latex import LatexScanner
from closedform.reader.markup.stream import MATH_ENVIRONMENTS, Stream
from closedform.reader.markup.table import Inclusion
from closedform.reader.source import BETWEEN_CELLS, Boundary

_MARKUP = re.compile(
    rf"""^(?:
      (?P<division>[ \t]*:{{3,}}(?P<classes>[^\n]*))
    | (?P<remark>%[ \t](?P<words>[^\n]*))
    | (?P<admonition>[ \t]*(?:!!!|\?\?\?\+?|===)[ \t]+(?P<kind>[\w-]*))
    | (?P<item>[ \t>]*(?:[-+*]|\d{{1,9}}[.)])[ \t]+)
    | (?P<quote>[ \t]*>[ \t>]*))
    | (?P<paragraph>\n(?:[ \t\r\f>]*\n)+)
    | (?P<inclusion>\{{\{{<\s*include\s+"?(?P<file>[^\s">]{{1,300}})"?\s*>\}}\}})
    | (?P<comment><!--|%%(?!%))
    | (?P<struck>~~(?=[^\s~])[^~\n]{{1,1000}}(?<=\S)~~|(?<!\S)~(?=[^\s~])[^~\n]{{1,1000}}(?<=\S)~(?![\w$~]))
    | (?P<element><(?P<tag>pre|code|script|style|del|strike|s)(?=[\s>]))
    | (?P<role>\{{(?P<role_name>[a-z][\w:-]*)\}}`(?P<role_text>[^`]{{1,2000}})`)
    | (?P<math>\$`|\$\$?|\\\\?[\[(])
    | (?P<environment>\\begin\{{(?P<name>[A-Za-z]+\*?)\}})
    | (?P<definition>{DEFINER})
    | (?P<code>`+)
    | (?P<escape>\\[^\w\s])
    | (?P<decoration>\{{\#[\w:-]+\}}|\*+|\b_+|(?<!_)_++\b|\]\([^()\s]*\)|</?[a-z]+>)""",
    re.VERBOSE | re.MULTILINE,
)
_FRONT_MATTER = re.compile(
    r"""\s*---[ \t\r]*\n(?=(?:[ \t\r]*(?:#.*?)?\n)*+["']?[\w-]+["']?[ \t]*:)"""
    r"(?s:.*?)\n(?:---|\.\.\.)[ \t\r]*$",
    re.MULTILINE,
)
_DIRECTIVE = re.compile(r"\{(?:prf:)?([a-z][a-z-]*)")
# The directives of MyST and the chunks of bookdown that hold text. Any other holds code.
_WITH_TEXT = re.compile(
    r"admonition|attention|caution|danger|error|hint|important|note|seealso|tip|warning|margin|sidebar|topic"
    r"|dropdown|toggle|card|grid(?:-item(?:-card)?)?|tab(?:-set|-item|bed)?|epigraph|div|container|aside|block"
    r"|asis|proof|theorem|lemma|corollary|proposition|conjecture|definition|example|exercise|solution|remark"
    r"|axiom|criterion|property|observation|assumption|algorithm|hypothesis"
)
_WITH_CODE = re.compile(r"code(?:-block|-cell)?|sourcecode|raw|mermaid")
_OPTIONS = re.compile(r"(?:\n[ \t>]*:[\w-]+:[^\n]*)*")
_NEVER_SHOWN = re.compile(r"\.content-hidden(?!.*\b(?:when|unless)-)|\.hidden\b")
_DEEPEST = 8  # directives in each other
_QUARTO_KINDS = {"prp": "proposition", "cnj": "conjecture", "exr": "exercise", "def": "definition"}
_CHILD = re.compile(r"""\s*\{r\b[^}]*\bchild\s*=\s*["']([^"']+)["']""")
_INLINE = re.compile(r"(?:\\(?:text|mbox)\{[^{}\n]*\}|[^$\\\n`]|\\.|\n(?![ \t\r>]*\n))++(?=\$)", re.DOTALL)
_LOOKS_MATHEMATICAL = re.compile(r"[\\^_]|[A-Za-z)]\s*[=<>]|^\s*[A-Za-z]\s*$")
_ENDS_IN_WORD = re.compile(r"[\s.,][A-Za-z]{2,}[,:]?\s+$")
_BLANK_LINE = r"\n[ \t\r>]*\n"
_CLOSERS = {"$`": "`$", "$$": "$$", r"\[": r"\]", r"\(": r"\)", r"\\[": r"\\]", r"\\(": r"\\)"}
_QUOTE_MARKS = re.compile(r"(?<=\n)[ \t]*>[ \t>]*")
_LABEL = re.compile(
    r"\(\\#eq:[\w-]+\)|^[ \t]*:(?:label|name|nowrap|enumerated|class):.*", re.MULTILINE
)  # bookdown's and MyST's
_PROSE_LINE = re.compile(
    r"\n[ \t]*(?:#|```|[A-Za-z]{2,} [A-Za-z]{2,} |[A-Za-z]{3,}[\s,.:]|[\u0400-\u04ff\u3040-\u9fff])"
)


class MarkdownScanner:
    """Each method is named after a group of `_MARKUP`, and returns where scanning goes on."""

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.text = stream.text  # up to the end of the present cell
        self.lines: list[int] = []  # where those of the cell start
        self.divisions: list[tuple[str, bool]] = []  # each with whether the text around it is hidden
        self.unclosed: set[str] = set()  # closers that the rest of the cell does not have

    def run(self) -> None:
        """A notebook's cells are rendered one by one, so whatever one leaves open ends with it."""
        start = 0
        for cell in self.stream.text.split(BETWEEN_CELLS):
            if start:
                self.stream.add(Boundary(Span(start - len(BETWEEN_CELLS), start), "paragraph"))
            self.text = self.stream.text[: start + len(cell)]
            self.stream.is_unfinished = self.stream.is_hidden = False
            self.unclosed.clear()
            self._cell(start)
            start += len(cell) + len(BETWEEN_CELLS)
        self.stream.is_unfinished |= bool(self.divisions or self.unclosed)

    def _cell(self, start: int) -> None:
        if front := _FRONT_MATTER.match(self.text, start):
            for definer in re.compile(DEFINER).finditer(self.text, *front.span()):  # under `header-includes`
                self.definition(definer)
            start = front.end()
        elif _FRONT_MATTER.match(self.text + "\nkey:\n---", start):
            self.unclosed.add("---")
        breaks = re.compile(r"\r\n?|\n").finditer(self.text, start)
        self.lines = [start, *(found.end() for found in breaks), len(self.text) + 1]
        self._blocks(self.text[start:], 0, Span(start, len(self.text)), 0)

    def _blocks(self, source: str, line: int, span: Span, depth: int) -> None:
        """Scan the span, which begins in that line. `source` is its text without the marks of containers."""
        position = span.start
        for block in blocks_of(source):
            block = block._replace(first=block.first + line, last=block.last + line)
            start = self.lines[block.first]
            position = self._inline(position, start)
            if position <= start:  # Otherwise it only looks like a block, inside a formula or a comment.
                position = self._block(block, Span(start, self.lines[block.last] - 1), depth)
        self._inline(position, span.end)

    def _inline(self, position: int, end: int) -> int:
        while position < end and (match := _MARKUP.search(self.text, position, end)):
            self.stream.prose(position, match.start())
            position = getattr(self, str(match.lastgroup))(match)
        self.stream.prose(position, end)
        return max(position, end)

    def _block(self, block: MarkdownBlock, span: Span, depth: int) -> int:
        if block.kind == "fence":
            return self._fence(block, span, depth)
        if block.kind == "heading":
            is_underlined = block.mark in "=-"
            if is_underlined and (re.search(r"[$\\]", block.words) or not re.match(r"\w", block.words)):
                return span.start
            level = "=-".index(block.mark) + 1 if is_underlined else len(block.mark)
            self.stream.add(Boundary(span, "heading", block.words, level))
        return span.end

    def _fence(self, block: MarkdownBlock, span: Span, depth: int) -> int:
        opener = Span(self.text.index(block.mark, span.start), self.lines[block.first + 1] - 1)
        body = Span(opener.end, self.lines[block.last - 1] if block.is_closed else span.end)
        is_endless = not block.is_closed and not self.text[span.end :].strip()
        self.unclosed.update([block.mark] if is_endless else [])
        directive = _DIRECTIVE.match(block.words)
        name = directive[1] if directive else ""
        if child := _CHILD.match(block.words):
            self.stream.include(Inclusion(Span(span.start, opener.end), child[1], ""))
        elif name == "include":
            self.stream.include(Inclusion(span, block.words.partition("}")[2].strip(), ""))
        elif "math" in (name, block.words):
            if not block.is_closed:
                return opener.end
            self._add(Span(opener.start, span.end), body, "```math")
        elif block.words in ("{=latex}", "{=tex}"):
            LatexScanner(self.stream, body.end).run(body.start)
        elif _WITH_TEXT.fullmatch(name) and depth < _DEEPEST:
            self.stream.add(Boundary(opener, "begin", name))
            self._blocks(
                block.content, block.first + 1, Span(self._options_end(body.start), body.end), depth + 1
            )
            self.stream.add(Boundary(Span(body.end, max(body.end, span.end)), "end", name))
        elif is_endless and re.search(r"\n\s*\n[^$]*\$", block.content[:5_000]):
            self.stream.unclosed.append(opener)
        return span.end

    def _options_end(self, position: int) -> int:
        options = _OPTIONS.match(self.text, position)
        return options.end() if options else position

    def _closed_by(self, closer: str, match: re.Match[str]) -> int | None:
        """Where the closer stands. Without one, the opener is plain text."""
        end = -1 if closer in self.unclosed else self.text.find(closer, match.end())
        self.unclosed.update([closer] if end < 0 else [])
        return None if end < 0 else end

    def struck(self, match: re.Match[str]) -> int:
        return match.end()

    def division(self, match: re.Match[str]) -> int:
        """Pandoc's and Quarto's `::: {.theorem}`, and MyST's `:::{note}`."""
        classes, span = match["classes"].replace("{prf:", "{"), Span(*match.span())
        directive = _DIRECTIVE.match(classes)
        if directive and (directive[1] == "math" or _WITH_CODE.fullmatch(directive[1])):
            end = self._closed_by(":::", match)
            if end is not None and directive[1] == "math":
                self._add(Span(span.start, end + 3), Span(span.end, end), "```math")
            return span.end if end is None else end + 3
        if word := re.search(r"[A-Za-z]+", classes):
            name = _QUARTO_KINDS.get(word[0], word[0])
            self.divisions.append((name, self.stream.is_hidden))
            self.stream.is_hidden |= _NEVER_SHOWN.search(classes) is not None
            self.stream.add(Boundary(span, "begin", name))
        elif self.divisions:
            name, self.stream.is_hidden = self.divisions.pop()
            self.stream.add(Boundary(span, "end", name))
        return self._options_end(span.end)

    def remark(self, match: re.Match[str]) -> int:
        """A comment of MyST."""
        self.stream.comment(Span(*match.span()), match["words"])
        return match.end()

    def role(self, match: re.Match[str]) -> int:
        if match["role_name"] == "math":
            self._add(Span(*match.span()), Span(*match.span("role_text")), "{math}")
        return match.end()

    def admonition(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(match.start(), match.start("kind")), "item", match["kind"]))
        return match.start("kind")

    def item(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "item"))
        return match.end()

    def quote(self, match: re.Match[str]) -> int:
        return match.end()

    decoration = quote

    def paragraph(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "paragraph"))
        return match.end()

    def comment(self, match: re.Match[str]) -> int:
        """HTML's, or Obsidian's between `%%`."""
        closer = "-->" if match[0] == "<!--" else "%%"
        end = self._closed_by(closer, match)
        if end is None or self._is_plain_text(match, end):
            return match.end()
        self.stream.comment(Span(match.start(), end + len(closer)), self.text[match.end() : end])
        return end + len(closer)

    def _is_plain_text(self, opener: re.Match[str], closer: int) -> bool:
        """Whether the opener stands in a sentence, and the closer belongs to a later one of its kind."""
        line = self.text[self.text.rfind("\n", 0, opener.start()) + 1 : opener.start()]
        between = self.text[opener.end() : closer]
        is_anothers = opener[0] in between or opener[0] == "%%"
        return bool(line.strip(" \t>") and is_anothers and re.search(_BLANK_LINE, between))

    def inclusion(self, match: re.Match[str]) -> int:
        self.stream.include(Inclusion(Span(*match.span()), match["file"], ""))
        return match.end()

    def element(self, match: re.Match[str]) -> int:
        end = self._closed_by(f"</{match['tag']}>", match)
        return match.end() if end is None or self._is_plain_text(match, end) else end

    def code(self, match: re.Match[str]) -> int:
        end = re.compile(rf"(?<!`)({match[0]})(?!`)|{_BLANK_LINE}").search(self.text, match.end())
        return end.end() if end and end[1] else match.end()

    def escape(self, match: re.Match[str]) -> int:
        self.stream.prose(match.start() + 1, match.end())
        return match.end()

    def definition(self, match: re.Match[str]) -> int:
        return self.stream.define(match[0], match.end())

    def environment(self, match: re.Match[str]) -> int:
        name = match["name"]
        if not MATH_ENVIRONMENTS.fullmatch(name):
            return match.end()
        return self._delimited(match, name, rf"\end{{{name}}}")

    def math(self, match: re.Match[str]) -> int:
        if match[0] != "$":
            return self._delimited(match, match[0].replace("\\\\", "\\"), _CLOSERS[match[0]])
        body = _INLINE.match(self.text, match.end())
        if body is None or not _is_formula(body[0], self.text[body.end() + 1 : body.end() + 2]):
            self.stream.prose(*match.span())
            return match.end()
        self._add(Span(match.start(), body.end() + 1), Span(*body.span()), "$")
        return body.end() + 1

    def _delimited(self, match: re.Match[str], delimiter: str, closer: str) -> int:
        """A blank line may stand inside a display, but not before prose: then the display is half typed."""
        ends = re.compile(rf"({re.escape(closer)})|(?<!\\){re.escape(match[0])}|\n[ \t\r>]*(?=\n)")
        for end in ends.finditer(self.text, match.end()):
            if end[1]:
                self._add(Span(match.start(), end.end()), Span(match.end(), end.start()), delimiter)
                return end.end()
            if end[0][0] != "\n" or delimiter in ("$`", r"\(") or _PROSE_LINE.match(self.text, end.end()):
                return match.end()
        self.stream.is_unfinished = True
        return match.end()

    def _add(self, span: Span, body: Span, delimiter: str) -> None:
        source = self.text[body.start : body.end]
        if "\n" in source and self._is_quoted(span.start):
            source = _QUOTE_MARKS.sub(lambda marks: " " * len(marks[0]), source)
        source = _LABEL.sub(lambda label: " " * len(label[0]), source)
        self.stream.formula(span, body, delimiter, source)

    def _is_quoted(self, position: int) -> bool:
        return self.text[self.text.rfind("\n", 0, position) + 1 : position].lstrip().startswith(">")


def _is_formula(body: str, after: str) -> bool:
    if after.isdigit() and (body[0].isdigit() or body[-1].isspace()):
        return False
    if not body[0].isspace() and not body[-1].isspace():
        return True
    return _LOOKS_MATHEMATICAL.search(body) is not None and not _ENDS_IN_WORD.search(body[-40:])
