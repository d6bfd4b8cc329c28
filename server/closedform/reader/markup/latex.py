"""Finds the prose, structure and mathematics of a LaTeX file."""

from __future__ import annotations

import re

from closedform.core.limits import MACRO_EXPANSIONS, MACRO_SIZE, NESTING
from closedform.core.tree import Span
from closedform.reader.markup.branches import Branches
from closedform.reader.markup.calls import (
    MacroArgument,
    closes_formula,
    has_effects,
    read_arguments,
    substituted,
    wrapping,
)
from closedform.reader.markup.definitions import DEFINER, HIDDEN, SHORT_VERBATIM, environment_key, read_group
from closedform.reader.markup.stream import MATH_ENVIRONMENTS, Stream
from closedform.reader.markup.table import CONDITIONALS, Inclusion, MacroTable
from closedform.reader.source import Boundary, Language
from closedform.reader.syntax.conditionals import CHOICES, choice_of
from closedform.reader.syntax.macros import LENGTH_ASSIGNMENT, Macro

_HEADINGS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph")
_VERBATIM = re.compile(
    r"(?:[BL]?[Vv]erbatim|lstlisting|minted|comment|alltt|filecontents|tikzpicture|asy|sage\w+|pycode)\*?"
)
_WITH_KEY = (
    "label|[a-zA-Z]*ref|[a-z]*cite[a-z]*|index|url|include[a-z]*|[hv]space"
    "|bibliography[a-z]*|color|textcolor|hypertarget|hyperlink|newtheorem|setcounter|setlength"
)
_INCLUDERS = {
    **dict.fromkeys(("input", "include", "subfile", "InputIfFileExists"), ".tex"),
    **dict.fromkeys(
        (f"{sub}{verb}" for sub in ("", "sub") for verb in ("import", "inputfrom", "includefrom")), "/"
    ),
    **dict.fromkeys(("usepackage", "RequirePackage", "RequirePackageWithOptions"), ".sty"),
    **dict.fromkeys(("documentclass", "LoadClass", "LoadClassWithOptions"), ".cls"),
}
_FLOATS = re.compile(
    r"(?:wrap|sub|sideways)?(?:figure|table)\*?|center|tabular|picture"
)  # these define nothing
_FILE_NAME = r"\s*\{([^{}]{0,300})\}"
_FILE = re.compile(rf"(?:\s*\[[^\]]{{0,1000}}\])?{_FILE_NAME}|[ \t]+([\w./-]+)")
_FOLDER_AND_FILE = re.compile(2 * _FILE_NAME)
_MARKUP = re.compile(
    rf"""(?=[%$\\\n{{}}~&])(?:
      (?P<comment>%[^\n]*(?:\n[ \t]*(?=\S))?)
    | (?P<math>\$\$?|\\[\[(])
    | (?P<paragraph>\n(?:[^\S\n]*\n)+|\\par\b)
    | (?P<environment>\\(?P<side>begin|end)\s*\{{(?P<name>[^{{}}\n\\]{{1,60}})\}})
    | (?P<definition>{DEFINER})
    | (?P<heading>\\(?P<level>{"|".join(_HEADINGS)})\b\*?(?:\[[^\]\n]{{0,200}}\])?(?=\s*\{{))
    | (?P<item>\\(?:item|question|part)\b)
    | (?P<verbatim>\\(?:[vV]erb\*?|lstinline(?:\[[^\]\n]{{0,200}}\])?|mintinline\{{\w+\}})
        (?P<fence>[^A-Za-z\s]))
    | (?P<struck>\\(?P<striker>deleted|replaced|sout|xout|DIFdel(?:FL)?)(?:\[[^\]\n]{{0,200}}\])?(?=\{{))
    | (?P<length>{LENGTH_ASSIGNMENT.pattern})
    | (?P<last>\\endinput\b)
    | (?P<inclusion>\\(?P<includer>{"|".join(_INCLUDERS)})(?![A-Za-z@])\*?)
    | (?P<group>\\(?:begin|end)group\b|[{{}}])
    | (?P<key>\\(?:{_WITH_KEY})\*?(?:\[[^\]\n]{{0,200}}\])*\{{[^{{}}\n]{{0,300}}\}})
    | (?P<command>\\[A-Za-z@]+|\\\\(?:\[[^\]\n]{{0,20}}\])?|\\.|[~&]))""",
    re.VERBOSE | re.DOTALL,
)
_IN_MATH = re.compile(
    r"\\(?:begin|end)\s*\{[^{}\n]*\}|\\(?:item|(?:sub)*section)\b|\\.|%[^\n]*|\$\$?|[{}]|\n[ \t\r]*\n",
    re.DOTALL,
)
_DEEPEST_CALL = 8
_DEEPEST_TRIAL = 2  # calls, through which a dropped argument is followed
_LONGEST_TEXT = 400  # of words inside a formula, with formulas of their own
_CLOSERS = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_AFTER_ABBREVIATION = re.compile(r"\\end\{[^{}]*\}|\\[A-Za-z]+|\\.|\$\$|\n[ \t\r]*\n")
_ARGUMENT_BEFORE = re.compile(r"(?:(?<!\{document)[}\]]|\\[A-Za-z@]+\*?)(?:[ \t]|%[^\n]*)*\n?[ \t]*\Z")
_CARRIES_OUT = re.compile(r"\\(?:AtBeginDocument|AtEndOfClass|AtEndOfPackage|AtEndPreamble|AfterPreamble)\b")
_ASSIGNED = re.compile(rf"{DEFINER}\s*\{{?\s*(\\[A-Za-z@]+)")
_ENSURED = Macro("$#1$", 1)
_WORDS = {
    **{"\\" + sign: sign for sign in "$%&#_"},
    **dict.fromkeys(("~", "&", "\\\\", "\\ ", r"\,", r"\;", "\\\n", r"\quad", r"\qquad"), " "),
    **dict.fromkeys((r"\dots", r"\ldots"), "…"),
}


def _interrupts(found: str, closer: str, depth: int) -> bool:
    if found[0] == "\n" or found in (r"\[", r"\item", "$$") or found.endswith("section"):
        return True
    if found in ("$", r"\("):
        return depth <= 0 and closer in ("$$", r"\)")
    return found.startswith(r"\begin") and MATH_ENVIRONMENTS.fullmatch(found[7:-1]) is not None


class LatexScanner:
    """Each method is named after a group of `_MARKUP`, and returns where scanning goes on.

    The body of a macro that is called in the text has a scanner of its own, with that `caller`.
    """

    def __init__(self, stream: Stream, end: int | None = None, caller: LatexScanner | None = None) -> None:
        self.stream = stream
        self.macros = stream.macros
        self.text = stream.text[:end]
        self.braces: list[str] = []  # for each open one, the name of its group, or "" if it makes none
        self.branches = Branches(self.text, self.macros)
        self.skipped: dict[int, int] = {}  # the ends of dead stretches ahead, by their starts
        self.dead: list[Span] = []  # the stretches that are not set
        self.taken: set[int] = set()  # the starts of the arguments ahead that are surely carried out
        self.searched = 0  # how far the search for a closer has followed braces that are nested too deeply
        self.unclosed: set[str] = set()  # closers that the rest of the text does not have
        self.top: LatexScanner = caller.top if caller else self
        self.depth: int = caller.depth + 1 if caller else 0
        self.call = Span(0, 0)  # the outermost call whose body is being scanned
        self.calls = 0

    def run(self, position: int = 0) -> None:
        while match := _MARKUP.search(self.text, position):
            if code := self._short_verbatim(position, match.start()):
                self.stream.prose(position, code.start)
                position = code.end
                continue
            self.stream.prose(position, match.start())
            position = self.stream.resume(match, getattr(self, str(match.lastgroup))(match))
            while position in self.skipped:
                position = self._skip(position, self.skipped.pop(position))
        self.stream.prose(position, len(self.text))
        self.stream.is_unfinished |= bool(self.unclosed) or self.branches.is_unfinished

    def _short_verbatim(self, start: int, end: int) -> Span | None:
        """Code such as `|$x$|` that opens in the stretch."""
        signs = self.macros.state(SHORT_VERBATIM)
        opener = re.compile(f"[{re.escape(signs)}]").search(self.text, start, end) if signs else None
        return Span(opener.start(), self._line_up_to(opener[0], opener.end())) if opener else None

    def _line_up_to(self, fence: str, position: int) -> int:
        end = re.compile(rf"{re.escape(fence)}|(?=\n)|\Z").search(self.text, position)
        return end.end() if end else position

    def _skip(self, start: int, end: int) -> int:
        self.dead.append(Span(start, end))
        return end

    def comment(self, match: re.Match[str]) -> int:
        line = match[0].partition("\n")[0].rstrip()
        self.stream.comment(Span(match.start(), match.start() + len(line)), line)
        return match.end()

    def math(self, match: re.Match[str]) -> int:
        return self._formula(match, match[0], _CLOSERS[match[0]])

    def _formula(self, match: re.Match[str], delimiter: str, closer: str, start: int = 0) -> int:
        start = start or match.end()
        end = self._closer(start, closer)
        if end is None:
            return match.end()
        self.stream.formula(Span(match.start(), end.end), Span(start, end.start), delimiter)
        return end.end

    def _closer(self, start: int, closer: str) -> Span | None:
        """Where the formula closes, unless something that no formula holds comes first."""
        depth, is_searched = 0, start < self.searched
        nested: Span | None = None  # the first closer inside braces, in case those never close
        for match in _IN_MATH.finditer(self.text, start):
            found = match[0].replace(" ", "")
            if found in "{}":
                depth += 1 if found == "{" else -1
            elif found == closer or (closer == "$" and found == "$$"):
                end = Span(match.start(), match.start() + 1 if closer == "$" else match.end())
                if depth <= 0 or closer not in ("$", r"\)"):
                    return None if closer == "$" and self._opens(start, end) else end
                nested = nested or end
            elif _interrupts(found, closer, depth):
                break
            if depth > NESTING.most:
                if is_searched:
                    break
                self.searched = match.end()
            if nested and match.end() > nested.end + _LONGEST_TEXT:
                break
        return nested

    def _opens(self, start: int, dollar: Span) -> bool:
        """Whether a dollar that would close a formula rather opens the next, the first being half typed."""
        before, after = self.text[dollar.start - 1], self.text[dollar.end : dollar.end + 1]
        if not before.isspace() or not (after.isalnum() or after in ("\\", "(", "|")):
            return False
        return (
            re.search(r"[\s.,][A-Za-z]{2,}[,:]?\s+$", self.text[max(start, dollar.start - 40) : dollar.start])
            is not None
        )

    def paragraph(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "paragraph"))
        return match.end()

    def environment(self, match: re.Match[str]) -> int:
        name, span = match["name"], Span(*match.span())
        if name == "subequations":  # it only numbers its displays
            return match.end()
        if match["side"] == "end":
            if not MATH_ENVIRONMENTS.fullmatch(name):
                self.stream.add(Boundary(span, "end", name))
                self.macros.close_group(name)
            return self.last(match) if name == "document" else match.end()
        closer, opening = rf"\end{{{name}}}", self.macros.get(environment_key(name))
        if MATH_ENVIRONMENTS.fullmatch(name):
            return self._formula(match, name, closer)
        if opening == HIDDEN or (_VERBATIM.fullmatch(name) and opening != Macro("")):
            return self._hidden(match, closer)
        called = read_arguments(opening, self.text, match.end()) if opening else None
        if opening and called and (display := wrapping(opening)) and display.argument is None:
            return self._formula(match, display.delimiter, closer, called[1])
        self.stream.add(Boundary(span, "begin", name))
        if name == "document":
            self.macros.set_state(CONDITIONALS, self.macros.state(CONDITIONALS).replace("?", ""))
        else:
            self.macros.open_group(name)
        if opening and called and has_effects(opening, self.macros):
            self._carry_out(substituted(opening.body, called[0]), span)
        return match.end()

    def _hidden(self, match: re.Match[str], closer: str) -> int:
        """An environment that is never closed hides only its first paragraph."""
        end = -1 if closer in self.unclosed else self.text.find(closer, match.end())
        if end < 0:
            self.unclosed.add(closer)
            return self.branches.paragraph_end(match.end())
        return self._skip(match.start(), end + len(closer))

    def group(self, match: re.Match[str]) -> int:
        """What the argument of a command defines may or may not hold after it."""
        start, found = match.start(), match[0]
        if found == "{":
            before = _ARGUMENT_BEFORE.search(self.text, max(0, start - 80), start)
            is_taken = start in self.taken or (before and _CARRIES_OUT.match(before[0]))
            self.braces.append("" if is_taken else "{")
            if not is_taken:
                self.macros.open_group("{", is_doubtful=before is not None)
        elif found == r"\begingroup":
            self.macros.open_group("group")
        elif found == r"\endgroup":
            self.macros.close_group("group")
        elif self.braces and self.braces.pop():
            self.macros.close_group("{")
        self.stream.prose(start, match.end(), "")
        return match.end()

    def inclusion(self, match: re.Match[str]) -> int:
        suffix = _INCLUDERS[match["includer"]]
        named = (_FOLDER_AND_FILE if suffix == "/" else _FILE).match(self.text, match.end())
        if named is None:
            return match.end()
        span = self.top.call if self.depth else Span(match.start(), named.end())
        if self.macros.is_within(_FLOATS):
            return named.end()
        first, second = (self._spelled_out(name or "") for name in named.groups())
        if suffix == "/":
            self.stream.include(Inclusion(span, second, ".tex", folder=first))
        elif suffix == ".tex":
            self.stream.include(Inclusion(span, first or second, suffix))
        else:
            for name in re.sub(r"%[^\n]*|\s", "", first).split(","):
                self.macros.set_state("package " + name, "loaded")
                self.stream.include(Inclusion(span, name, suffix, has_text=False))
        return named.end()

    def _spelled_out(self, name: str) -> str:
        r"""A file's name with the macros in it expanded, as in `\input{\dir/one}`."""

        def value(command: re.Match[str]) -> str:
            macro = self.macros.get(command[1])
            return macro.body if macro and not macro.arity else command[0]

        for _ in range(3):
            name = re.sub(r"(\\[A-Za-z@]+)\s*", value, name[:1000])
        return name.strip()

    def definition(self, match: re.Match[str]) -> int:
        return self.stream.define(match[0], match.end())

    def heading(self, match: re.Match[str]) -> int:
        title, end = read_group(self.text, match.end())
        level = _HEADINGS.index(match["level"]) + 1
        self.stream.add(Boundary(Span(match.start(), end), "heading", " ".join(title.split()), level))
        return end

    def item(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "item"))
        return match.end()

    def verbatim(self, match: re.Match[str]) -> int:
        return self._line_up_to("}" if match["fence"] == "{" else match["fence"], match.end())

    def struck(self, match: re.Match[str]) -> int:
        r"""Text that tracked changes have taken out. Of `\replaced{new}{old}` the second part is."""
        end = read_group(self.text, match.end())[1]
        self.stream.is_unfinished |= self.text[end - 1] == "{" and len(self.text) - end < MACRO_SIZE.most
        if match["striker"] != "replaced":
            return self._skip(match.end(), end)
        self.skipped[end] = read_group(self.text, end)[1]
        return match.end()

    def last(self, match: re.Match[str]) -> int:
        r"""`\endinput` or `\end{document}`, which ends nothing in a branch that TeX may skip."""
        is_doubtful = self.macros.is_in_doubt and self.branches.closes_soon(match.end())
        return match.end() if is_doubtful else len(self.text)

    def key(self, match: re.Match[str]) -> int:
        return match.end()

    def length(self, match: re.Match[str]) -> int:
        return match.end()

    def command(self, match: re.Match[str]) -> int:
        name, end = match[0], match.end()
        if (resumed := self.branches.after(name, match.start())) is not None:
            return self._skip(end, resumed)
        self.stream.prose(match.start(), end, _WORDS.get(name, ""))
        if macro := self.macros.get(name):
            return self._called(match, macro)
        if name in CHOICES:
            self._choose(name, end)
        elif name == r"\ensuremath":
            return self._called(match, _ENSURED)
        elif name == r"\@gobble" or (name == r"\st" and "package soul" in self.macros):
            return self._called(match, Macro("", 1))
        return end

    def _choose(self, name: str, position: int) -> None:
        r"""Of the branches of `\ifthenelse` and its kin, skip the one that is not taken."""
        tests, branches = CHOICES[name]
        called = read_arguments(Macro("", tests + len(branches)), self.text, position)
        self.stream.is_unfinished |= called is None
        outcome = called and choice_of(name, [test.text for test in called[0][:tests]], self.macros)
        if called and outcome is not None:
            kept = dict(zip(branches, called[0][tests:], strict=True)).get("FT"[bool(outcome)])
            self.taken.update([kept.span.start] if kept and kept.span else [])
            self._drop(position, called[0], [argument is not kept for argument in called[0]])

    def _drop(self, position: int, arguments: list[MacroArgument], are_dropped: list[bool]) -> None:
        for (_, span), is_dropped in zip(arguments, are_dropped, strict=True):
            if span and is_dropped:
                self.skipped[position] = span.end
            position = span.end if span else position

    def _called(self, match: re.Match[str], macro: Macro) -> int:
        """An author's macro may stand for a formula's delimiters, define others, or drop its arguments."""
        display, acts = wrapping(macro), has_effects(macro, self.macros)
        if not (display or acts or macro.arity):
            return match.end()
        dropped = [] if display else self._dropped(macro)
        if not (display or acts or any(dropped)):
            return match.end()
        called = read_arguments(macro, self.text, match.end())
        if called is None:
            self.stream.is_unfinished = True
            return match.end()
        arguments, end = called
        if display and display.argument is None:
            return self._abbreviated(match, display.delimiter, end)
        if display and display.argument is not None:
            body, span = arguments[display.argument]
            if span and body and self.text[span.start] == "{":
                delimiter = r"\ensuremath" if macro is _ENSURED else display.delimiter
                self.stream.formula(Span(match.start(), end), Span(span.start + 1, span.end - 1), delimiter)
            return end
        if acts:
            self._carry_out(substituted(macro.body, arguments), Span(match.start(), end))
        self._drop(match.end(), arguments, dropped)
        return match.end()

    def _inner(self, body: str, macros: MacroTable) -> LatexScanner | None:
        self.top.calls += 1
        if (
            self.depth >= _DEEPEST_CALL
            or self.top.calls > MACRO_EXPANSIONS.most
            or len(body) > MACRO_SIZE.most
        ):
            return None
        scanner = LatexScanner(Stream(body, Language.LATEX, macros, outlines=True), caller=self)
        scanner.run()
        return scanner

    def _carry_out(self, body: str, call: Span) -> None:
        """Scan a macro's body for its effects alone. Where that is too much work, they are in doubt."""
        self.call = call
        self.stream.flush()
        conditionals = self.macros.state(CONDITIONALS)
        if self._inner(body, self.macros) is None:
            for name in _ASSIGNED.findall(body):
                self.macros.doubt(name)
        self.macros.set_state(CONDITIONALS, conditionals)

    def _dropped(self, macro: Macro) -> list[bool]:
        r"""For each argument, whether the macro never sets it, like `\newcommand{\todo}[1]{}`."""
        uses = [[use.start() for use in re.finditer(f"#{n + 1}", macro.body)] for n in range(macro.arity)]
        names = re.findall(r"\\[A-Za-z@]+", macro.body) if uses and self.depth < _DEEPEST_TRIAL else ()
        may_hide = any(re.match(r"\\(?:[Ii]f|@gobble)", name) or name in self.macros for name in names)
        trial = MacroTable(lambda asked: self.macros.get(asked[1]))
        scanner = self._inner(macro.body, trial) if may_hide else None
        dead = scanner.dead if scanner else []
        return [all(any(start <= use < end for start, end in dead) for use in each) for each in uses]

    def _abbreviated(self, match: re.Match[str], delimiter: str, start: int) -> int:
        r"""A display between macros such as `\be` and `\ee`."""
        closer = _CLOSERS.get(delimiter, rf"\end{{{delimiter}}}")
        for end in _AFTER_ABBREVIATION.finditer(self.text, start):
            macro = self.macros.get(end[0])
            if end[0] == closer or (macro and closer in macro.body and closes_formula(macro.body)):
                self.stream.formula(Span(match.start(), end.end()), Span(start, end.start()), delimiter)
                return end.end()
            if end[0][0] == "\n" or end[0] == match[0]:
                break
        return match.end()
