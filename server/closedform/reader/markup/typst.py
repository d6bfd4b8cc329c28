"""Finds the prose, structure and mathematics of a Typst file. Code is stepped over, never run."""

from __future__ import annotations

import re

from closedform.core.limits import MACRO_SIZE, NESTING, LimitExceeded
from closedform.core.tree import Span
from closedform.reader.markup.stream import Stream
from closedform.reader.markup.table import Inclusion
from closedform.reader.source import Boundary
from closedform.reader.syntax.macros import UNKNOWN, Macro, expand, source_of
from closedform.reader.syntax.typst import macro_key, tokenize_typst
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
_ASSIGNS = rf"(?<![\w.-])(?<!let )(?P<assigned>{IDENTIFIER}|\([\w\s,-]{{1,100}}\))[ \t]*[-+*/]?=(?![=>])"
_ASSIGNMENT = re.compile(_ASSIGNS)
_CODE = re.compile(
    rf"""(?P<decoration>{STRING}) | (?P<statement>(?<![\w.-]){_KEYWORD})
    | (?P<assignment>{_ASSIGNS}) | (?P<bracket>[()\[\]{{}}]) | {_EVERYWHERE}""",
    re.VERBOSE | re.DOTALL,
)
_LET = re.compile(rf"\s*({IDENTIFIER})(?:\(([^()]*)\))?\s*=\s*(.*)", re.DOTALL)
_FILE = re.compile(r'\s*"([^"]+)"\s*(?:as\s+[\w-]+\s*)?(?::(.*))?', re.DOTALL)
_IMPORTED = re.compile(r"([\w.-]+)(?:\s+as\s+([\w-]+))?")
_EMPTY = re.compile(r'(?:none|\[\s*\]|\{\s*(?:none\s*)?\}|""|(?:hide|strike)\(\w+\))\s*(?://.*)?')
_IF = re.compile(rf"(?:\{{\s*)?if\s+({IDENTIFIER})\s*[\[{{]")
_NOTHING = Macro(UNKNOWN.body, 1, final=True)  # a function that shows nothing
_FALSE = Macro(r"\iffalse", final=True)
_MOST_UNCLOSED = 8  # statements, each of which costs a reading of all the rest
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
        self.macros = stream.macros
        self.depth = self.unclosed = 0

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
        self.macros.open_group("[")
        end = self._scan(_MARKUP if self.text[start] == "[" else _CODE, start + 1)
        self.macros.close_group("[")
        self.depth -= 1
        return end

    def bracket(self, match: re.Match[str]) -> int:
        self.stream.prose(*match.span(), " ")
        return self._block(match.start())

    def call(self, match: re.Match[str]) -> int:
        name, position = match["name"].removesuffix(".with"), match.end()
        if name in _UNSEEN or self.macros.get(macro_key(name)) == _NOTHING:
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
        end = self._statement_end(match.end())
        self._doubt_assigned(self.text[match.end() : end])
        return end

    def _statement_end(self, position: int) -> int:
        """A statement whose bracket is never closed ends with its paragraph."""
        end = statement_end(self.text, position) if self.unclosed < _MOST_UNCLOSED else len(self.text)
        gap = self.text.find("\n\n", position) if end == len(self.text) else -1
        if gap < 0 or (self.unclosed < _MOST_UNCLOSED and statement_end(self.text + "\n;", position) == end):
            return end
        self.unclosed += 1
        self.stream.is_unfinished = True
        return gap

    def _doubt_assigned(self, code: str) -> None:
        for found in _ASSIGNMENT.finditer(code):
            self.assignment(found)

    def assignment(self, match: re.Match[str]) -> int:
        """Code such as `c = 2` or `(a, b) = (b, a)` changes what an earlier `let` has bound."""
        for name in re.findall(IDENTIFIER, match["assigned"]):
            if macro_key(name) in self.macros:
                self.macros.doubt(macro_key(name))
        return match.end()

    def statement(self, match: re.Match[str]) -> int:
        end = self._statement_end(match.end())
        rest, keyword = self.text[match.end() : end], match["keyword"]
        if keyword == "let" and (binding := _LET.match(rest)):
            self._doubt_assigned(binding[3] if binding[2] is None and binding[3].startswith("{") else "")
            self.macros.assign(
                macro_key(binding[1]), self._helper(binding[1], binding[2], binding[3].strip())
            )
        elif keyword == "let":  # A pattern, a name without a value, or parameters with brackets in them.
            names = re.findall(IDENTIFIER, rest.partition("=")[0])
            for name in names if rest.lstrip().startswith("(") else names[:1]:
                self.macros.assign(macro_key(name), UNKNOWN)
        elif keyword in ("import", "include") and (file := _FILE.match(rest)):
            names = _IMPORTED.findall(file[2] or "")
            only = frozenset((macro_key(old), macro_key(new or old)) for old, new in names)
            if not file[1].startswith("@"):
                taken = None if "*" in (file[2] or "") else only
                span = Span(match.start(), end)
                self.stream.include(Inclusion(span, file[1], "", has_text=keyword == "include", only=taken))
            for _, name in sorted(only) if file[1].startswith("@") else ():
                if name in self.macros:
                    self.macros.assign(name, UNKNOWN)
        return end

    def _helper(self, name: str, signature: str | None, value: str) -> Macro:
        """A formula, an operator, a symbol, or a function that only styles its argument or drops it."""
        written = [word.strip() for word in (signature or "").split(",") if word.strip()]
        parameters = tuple(word for word in written if ":" not in word)
        if written and self._shows_nothing(value):
            return _NOTHING
        if len(parameters) > 9 or any(word.startswith("..") for word in parameters):
            return UNKNOWN
        if value.startswith("$") and (end := closing_dollar(value, 1)):
            if len(written) == len(parameters) and re.fullmatch(r"\s*(//.*)?", value[end + 1 :]):
                return self._as_macro(parameters, value[1:end])
        elif operator := _OPERATOR.fullmatch(value):
            return self._as_macro((), f"op({operator[1]})")
        elif value in ("true", "false") and not parameters:
            return _FALSE if value == "false" else UNKNOWN
        elif re.fullmatch(r'(sym|math)\.[A-Za-z.]+|"\w+"|[0-9]+', value) and not parameters:
            return self._as_macro((), value)
        elif (styled := _STYLED.fullmatch(value[:300])) and len(parameters) == 1:
            shown = re.search(rf"(?<![\w.]){re.escape(parameters[0])}\s*\$?\s*[,)\]}}]", value)
            if shown and (parameters[0] in styled.groups() or styled[1]):
                return Macro("#1", 1)
        return UNKNOWN

    def _shows_nothing(self, value: str) -> bool:
        """As `none` does, or `if draft { body }` after `let draft = false`."""
        if (test := _IF.match(value)) and not re.search(r"\belse\b", value):
            return test[1] == "false" or self.macros.get(macro_key(test[1])) == _FALSE
        return _EMPTY.fullmatch(value) is not None

    def _as_macro(self, parameters: tuple[str, ...], formula: str) -> Macro:
        """The formula is kept as a LaTeX macro, with other helpers put in."""
        try:
            tokens = expand(tokenize_typst(formula, 0, self.macros, parameters), self.macros)
            MACRO_SIZE.check(len(tokens))
        except LimitExceeded:
            return UNKNOWN
        return Macro(source_of(tokens), len(parameters))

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
