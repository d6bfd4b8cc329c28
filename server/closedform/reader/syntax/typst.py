"""Typst's mathematics as the tokens of the LaTeX that is set alike, with their places in the source.

What binds to what is as Typst sets it: `/` takes the items next to it, a script takes one item, their
round brackets vanish, and a letter that touches a bracket is one item with it, even in `f_i(x)`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from closedform.core.limits import FORMULA_SIZE, NESTING
from closedform.reader.syntax.macros import Macro
from closedform.reader.syntax.tokens import BLANK, TOUCHING, Token, tokenize
from closedform.reader.syntax.typst_code import STRING, comment_end, expression_end
from closedform.reader.syntax.typst_vocabulary import COMMANDS, FENCES, SYMBOLS
from closedform.reader.syntax.vocabulary import RELATIONS, SPELLINGS

_UNKNOWN = r"\unknown"
_SPACE = re.compile(r"(?:\s|//[^\n]*)*+")
_LETTER = r"[^\W\d_⁰-₟²³¹]"
_WORD = rf"{_LETTER}(?:{_LETTER}|[0-9])+"
_LEXEME = re.compile(
    rf"""{STRING} | {_WORD}(?:\.[a-z]+)* | [0-9]+(?:\.[0-9]+)? | [⁰-₟²³¹ᵏᵐˣʲᵢⱼ]+ | \\\S
    | \.\.\. | ::?= | =: | != | <==?> | <-+>? | \|?[-=]{{1,2}}>>? | ~~?>
    | [<>]= | << | >> | \[\| | \|\] | .""",
    re.VERBOSE | re.DOTALL,
)
_OPTION = re.compile(r"\s*([a-z][a-z-]+):(?!=)")
_GAP = re.compile(r"h\(\s*(-?[0-9.]*)\s*([a-z]*)")
_OPENERS, _CLOSERS = (*"([{⌊⌈⟨", "[|"), (*")]}⌋⌉⟩", "|]")
_STIRLING = r"{\{}{\}}{0pt}{}"  # only in braces: square brackets mostly hold a vector
_FRACTION, _SCRIPT = 1, 2  # how tightly each binds


def macro_key(name: str) -> str:
    """The name under which a `#let` is kept, apart from all of LaTeX's."""
    return "\\#" + name


@dataclass(slots=True)
class _Item:
    tokens: list[Token]
    start: int
    end: int
    is_round: bool = False  # in round brackets that vanish from an operand

    def braced(self) -> list[Token]:
        inner = self.tokens[1:-1] if self.is_round else self.tokens
        return [Token("{", self.start, self.start), *inner, Token("}", self.end, self.end)]


@dataclass(slots=True)
class _Arguments:
    rows: list[list[_Item]] = field(default_factory=lambda: [[]])  # semicolons part them
    options: dict[str, str] = field(default_factory=dict)


class _Translator:
    def __init__(self, text: str, macros: Mapping[str, Macro], parameters: Sequence[str]) -> None:
        self._text = text
        self._macros = macros
        self._parameters = {name: f"#{number}" for number, name in enumerate(parameters, 1)}
        self._end = self._start = self._depth = 0
        self._next = ""
        self._advance(0)

    def _advance(self, end: int) -> None:
        """Take all before `end` as read, and look at the lexeme after it."""
        self._end = position = end
        while space := _SPACE.match(self._text, position):
            position = space.end()
            if not self._text.startswith("/*", position):
                break
            position = comment_end(self._text, position)
        lexeme = _LEXEME.match(self._text, position)
        self._start, self._next = position, lexeme[0] if lexeme else ""

    def _take(self) -> Token:
        gap = TOUCHING if self._start == self._end else BLANK
        token = Token(self._next, self._start, self._start + len(self._next), gap)
        self._advance(token.end)
        return token

    def _touches(self, *lexemes: str) -> bool:
        return self._start == self._end and self._next in lexemes

    def sequence(self, stops: Sequence[str] = ()) -> list[Token]:
        tokens: list[Token] = []
        while self._next and self._next not in stops:
            gap = TOUCHING if self._start == self._end else BLANK
            item = self._item(0)
            item.tokens[0].gap = gap
            tokens += item.tokens
            FORMULA_SIZE.check(len(tokens))
        return tokens

    def _item(self, binding: int, sibling: str = "") -> _Item:
        """An atom with all that binds to it at least so tightly."""
        self._depth += 1
        NESTING.check(self._depth / 2)
        item, layers = self._atom(), 0
        while self._next != sibling and self._next:
            NESTING.check(layers := layers + 1)
            if self._touches("!", "'"):
                tokens = [*item.tokens, self._take()]
            elif self._next in ("^", "_"):
                tokens = self._scripted(item)
            elif self._next == "/" and binding <= _FRACTION:
                self._take()
                below = self._operand(_SCRIPT).braced()
                tokens = [Token(r"\frac", item.start, item.start), *item.braced(), *below]
            else:
                break
            FORMULA_SIZE.check(len(tokens))
            item = _Item(tokens, item.start, self._end)
        self._depth -= 1
        return item

    def _operand(self, binding: int, sibling: str = "") -> _Item:
        if not self._next or self._next in _CLOSERS:
            return _Item([Token(_UNKNOWN, self._end, self._end)], self._end, self._end)
        return self._item(binding, sibling)

    def _scripted(self, base: _Item) -> list[Token]:
        mark = self._take()
        script = self._operand(_SCRIPT, "_" if mark.text == "^" else "^")
        sign = base.tokens[0].text
        if len(base.tokens) == 1 and SPELLINGS.get(sign, sign) in RELATIONS:
            relation = _Item(base.tokens, base.start, script.end)
            return [Token(r"\overset", base.start, base.start), *script.braced(), *relation.braced()]
        return [*base.tokens, mark, *script.braced()]

    def _atom(self) -> _Item:
        if self._next in _OPENERS:
            return self._bracketed()
        token = self._take()
        text = token.text
        if text == "#":
            tokens = self._embedded(token)
        elif text == "√":
            tokens = [_respelled(token, r"\sqrt"), *self._operand(_SCRIPT).braced()]
        elif text[0] == '"' and len(text) > 1:
            tokens = self._applied(_words(token, self._next))
        elif re.match(_WORD, text):
            tokens = self._named(token)
        elif text in SYMBOLS or len(text) > 1 or text in "%$":
            is_literal = text[0].isdigit() or not text.isascii()
            known = SYMBOLS.get(text, _UNKNOWN)
            tokens = tokenize(text, token.start) if is_literal else [_respelled(token, known)]
        else:
            tokens = self._applied([token]) if text.isalpha() else tokenize(text, token.start)
        return _Item(tokens, token.start, self._end)

    def _applied(self, head: list[Token]) -> list[Token]:
        return head + self._bracketed().tokens if self._touches(*_OPENERS) else head

    def _bracketed(self) -> _Item:
        opener = self._take()
        inner = self.sequence(_CLOSERS)
        ends = [opener, self._take()] if self._next else [opener]
        first, *last = (_respelled(token, SYMBOLS.get(token.text, token.text)) for token in ends)
        is_round = [token.text for token in ends] == ["(", ")"]
        return _Item([first, *inner, *last], opener.start, self._end, is_round)

    def _named(self, token: Token) -> list[Token]:
        name = token.text.removeprefix("math.").removeprefix("sym.")
        if name in self._parameters:
            return [_respelled(token, self._parameters[name])]
        if macro := self._macros.get(macro_key(name)):
            head = [_respelled(token, macro_key(name))]
            if not macro.arity:
                return self._applied(head)
            given = self._arguments().rows[0] if self._touches("(") else []
            return self._call(token, head[0].text if len(given) == macro.arity else _UNKNOWN, given)
        if self._touches("(") and (name in COMMANDS or name not in SYMBOLS):
            return self._function(token, name, self._arguments())
        return self._applied([_respelled(token, SYMBOLS.get(name, _UNKNOWN))])

    def _embedded(self, sign: Token) -> list[Token]:
        """Code: a parameter, a helper's name or a gap. What other code would show is not known."""
        self._advance(expression_end(self._text, sign.end))
        code = self._text[sign.end : self._end]
        macro = self._macros.get(macro_key(code))
        if gap := _GAP.match(code):
            text = r"\quad" if gap[2] in ("em", "fr", "cm", "in") and gap[1][:1] not in "-.0" else r"\;"
        elif code.startswith("hide("):
            text = r"\relax"
        else:
            text = macro_key(code) if macro and not macro.arity else self._parameters.get(code, _UNKNOWN)
        return [Token(text, sign.start, self._end)]

    def _arguments(self) -> _Arguments:
        found = _Arguments()
        self._take()
        while self._next not in ("", ")"):
            if option := _OPTION.match(self._text, self._end):
                self._advance(option.end())
            start = self._start
            tokens = self.sequence((",", ";", ")"))
            if option:
                found.options[option[1]] = self._text[start : self._end]
            else:
                found.rows[-1].append(_Item(tokens, start, max(start, self._end)))
            if self._next in (",", ";") and self._take().text == ";":
                found.rows.append([])
        if self._next:
            self._take()
        else:  # half typed
            found.rows[-1].insert(0, _Item([Token(_UNKNOWN)], self._end, self._end))
        found.rows[1:] = filter(None, found.rows[1:])
        return found

    def _function(self, head: Token, name: str, arguments: _Arguments) -> list[Token]:
        given = [item for row in arguments.rows for item in row]
        if name in COMMANDS and given:
            if name in ("op", "upright") and given[0].tokens[:1] and given[0].tokens[0].text == r"\text":
                given[0].tokens = given[0].tokens[2:-1]
            return self._applied(self._call(head, COMMANDS[name], given[:1]))
        if name in FENCES and len(given) == 1:
            return self._between(head, FENCES[name], given[0].tokens)
        if name == "frac" and len(given) == 2:
            return self._call(head, r"\frac", given)
        if name == "binom" and len(given) > 1:
            lower = _Item(_joined(given[1:], ","), given[1].start, given[-1].end)
            return self._call(head, r"\binom", [given[0], lower])
        if name == "root" and len(given) == 2:
            command, *radicand = self._call(head, r"\sqrt", given[1:])
            return [command, Token("["), *given[0].tokens, Token("]"), *radicand]
        if name == "cases":
            return self._between(head, (r"\begin{cases}", r"\end{cases}"), _joined(given, "\\\\"))
        if name in ("vec", "mat"):
            rows = [[item] for item in given] if name == "vec" else arguments.rows
            return self._table(head, rows, arguments.options.get("delim", ""))
        return [Token(_UNKNOWN, head.start, self._end)]

    def _table(self, head: Token, rows: list[list[_Item]], delimiter: str) -> list[Token]:
        if delimiter == '"{"' and list(map(len, rows)) == [1, 1]:
            command, *rest = self._call(head, r"\genfrac", [rows[0][0], rows[1][0]])
            return [command, *(Token(token.text) for token in tokenize(_STIRLING)), *rest]
        kind = {"#none": "aligned", "": "pmatrix", '"("': "pmatrix", '"["': "bmatrix"}.get(
            delimiter, "vmatrix"
        )
        lines = [_Item(_joined(row, "&"), -1, -1) for row in rows]
        return self._between(head, (rf"\begin{{{kind}}}", rf"\end{{{kind}}}"), _joined(lines, "\\\\"))

    def _call(self, head: Token, command: str, arguments: Sequence[_Item]) -> list[Token]:
        tokens = [_respelled(head, command), *(token for item in arguments for token in item.braced())]
        tokens[-1].end = self._end
        return tokens

    def _between(self, head: Token, ends: tuple[str, str], inner: list[Token]) -> list[Token]:
        return [_respelled(head, ends[0]), *inner, Token(ends[1], self._end - 1, self._end)]


def _respelled(token: Token, text: str) -> Token:
    return Token(text, token.start, token.end, token.gap)


def _joined(items: Sequence[_Item], separator: str) -> list[Token]:
    return [token for item in items for token in (Token(separator), *item.tokens)][1:]


def _words(string: Token, following: str) -> list[Token]:
    """Typst spaces a string by itself, so that `1 "if" n` needs none of the spaces that LaTeX would."""
    words = re.sub(r"[\\{}$%#&^_]", " ", string.text[1:-1])
    inner = tokenize(words, string.start + 1)
    is_name = following in ("(", "_") or len(words) == 1
    closer = Token("}", string.end - 1, string.end, BLANK if words.endswith(" ") or not is_name else TOUCHING)
    return [_respelled(string, r"\text"), Token("{", string.start, string.start + 1), *inner, closer]


def tokenize_typst(
    text: str, offset: int, macros: Mapping[str, Macro], parameters: Sequence[str] = ()
) -> list[Token]:
    """The `parameters` of a helper, whose body this is, become `#1`, `#2` and so on."""
    tokens = _Translator(text, macros, parameters).sequence()
    for token in tokens:
        token.start += offset * (token.start >= 0)
        token.end += offset * (token.end >= 0)
    return tokens
