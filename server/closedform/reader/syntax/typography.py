r"""Takes out what only affects the look of a formula, and gives each symbol one spelling.

A command and the name it decorates become one token: `\mathrm e`, `\operatorname erf`, `\name tilde_a`.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from closedform.core.limits import NESTING
from closedform.reader.syntax.decimals import with_decimal_commas
from closedform.reader.syntax.spelled import is_bold_function
from closedform.reader.syntax.styling import (
    ARROWS,
    CLOSING,
    DECORATIONS,
    INTERTEXT,
    LIMITS,
    MATH_SHIFTS,
    NEUTRAL,
    OPENING,
    PLAIN_TEX,
    SILENT,
    SKIPPED_ARGUMENTS,
    SPACES,
    SWITCHES,
    TEXT,
    UPRIGHT,
    WRAPPERS,
)
from closedform.reader.syntax.tokens import BLANK, SPACED, Token, group_end, is_number, joined
from closedform.reader.syntax.vocabulary import (
    CONNECTIVES,
    EXPECTATION,
    FUNCTION_NAMES,
    GREEK,
    INDICATOR,
    OPERATORS,
    RELATIONS,
    SIGNS,
    SPELLINGS,
)


class _Stripper:
    def __init__(self, tokens: list[Token], depth: int) -> None:
        NESTING.check(depth)
        self.tokens = tokens
        self.depth = depth
        self.position = 0
        self.out: list[Token] = []
        self.asides: list[Token] = []  # what is written on a relation's sign, to be put after the formula

    def run(self) -> list[Token]:
        tokens, out = self.tokens, self.out
        while self.position < len(tokens):
            token = tokens[self.position]
            self.position += 1
            text = token.text = SPELLINGS.get(token.text, token.text)
            if text in _HANDLERS:
                _HANDLERS[text](self, token)
            elif text not in SILENT and text != "$":
                out.append(token)
        return out + self.asides

    def peek(self, ahead: int = 0) -> str:
        index = self.position + ahead
        text = self.tokens[index].text if index < len(self.tokens) else ""
        return SPELLINGS.get(text, text)

    def through(self, text: str, first: Token) -> None:
        """Emit one token for all that was read since `first`."""
        self.out.append(joined(text, first, self.tokens[self.position - 1]))

    def argument(self) -> list[Token]:
        start, self.position = self.position, group_end(self.tokens, self.position)
        found = self.tokens[start : self.position]
        return found[1:-1] if len(found) > 1 else found

    def skip_options(self) -> None:
        self.position += self.peek() == "*"
        if self.peek() == "[":
            self.position += next((ahead + 1 for ahead in range(12) if self.peek(ahead) == "]"), 0)

    def inside(self, tokens: list[Token]) -> list[Token]:
        return _Stripper(tokens, self.depth + 1).run()

    def space(self, token: Token) -> None:
        if self.position < len(self.tokens):
            self.tokens[self.position].gap = SPACED
        if token.text != r"\," and (self.peek() in SPACES or self._before_range()):
            self.through(r"\quad", token)

    def _before_range(self) -> bool:
        r"""Whether this is the space in `a_n = 2a_{n-1} \; n > 0`."""
        if not self.peek().isalpha() or self.peek(1) not in (">", ">=", r"\in"):
            return False
        return any(token.text == "=" for token in self.out[-200:])

    def skip(self, token: Token) -> None:
        self.skip_options()
        written = self.tokens[self.position : group_end(self.tokens, self.position)]
        texts = {SPELLINGS.get(part.text, part.text) for part in written}
        if token.text == r"\tag" and "$" in texts and not texts.isdisjoint(RELATIONS):  # a side condition
            self.out.append(Token(r"\quad"))
            self.text(token)
            return
        arguments = [self.argument() for _ in range(SKIPPED_ARGUMENTS[token.text])]
        if token.text == r"\hspace" and arguments[0] and arguments[0][0].text != "-":
            self.through(r"\quad", token)

    def row(self, token: Token) -> None:
        self.position += self.peek() == "*"
        if self.peek() == "[" and self.tokens[self.position].gap < BLANK:
            self.skip_options()
        self.out.append(token)

    def sized(self, token: Token) -> None:
        text = self.peek()
        if not text:
            return
        self.position += 1
        if token.text in OPENING:
            text = {"|": r"\lvert", "<": r"\langle", ".": ""}.get(text, text)
        elif token.text in CLOSING:
            text = {"|": r"\rvert", ">": r"\rangle", ".": r"\right."}.get(text, text)
        if text and not (text == r"\right." and self._is_resumed()):
            self.through(text, token)

    def _is_resumed(self) -> bool:
        r"""Whether the bracket goes on in the next row, after a `\left.` there."""
        ahead = "".join(token.text for token in self.tokens[self.position : self.position + 8])
        return re.search(r"\\\\.*\\left\.", ahead) is not None

    def wrapper(self, token: Token) -> None:
        if token.text in (r"\textcolor", r"\colorbox"):
            self.skip_options()
        marks = [part for _ in range(WRAPPERS[token.text]) for part in self.argument()]
        note = "".join(part.text for part in marks)
        inner = self.inside(self.argument())
        if token.text.endswith("brace") and self.peek() in ("_", "^"):
            self.position += 1
            self.argument()
        if [part.text for part in inner] == ["="] and re.search(r"def|triangle|Delta|\?", note):
            self.through(r"\approx" if "?" in note else ":=", token)
        elif token.text in _STACKED and len(inner) == 1 and inner[0].text in RELATIONS:
            self.annotated(inner[0].text, marks, token)
        elif token.text in _STACKED and len(inner) == 1 and inner[0].text.isalpha() and r"\text" not in note:
            self.through(token.text, token)  # The mark makes another symbol of the letter.
        elif token.text in LIMITS and inner and inner[0].text in _WITH_LIMITS:
            self.out += [joined(inner[0].text, token, token), *inner[1:], Token(LIMITS[token.text])]
            self.braced(self.inside(marks), token)
        elif [part.text for part in inner] == [":"]:
            self.colon(token)
        elif inner:
            self.content(inner, token)

    def annotated(self, sign: str, marks: list[Token], first: Token) -> None:
        r"""A relation's sign with `n \to \infty` on it, or a reason, or the d of "in distribution"."""
        note = self.inside(marks)
        if any(part.text == r"\to" for part in note):
            self.asides += [Token(r"\quad"), *note]
        elif _IN_LAW.fullmatch("".join(part.text for part in note)) or (sign == r"\to" and note):
            sign = first.text
        self.through(sign, first)

    def arrow(self, token: Token) -> None:
        start = self.position
        self.skip_options()
        marks = self.tokens[start + 1 : self.position - 1] if self.position > start else []
        self.annotated(ARROWS[token.text], marks + self.argument(), token)

    def switch(self, token: Token) -> None:
        r"""`{\cal F}` is `\mathcal{F}`."""
        if token.text != r"\bf" or (self.out and self.out[-1].text == "{" and self.peek(1) == "}"):
            self.decorated(joined(SWITCHES[token.text], token, token))

    def underline(self, token: Token) -> None:
        """Under one letter it makes another, but in an exponent it makes a falling power."""
        letter = self.peek(1) if self.peek() == "{" and self.peek(2) == "}" else self.peek()
        if (letter.isalpha() or letter in GREEK) and "^" not in (part.text for part in self.out[-2:]):
            self.argument()
            self.through(r"\name underline_" + letter.lstrip("\\"), token)
        else:
            self.out.append(token)

    def script(self, token: Token) -> None:
        """An empty one only aligns the other."""
        start = self.position
        if token.text == "_" and self.out and self.out[-1].text in (r"\to", r"\sim"):
            sign = self.out.pop()
            self.annotated(sign.text, self.argument(), joined(r"\underset", sign, sign))
        elif self.peek() != "{" or self.peek(1) not in ("}", r"\vphantom") or self.inside(self.argument()):
            self.position = start
            self.out.append(token)

    def overline(self, token: Token) -> None:
        end = group_end(self.tokens, self.position)
        after = self.tokens[end].text if end < len(self.tokens) else ""
        is_conjugate = self.tokens[max(0, end - 2)].text in "xyzw"
        if after == "_" or (after == "(" and not is_conjugate):
            self.decorated(joined(r"\bar", token, token))
        else:
            self.out.append(token)

    def general_fraction(self, token: Token) -> None:
        r"""The delimiters of `\genfrac[]` are two arguments, and no pair of brackets."""
        self.out.append(token)
        for _ in range(4):
            self.braced(self.inside(self.argument()), token)

    def root(self, token: Token) -> None:
        self.out += [joined(r"\sqrt", token, token), Token("[")]

    def environment(self, token: Token) -> None:
        name, rows = PLAIN_TEX[token.text], self.argument()
        inner = self.inside(_with_text_column(rows) if name == "cases" else rows)
        last = self.tokens[self.position - 1]
        self.out += [joined(rf"\begin{{{name}}}", token, token), *inner]
        self.out.append(joined(rf"\end{{{name}}}", last, last))

    def numcases(self, token: Token) -> None:
        r"""`\begin{numcases}{a_n =}` sets its argument before a brace."""
        self.out += [*self.inside(self.argument()), joined(r"\begin{cases}", token, token)]
        self.tokens[self.position :] = _with_text_column(self.tokens[self.position :])

    def empheq(self, token: Token) -> None:
        r"""So does `\begin{empheq}[left={a_n = \empheqlbrace}]{align}` with an option."""
        length = next((ahead for ahead in range(200) if self.peek(ahead) == "]"), 0)
        options = self.tokens[self.position : self.position + length]
        self.position += length + bool(length)
        self.argument()
        texts = [part.text for part in options]
        start = next((i + 5 for i in range(length) if texts[i : i + 5] == [*"left="]), length)
        end = next((i for i in range(start, length) if texts[i].endswith("lbrace")), start)
        left = options[start:end]
        unclosed = sum((part.text == "{") - (part.text == "}") for part in left)
        self.out += [*self.inside(left[unclosed:]), joined(r"\begin{cases}", token, token)]

    def period(self, token: Token) -> None:
        """Tight between two factors, as in `2.a_n` or `n.(n+1)`, it multiplies."""
        before, after = self.out[-1].text if self.out else "&", self.peek()
        is_tight = after and not token.gap and not self.tokens[self.position].gap
        is_product = (before.isalnum() or before in (")", "}", "!")) and (after.isalpha() or after == "(")
        self.through("*" if is_tight and is_product and self.peek(1) != "." else ".", token)

    def braced(self, inner: list[Token], first: Token) -> None:
        last = self.tokens[self.position - 1]
        self.out += [joined("{", first, first), *inner, joined("}", last, last)]

    def upright(self, token: Token) -> None:
        self.position += self.peek() == "*"
        argument = self.argument()
        name = "".join(part.text for part in argument if part.text not in SPACES)
        if not self.name(name, token):
            if re.fullmatch("[A-Za-z]+", name) and token.text == r"\operatorname":
                self.through(r"\operatorname " + name, token)
            elif re.fullmatch("[A-Za-z]+", name):
                self.through('"' + _words(argument), token)
            else:
                self.content(self.inside(argument), token)

    def content(self, inner: list[Token], first: Token) -> None:
        if len(inner) == 1:
            self.through(inner[0].text, first)
        else:
            self.braced(inner, first)

    def name(self, name: str, token: Token) -> bool:
        """Emit an upright letter or the name of a known function, if that is what `name` is."""
        if name in ("e", "i", "C"):
            self.through(r"\mathrm " + name, token)
        elif len(name) == 1 and name.isalnum():
            self.through(name, token)
        elif re.fullmatch("d[xyztuvrs]", name):
            self.out.append(joined("d", token, token))
            self.out.append(joined(name[1], Token(""), self.tokens[self.position - 1]))
        elif name == "mod":
            self.through(r"\mod", token)
        elif name in FUNCTION_NAMES:
            self.through(r"\operatorname " + name, token)
        else:
            return False
        return True

    def roman(self, token: Token) -> None:
        r"""`{\rm e}` is `\mathrm{e}`."""
        if self.peek() == "{":
            self.upright(token)
        elif self.out and self.out[-1].text == "{":
            token = joined(r"\mathrm", self.out.pop(), token)
            self.position -= 1
            self.tokens[self.position] = Token("{")
            self.upright(token)
        elif self.position == 1 and self.depth:  # it reaches to the end of an argument
            self.tokens[:] = [token, Token("{"), *self.tokens[1:], Token("}")]
            self.upright(token)

    def decorated(self, token: Token) -> None:
        style = DECORATIONS[token.text]
        inner = self.inside(self.argument())
        name = inner[0].text if len(inner) == 1 else ""
        is_set = style == "mathbb" or (style == "mathbf" and self.out and self.out[-1].text == r"\in")
        is_scripted = len(inner) > 2 and inner[1].text == "_" and group_end(inner, 2) == len(inner)
        is_moment = style == "mathbb" or (style == "mathbf" and self.peek() == "[")
        if is_scripted and style in ("tilde", "hat", "check", "breve") and inner[0].text.isalpha():
            last = self.tokens[self.position - 1]  # `\hat{f_2}` is `\hat f_2`.
            self.out += [joined(rf"\name {style}_{inner[0].text}", token, inner[0]), *inner[1:]]
            self.out[-1].end, self.out[-1].ends = last.end, last.ends
        elif style in ("mathbb", "mathbf") and (name == "1" or (name, style) == ("I", "mathbb")):
            self.through(INDICATOR, token)
        elif is_moment and name in ("E", "P", "V"):
            self.through(f"{EXPECTATION}{style}_{name}", token)
        elif is_set and name in ("N", "Z", "Q", "R", "C"):
            self.through("\\" + name, token)
        elif style == "mathcal" and name in ("O", "o"):
            self.through(name, token)
        elif style == "mathbf" and is_bold_function(name, self.tokens[self.position :]):
            self.through(r"\name mathbf_" + name, token)
        elif style in ("mathbf", "mathbb", "vec") and not (name.isdigit() and name != "1") and name:
            self.through(token.text, token)  # a vector, a matrix or an operator: not a number
        elif name in GREEK or (len(name) == 1 and name.isalpha()):
            self.through(rf"\name {style}_" + name.lstrip("\\"), token)
        elif name.startswith(r"\name ") or re.fullmatch('"[A-Za-z]+', name):
            self.through(rf"\name {style}_" + name.split()[-1].lstrip('"'), token)
        elif style == "mathbf":
            self.braced(inner, token)
        else:
            self.through(token.text, token)

    def text(self, token: Token) -> None:
        argument = self.argument()
        last = self.tokens[self.position - 1]
        words = _words(argument) + (" " if last.gap else "")
        if token.text in TEXT and self.name("mod" if words.strip() == "mod" else words, token):
            return
        runs: list[list[Token]] = [[]]
        for part in argument:
            if part.text in MATH_SHIFTS:
                runs.append([])
            else:
                runs[-1].append(part)
        if len(runs) == 1 and token.text in TEXT:
            self.through('"' + words if words.strip() else r"\quad", token)
            return
        for index, run in enumerate(runs):
            if index % 2:
                self.out += self.inside(run)
            elif run:
                self.out.append(joined(f'" {_words(run)} ', run[0], run[-1]))
        if token.text in INTERTEXT:
            self.out.append(Token("\\\\"))

    def dead(self, token: Token) -> None:
        while self.peek() not in ("", r"\fi", r"\else"):
            self.position += 1

    def equation_number(self, token: Token) -> None:
        self.position = len(self.tokens)

    def either_sign(self, token: Token) -> None:
        r"""In `1 - x + x^2 \mp \dots` it says that the signs go on alternating."""
        sign = "+" if token.text == r"\pm" else "-"
        self.through(sign if self.peek() == r"\dots" else token.text, token)

    def sigma(self, token: Token) -> None:
        bounded = self.peek() == "_" and self.peek(3) in ("=", ">=")
        operator = r"\sum" if token.text == r"\Sigma" else r"\prod"
        self.through(operator if bounded else token.text, token)

    def connective(self, token: Token) -> None:
        self.through(f'" {CONNECTIVES[token.text]} ', token)

    def negation(self, token: Token) -> None:
        if self.peek() == "=":
            self.position += 1
            self.through("!=", token)
        elif self.peek() in (r"\mid", "|"):
            self.position += 1
            self.through(r"\nmid", token)
        elif self.peek() in RELATIONS:
            self.position += 1
            self.through(r"\not" + self.peek(-1), token)
        else:
            self.out.append(token)

    def colon(self, token: Token) -> None:
        defines = self.peek() == "="
        self.position += defines
        self.through(":=" if defines else ":", token)

    def brace(self, token: Token) -> None:
        before = self.out[-1].text if self.out else "&"
        if self.peek() == "}" and self.peek(1) in ("_", "^"):
            self.out.append(token)
        elif self.peek() == "}" and (before in _LOOSE or (self.peek(1) in _LOOSE and before not in "^_}")):
            self.position += 1
        elif self.peek() == "d" and self.peek(2) == "}" and (token.gap == SPACED or before == ")"):
            self.tokens[self.position + 1].end = self.tokens[self.position + 2].end  # `\int f \, {dx}`
            del self.tokens[self.position + 2]
        elif self.peek() == "," and self.peek(1) == "}" and self._continues_number(2):
            self.position += 3
            self._extend_number()
        elif self.peek() == "," and self.peek(1) == "}" and before.isdigit() and self.peek(2).isdigit():
            self.position += 3
            self._extend_number(".")
        elif self.peek() in (*RELATIONS, *SIGNS) and self.peek(1) == "}" and before not in "^_":
            text = self.peek()
            self.position += 2
            self.through(text, token)
        else:
            self.out.append(token)

    def thin_space(self, token: Token) -> None:
        if self._continues_number(0):
            self.position += 1
            self._extend_number()
        else:
            self.space(token)

    def comma(self, token: Token) -> None:
        """`= 1,048,576` is one number, but `1,100,200,\\dots` is a list."""
        ahead = 0
        while self._continues_number(ahead) and not self.tokens[self.position + ahead].gap:
            ahead += 2
            if self.peek(ahead - 1) != "," or not self.peek(ahead):
                before = self.out[-2].text if len(self.out) > 1 else ""
                is_alone = before in _LOOSE or (
                    before == "{" and self.peek(ahead - 1) == "}" and self._is_in_fraction()
                )
                if is_alone and len(self.out[-1].text) <= 3 and not self._is_among_arguments():
                    for step in range(0, ahead, 2):
                        self.position += 2 if step else 1
                        self._extend_number()
                    return
                break
            if ahead > 40:
                break
        self.out.append(token)

    def _is_in_fraction(self) -> bool:
        r"""Whether the brace before the last token opens an argument of `\frac`, and not of `\binom`."""
        commands = (token.text for token in reversed(self.out[-60:]) if token.text in (r"\frac", r"\binom"))
        return len(self.out) > 2 and self.out[-3].text in (r"\frac", "}") and next(commands, "") == r"\frac"

    def _is_among_arguments(self) -> bool:
        """As the comma of `\\gcd(n + 1,100)` or of `a_{n+1,100}` is."""
        depth = 0
        for place in range(len(self.out) - 1, 0, -1):
            text = self.out[place].text
            depth += (text in (")", "}")) - (text in ("(", "{"))
            if depth < 0:
                before = self.out[place - 1].text
                return before == "_" if text == "{" else before not in _LOOSE
        return False

    def _continues_number(self, ahead: int) -> bool:
        out = self.out
        if (
            not out
            or not is_number(out[-1])
            or out[-1].text == "0"
            or (len(out) > 1 and out[-2].text in "^_")
        ):
            return False
        return re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", self.peek(ahead)) is not None

    def _extend_number(self, point: str = "") -> None:
        first = self.out.pop()
        self.through(first.text + point + self.tokens[self.position - 1].text, first)


def _with_text_column(tokens: list[Token]) -> list[Token]:
    r"""Cases whose conditions are set as text, as in `1 & for all $n > 0$`, with `\text` around those."""
    out: list[Token] = []
    start: int | None = None
    for token in (*tokens, Token("\\\\")):
        ends = SPELLINGS.get(token.text, token.text) in _AFTER_CONDITION or token.text.endswith("numcases}")
        if start is not None and ends:
            if any(part.text in MATH_SHIFTS for part in out[start:]):
                out[start:] = [Token(r"\text"), Token("{"), *out[start:], Token("}")]
            start = None
        out.append(token)
        if token.text == "&":
            start = len(out)
    return out[:-1]


def _words(tokens: list[Token]) -> str:
    words = []
    for token in tokens:
        shown = "" if token.text[0] in "\\{}~" else token.text.lstrip('"')
        words.append(" " + shown if token.gap or token.text in SPACES else shown)
    return "".join(words)


_STACKED = (*LIMITS, r"\stackrel")
_WITH_LIMITS = (r"\sum", r"\prod", r"\lim", r"\int", r"\max", r"\min")
_IN_LAW = re.compile(r'[dDL]|\\name mathcal_[DL]|"\s*(?:law|dist\w*)\W*')
_AFTER_CONDITION = ("\\\\", r"\label", r"\tag", r"\nonumber", r"\notag")
_LOOSE = frozenset((*RELATIONS, *OPERATORS, "&", "\\\\"))
_HANDLERS: dict[str, Callable[[_Stripper, Token], None]] = {
    **dict.fromkeys(SPACES, _Stripper.space),
    **dict.fromkeys(SKIPPED_ARGUMENTS, _Stripper.skip),
    **dict.fromkeys(OPENING | CLOSING | NEUTRAL, _Stripper.sized),
    **dict.fromkeys(WRAPPERS, _Stripper.wrapper),
    **dict.fromkeys(UPRIGHT, _Stripper.upright),
    **dict.fromkeys(DECORATIONS, _Stripper.decorated),
    **dict.fromkeys((*TEXT, *INTERTEXT), _Stripper.text),
    **dict.fromkeys(CONNECTIVES, _Stripper.connective),
    **dict.fromkeys(PLAIN_TEX, _Stripper.environment),
    "\\\\": _Stripper.row,
    **dict.fromkeys((r"\begin{numcases}", r"\begin{subnumcases}"), _Stripper.numcases),
    r"\begin{empheq}": _Stripper.empheq,
    ".": _Stripper.period,
    **dict.fromkeys("^_", _Stripper.script),
    **dict.fromkeys(ARROWS, _Stripper.arrow),
    **dict.fromkeys(SWITCHES, _Stripper.switch),
    r"\underline": _Stripper.underline,
    r"\overline": _Stripper.overline,
    r"\root": _Stripper.root,
    r"\genfrac": _Stripper.general_fraction,
    r"\iffalse": _Stripper.dead,
    r"\eqno": _Stripper.equation_number,
    **dict.fromkeys((r"\Sigma", r"\Pi"), _Stripper.sigma),
    **dict.fromkeys((r"\pm", r"\mp"), _Stripper.either_sign),
    r"\rm": _Stripper.roman,
    r"\not": _Stripper.negation,
    r"\,": _Stripper.thin_space,
    ":": _Stripper.colon,
    ",": _Stripper.comma,
    "{": _Stripper.brace,
}


def strip_typography(tokens: list[Token]) -> list[Token]:
    return with_decimal_commas(_Stripper(tokens, 0).run())
