"""Finds the prose, structure and mathematics of a Markdown file.

Dollars follow Pandoc's rule, which keeps prices out, but `$ x^2 $` is read too.
"""

from __future__ import annotations

import re

from closedform.core.tree import Span
from closedform.reader.markup.definitions import DEFINER
from closedform.reader.markup.outline import Inclusion
from closedform.reader.markup.stream import MATH_ENVIRONMENTS, Stream
from closedform.reader.source import Boundary

_MARKUP = re.compile(
    rf"""^(?:
      (?P<fence>[ \t>]*(?P<ticks>`{{3,}}(?=[^`\n]*$)|~{{3,}})(?P<info>[^\n]*))
    | (?P<heading>[ ]{{0,3}}(?P<level>\#{{1,6}})[ \t]+(?P<title>[^\n]*))
    | (?P<underlined>(?P<text>\w[^\n$]*)\n(?P<rule>={{3,}}|-{{3,}})[ \t\r]*$)
    | (?P<division>[ \t]*:{{3,}}(?P<classes>[^\n]*))
    | (?P<admonition>[ \t]*(?:!!!|\?\?\?\+?|===)[ \t]+(?P<kind>[\w-]*))
    | (?P<item>[ \t>]*(?:[-+*]|\d{{1,9}}[.)])[ \t]+)
    | (?P<quote>[ \t]*>[ \t>]*))
    | (?P<paragraph>\n(?:[ \t\r\f>]*\n)+)
    | (?P<inclusion>\{{\{{<\s*include\s+"?(?P<file>[^\s">]{{1,300}})"?\s*>\}}\}})
    | (?P<comment><!--)
    | (?P<struck>~~(?=[^\s~])[^~\n]{{1,1000}}(?<=\S)~~)
    | (?P<element><(?P<tag>pre|code|script|style|del|strike)\b)
    | (?P<math>\$`|\$\$?|\\\\?[\[(])
    | (?P<environment>\\begin\{{(?P<name>[A-Za-z]+\*?)\}})
    | (?P<definition>{DEFINER})
    | (?P<code>`+)
    | (?P<escape>\\[^\w\s])
    | (?P<decoration>\{{\#[\w:-]+\}}|\*+|\b_+|(?<!_)_++\b|\]\([^()\s]*\)|</?[a-z]+>)""",
    re.VERBOSE | re.MULTILINE,
)
_FRONT_MATTER = re.compile(r"---[ \t\r]*\n(?=[\w-]+:).*?\n(?:---|\.\.\.)[ \t\r]*$", re.DOTALL | re.MULTILINE)
_QUARTO_KINDS = {"prp": "proposition", "cnj": "conjecture", "exr": "exercise", "def": "definition"}
_CHILD = re.compile(r"""\s*\{r\b[^}]*\bchild\s*=\s*["']([^"']+)["']""")
_INLINE = re.compile(r"(?:\\(?:text|mbox)\{[^{}\n]*\}|[^$\\\n`]|\\.|\n(?![ \t\r>]*\n))++(?=\$)", re.DOTALL)
_LOOKS_MATHEMATICAL = re.compile(r"[\\^_]|[A-Za-z)]\s*[=<>]|^\s*[A-Za-z]\s*$")
_ENDS_IN_WORD = re.compile(r"[\s.,][A-Za-z]{2,}[,:]?\s+$")
_BLANK_LINE = r"\n[ \t\r>]*\n"
_CLOSERS = {"$`": "`$", "$$": "$$", r"\[": r"\]", r"\(": r"\)", r"\\[": r"\\]", r"\\(": r"\\)"}
_QUOTE_MARKS = re.compile(r"(?<=\n)[ \t]*>[ \t>]*")
_LABEL = re.compile(
    r"\(\\#eq:[\w-]+\)|^[ \t]*:(?:label|name|nowrap):.*", re.MULTILINE
)  # bookdown's and MyST's
_INDENTED = re.compile(r"(?:(?: {4}|\t)[^\n]*(?:\n|\Z)|[ \t\r]*\n)+")
_PROSE_LINE = re.compile(
    r"\n[ \t]*(?:#|```|[A-Za-z]{2,} [A-Za-z]{2,} |[A-Za-z]{3,}[\s,.:]|[\u0400-\u04ff\u3040-\u9fff])"
)


class MarkdownScanner:
    """Each method is named after a group of `_MARKUP`, and returns where scanning goes on."""

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.text = stream.text
        self.in_container = False  # under a list item or an admonition, where indentation is not code
        self.divisions: list[str] = []
        self.unclosed: set[str] = set()  # fences that the rest of the file does not close

    def run(self) -> None:
        front = _FRONT_MATTER.match(self.text)
        for definer in re.finditer(DEFINER, front[0] if front else ""):  # under `header-includes`
            self.definition(definer)
        position = front.end() if front else self._after_indented_code(0)
        while match := _MARKUP.search(self.text, position):
            self.stream.prose(position, match.start())
            position = self.stream.resume(match, getattr(self, str(match.lastgroup))(match))
        self.stream.prose(position, len(self.text))
        is_in_front_matter = not front and _FRONT_MATTER.match(self.text + "\n---") is not None
        self.stream.is_unfinished |= bool(self.divisions or self.unclosed) or is_in_front_matter

    def _after_indented_code(self, position: int) -> int:
        if not self.text.startswith(("    ", "\t"), position):
            self.in_container &= self.text.startswith(" ", position)
            return position
        code = None if self.in_container else _INDENTED.match(self.text, position)
        return code.end() if code else position

    def fence(self, match: re.Match[str]) -> int:
        ticks = match["ticks"]
        closer = re.compile(rf"^[ \t>]*{ticks}{ticks[0]}*[ \t]*(?=\r?$)", re.MULTILINE)
        end = None if ticks in self.unclosed else closer.search(self.text, match.end())
        if child := _CHILD.match(match["info"]):
            self.stream.include(Inclusion(Span(*match.span()), child[1], ""))
        if match["info"].strip(" \t\r{}") != "math":
            return end.end() if end else len(self.text)
        if end is None:
            self.unclosed.add(ticks)
            return match.end()
        self._add(Span(match.start("ticks"), end.end()), Span(match.end(), end.start()), "```math")
        return end.end()

    def struck(self, match: re.Match[str]) -> int:
        return match.end()

    def heading(self, match: re.Match[str]) -> int:
        title = match["title"].strip(" \t\r#")
        self.stream.add(Boundary(Span(*match.span()), "heading", title, len(match["level"])))
        self.in_container = False
        return match.end()

    def underlined(self, match: re.Match[str]) -> int:
        level = 1 if match["rule"][0] == "=" else 2
        self.stream.add(Boundary(Span(*match.span()), "heading", match["text"].strip(), level))
        return match.end()

    def division(self, match: re.Match[str]) -> int:
        if word := re.search(r"[A-Za-z]+", match["classes"]):
            name = _QUARTO_KINDS.get(word[0], word[0])
            self.divisions.append(name)
            self.stream.add(Boundary(Span(*match.span()), "begin", name))
        elif self.divisions:
            self.stream.add(Boundary(Span(*match.span()), "end", self.divisions.pop()))
        return match.end()

    def admonition(self, match: re.Match[str]) -> int:
        self.in_container = True
        self.stream.add(Boundary(Span(match.start(), match.start("kind")), "item", match["kind"]))
        return match.start("kind")

    def item(self, match: re.Match[str]) -> int:
        self.in_container = True
        self.stream.add(Boundary(Span(*match.span()), "item"))
        return match.end()

    def quote(self, match: re.Match[str]) -> int:
        return match.end()

    decoration = quote

    def paragraph(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "paragraph"))
        return self._after_indented_code(match.end())

    def comment(self, match: re.Match[str]) -> int:
        end = self.text.find("-->", match.end())
        if end < 0:
            return len(self.text)
        self.stream.comment(Span(match.start(), end + 3), self.text[match.end() : end])
        return end + 3

    def inclusion(self, match: re.Match[str]) -> int:
        self.stream.include(Inclusion(Span(*match.span()), match["file"], ""))
        return match.end()

    def element(self, match: re.Match[str]) -> int:
        end = self.text.find(f"</{match['tag']}>", match.end())
        return len(self.text) if end < 0 else end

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
