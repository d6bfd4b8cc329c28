"""Finds the prose, structure and mathematics of a Typst file. Code is stepped over, never run."""

from __future__ import annotations

import re

from closedform.core.limits import NESTING
from closedform.core.tree import Span
from closedform.reader.markup.outline import Assignment, Helper, Inclusion
from closedform.reader.markup.stream import Stream
from closedform.reader.source import Boundary
from closedform.reader.syntax.macros import UNKNOWN, Macro
from closedform.reader.syntax.typst import macro_key
from closedform.reader.syntax.typst_code import (
    IDENTIFIER,
    STRING,
    closing_dollar,
    comment_end,
    expression_end,
    statement_end,
)

_EVERYWHERE = r"(?P<math>\$) | (?P<comment>//[^\n]*(?:\n(?![ \t]*\n))?|/\*) | (?P<raw>`+)"
_KEYWORD = r"(?P<keyword>let|set|show|import|include)\b(?!-)"
_MARKUP = re.compile(
    rf"""(?P<heading>^[ \t]*(?P<level>=+)[ \t]+(?P<title>[^\n]*))
    | (?P<item>^[ \t]*(?:[-+/]|\d{{1,9}}\.)[ \t]+)
    | (?P<paragraph>\n(?:[ \t]*\n)+)
    | (?P<decoration>https?://[^\s\[\]]*|<[\w:.-]+>|@[\w:-]+|\*|\b_|_\b)
    | (?P<escape>\\.|~)
    | (?P<statement>\#{_KEYWORD})
    | (?P<control>\#(?:if|for|while)\b)
    | (?P<call>\#(?P<name>{IDENTIFIER}(?:\.{IDENTIFIER})*|(?=[({{\[])))
    | (?P<bracket>[\[\]]) | {_EVERYWHERE}""",
    re.VERBOSE | re.MULTILINE,
)
_CODE = re.compile(
    rf"""(?P<decoration>{STRING}) | (?P<statement>(?<![\w.-]){_KEYWORD})
    | (?P<bracket>[()\[\]{{}}]) | {_EVERYWHERE}""",
    re.VERBOSE | re.DOTALL,
)
_LET = re.compile(rf"\s*({IDENTIFIER})(?:\(([^()]*)\))?\s*=\s*(.*)", re.DOTALL)
_FILE = re.compile(r'\s*"([^"@][^"]*)"\s*(?::(.*))?', re.DOTALL)
_OPERATOR = re.compile(r'math\.op\(\s*("\w+")\s*(?:,[^()]*)?\)')
_STYLED = re.compile(
    r"(?:text|box|rect|highlight|emph|strong)\(\s*(?:[^\[\]$]*,)?\s*(?:(\w+)|\$\s*#?(\w+)\s*\$)\s*(?:,[^\[\]$]*)?\)"
    r"|(?:text|box|rect|highlight|emph|strong)(?:\([^\[\]$]*\))?\[\s*\$?\s*#(\w+)\s*\$?\s*\]"
    r"|\{(?:\s*set [^\n;]*[\n;])*\s*(\w+)\s*\}"
)
_WORD_BEFORE = re.compile(r"[\w$,][ \t]*\Z")
_INLINE = re.compile(r"|text|emph|strong|underline|highlight|smallcaps|link|box|footnote|cite|ref|h|v")
_UNSEEN = ("strike", "hide", "raw")
_HALF_TYPED = re.compile(
    r"\n[ \t]*\n[ \t]*(?:=+ |#[a-z]+\[|[A-Z][a-z]+ [a-z]+ )|[\s.,][A-Za-z]{2,}[,:]?\s+\Z"
)


class TypstScanner:
    """Each method is named after a group of `_MARKUP` or `_CODE`, and returns where scanning goes on."""

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.text = stream.text
        self.depth = 0

    def run(self) -> None:
        position = 0
        while position < len(self.text):
            position = self._scan(_MARKUP, position)

    def _scan(self, pattern: re.Pattern[str], position: int) -> int:
        """Up to and with the bracket that closes the block."""
        while match := pattern.search(self.text, position):
            if pattern is _MARKUP:
                self.stream.prose(position, match.start())
            if match[0] in (")", "]", "}"):
                return match.end()
            position = self.stream.resume(match, getattr(self, str(match.lastgroup))(match))
        if pattern is _MARKUP:
            self.stream.prose(position, len(self.text))
        return len(self.text)

    def _block(self, start: int) -> int:
        if self.depth >= NESTING.most:
            return start + 1
        self.depth += 1
        self.stream.open_group("[")
        end = self._scan(_MARKUP if self.text[start] == "[" else _CODE, start + 1)
        self.stream.close_group("[")
        self.depth -= 1
        return end

    def bracket(self, match: re.Match[str]) -> int:
        self.stream.prose(*match.span(), " ")
        return self._block(match.start())

    def call(self, match: re.Match[str]) -> int:
        name, position = match["name"].removesuffix(".with"), match.end()
        if name in _UNSEEN:
            return expression_end(self.text, match.start() + 1)
        is_environment = self.text[position : position + 1] in ("(", "[") and not self._is_inline(match)
        if is_environment:
            self.stream.add(Boundary(Span(*match.span()), "begin", name))
        while self.text[position : position + 1] in (("(", "[") if name else ("(", "[", "{")):
            position = self._block(position)
        if is_environment:
            self.stream.add(Boundary(Span(position - 1, position), "end", name))
        return position

    def _is_inline(self, call: re.Match[str]) -> bool:
        """Whether the call styles a few words of a sentence."""
        if _INLINE.fullmatch(call["name"]):
            return True
        is_in_sentence = _WORD_BEFORE.search(self.text, max(0, call.start() - 10), call.start()) is not None
        return is_in_sentence and not self.text.startswith("[\n", call.end())

    def control(self, match: re.Match[str]) -> int:
        """Which branch is set, and how often, only running the code would tell."""
        return statement_end(self.text, match.end())

    def statement(self, match: re.Match[str]) -> int:
        end = statement_end(self.text, match.end())
        rest, keyword = self.text[match.end() : end], match["keyword"]
        if keyword == "let" and (binding := _LET.match(rest)):
            self.stream.assign(_helper(binding[1], binding[2], binding[3].strip()))
        elif keyword in ("import", "include") and (file := _FILE.match(rest)):
            names = re.findall(r"[\w-]+(?:\s+as\s+[\w-]+)?", file[2] or "")
            only = None if "*" in (file[2] or "") else frozenset(map(macro_key, names))
            span = Span(match.start(), end)
            self.stream.include(Inclusion(span, file[1], "", has_text=keyword == "include", only=only))
        return end

    def math(self, match: re.Match[str]) -> int:
        end = closing_dollar(self.text, match.end())
        if end is None:
            self.stream.is_unfinished = True
            return match.end()
        body = self.text[match.end() : end]
        is_display = body[:1].isspace() and body[-1].isspace()
        unfinished = _HALF_TYPED.search(body)
        if unfinished and (unfinished[0].count("\n") > 1 or not is_display) and " " in body.strip():
            return match.end()
        span, delimiter = Span(match.start(), end + 1), "$ " if is_display else "$"
        self.stream.formula(span, Span(match.end(), end), delimiter, is_argument=match.re is _CODE)
        return end + 1

    def comment(self, match: re.Match[str]) -> int:
        start = match.start()
        if match[0] != "/*":
            line = match[0].rstrip()
            self.stream.comment(Span(start, start + len(line)), line[2:])
            self.stream.prose(start, match.end(), " ")
            return match.end()
        end = comment_end(self.text, start)
        self.stream.comment(Span(start, end), self.text[start + 2 : end - 2])
        return end

    def raw(self, match: re.Match[str]) -> int:
        end = -1 if len(match[0]) == 2 else self.text.find(match[0], match.end())
        self.stream.is_unfinished |= end < 0 and len(match[0]) != 2
        return match.end() if end < 0 else end + len(match[0])

    def heading(self, match: re.Match[str]) -> int:
        title = re.sub(r"<[\w:.-]+>|//.*", "", match["title"]).strip()
        closes_block = title.count("]") > title.count("[")
        end = match.start("title") + title.index("]") if closes_block else match.end()
        self.stream.add(Boundary(Span(match.start(), end), "heading", title, len(match["level"])))
        return end

    def item(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "item"))
        return match.end()

    def paragraph(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "paragraph"))
        return match.end()

    def decoration(self, match: re.Match[str]) -> int:
        return match.end()

    def escape(self, match: re.Match[str]) -> int:
        self.stream.prose(*match.span(), match[0][1:] or " ")
        return match.end()


def _helper(name: str, signature: str | None, value: str) -> Assignment | Helper:
    """A formula, an operator, a symbol, or a function that only styles its argument."""
    key = macro_key(name)
    written = [word.strip() for word in (signature or "").split(",") if word.strip()]
    parameters = tuple(word for word in written if ":" not in word)
    if len(parameters) > 9 or any(word.startswith("..") for word in parameters):
        return Assignment(key, UNKNOWN)
    if value.startswith("$") and (end := closing_dollar(value, 1)):
        if len(written) == len(parameters) and re.fullmatch(r"\s*(//.*)?", value[end + 1 :]):
            return Helper(key, parameters, value[1:end])
    elif operator := _OPERATOR.fullmatch(value):
        return Helper(key, (), f"op({operator[1]})")
    elif re.fullmatch(r'(sym|math)\.[A-Za-z.]+|"\w+"|[0-9]+', value) and not parameters:
        return Helper(key, (), value)
    elif (styled := _STYLED.fullmatch(value[:300])) and len(parameters) == 1:
        shown = re.search(rf"(?<![\w.]){re.escape(parameters[0])}\s*\$?\s*[,)\]}}]", value)
        if shown and (parameters[0] in styled.groups() or styled[1]):
            return Assignment(key, Macro("#1", 1))
    return Assignment(key, UNKNOWN)
