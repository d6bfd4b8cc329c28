"""Finds the prose, structure and mathematics of a LaTeX file."""

from __future__ import annotations

import re
from functools import lru_cache

from closedform.core.limits import MACRO_SIZE, NESTING
from closedform.core.tree import Span
from closedform.reader.markup.definitions import DEFINER, environment_key, read_group
from closedform.reader.markup.outline import Assignment, Inclusion
from closedform.reader.markup.stream import MATH_ENVIRONMENTS, Stream
from closedform.reader.source import Boundary
from closedform.reader.syntax.macros import UNKNOWN, Macro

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
    | (?P<verbatim>\\(?:verb\*?|lstinline(?:\[[^\]\n]{{0,200}}\])?|mintinline\{{\w+\}})(?P<fence>[^A-Za-z\s]))
    | (?P<dead>\\iffalse\b)
    | (?P<struck>\\(?P<striker>deleted|replaced|sout|xout|DIFdel(?:FL)?)(?:\[[^\]\n]{{0,200}}\])?(?=\{{))
    | (?P<otherwise>\\else\b)
    | (?P<condition>\\if(?!f\b|thenelse)[A-Za-z@]*)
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
_CONDITIONAL = re.compile(r"\\(?:if(?!f\b|thenelse)[A-Za-z@]*|fi\b|else\b)|\\.|%[^\n]*")
_FI = re.compile(r"\\fi\b")
_LONGEST_BRANCH = 5_000
_LONGEST_TEXT = 400  # of words inside a formula, with formulas of their own
_CLOSERS = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_LAYOUT = (
    r"(?:\s|%[^\n]*|\\(?:(?:begin|end)\{(?:aligned|split|gathered)\}|displaystyle|nonumber|notag|small))*+"
)
_OPENS = re.compile(
    rf"{_LAYOUT}(?:\\begin\s*\{{([^{{}}]+)\}}|(\\\[|\$\$)){_LAYOUT}(#1{_LAYOUT}[^#]{{1,30}})?"
)
_CLOSES = re.compile(rf"{_LAYOUT}(?:\\end\s*\{{[^{{}}]+\}}|\\\]|\$\$){_LAYOUT}")
_AFTER_ABBREVIATION = re.compile(r"\\end\{[^{}]*\}|\\[A-Za-z]+|\\.|\$\$|\n[ \t\r]*\n")
_ARGUMENT_BEFORE = re.compile(r"(?:(?<!\{document)[}\]]|\\[A-Za-z@]+\*?)(?:[ \t]|%[^\n]*)*\n?[ \t]*\Z")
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
    """Each method is named after a group of `_MARKUP`, and returns where scanning goes on."""

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.text = stream.text
        self.braces: list[bool] = []  # for each open one, whether it is a group and not an argument
        self.branch: int | None = None  # where in the outline the latest conditional began
        self.rivals: dict[str, Macro] = {}  # what its first branch defined
        self.rivals_until = 0
        self.skipped: dict[int, int] = {}  # the ends of dead stretches ahead, by their starts
        self.searched = 0  # how far the search for a closer has followed braces that are nested too deeply

    def run(self) -> None:
        position = 0
        while match := _MARKUP.search(self.text, position):
            self.stream.prose(position, match.start())
            position = self.stream.resume(match, getattr(self, str(match.lastgroup))(match))
            position = self.skipped.get(position, position)
        self.stream.prose(position, len(self.text))

    def comment(self, match: re.Match[str]) -> int:
        line = match[0].partition("\n")[0].rstrip()
        self.stream.comment(Span(match.start(), match.start() + len(line)), line)
        return match.end()

    def math(self, match: re.Match[str]) -> int:
        return self._formula(match, match[0], _CLOSERS[match[0]])

    def _formula(self, match: re.Match[str], delimiter: str, closer: str) -> int:
        end = self._closer(match.end(), closer)
        if end is None:
            return match.end()
        self.stream.formula(Span(match.start(), end.end), Span(match.end(), end.start), delimiter)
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
                self.stream.close_group(name)
            return len(self.text) if name == "document" else match.end()
        closer = rf"\end{{{name}}}"
        if MATH_ENVIRONMENTS.fullmatch(name):
            return self._formula(match, name, closer)
        if display := _display(self.stream.macros.get(environment_key(name))):
            return self._formula(match, display, closer)
        if _VERBATIM.fullmatch(name):
            end = self.text.find(closer, match.end())
            return len(self.text) if end < 0 else end + len(closer)
        self.stream.add(Boundary(span, "begin", name))
        if name != "document":
            self.stream.open_group(name)
        return match.end()

    def group(self, match: re.Match[str]) -> int:
        start, found = match.start(), match[0]
        if found == "{":
            self.braces.append(not _ARGUMENT_BEFORE.search(self.text, max(0, start - 80), start))
        if found == r"\begingroup" or (found == "{" and self.braces[-1]):
            self.stream.open_group("{")
        elif found == r"\endgroup" or (found == "}" and self.braces and self.braces.pop()):
            self.stream.close_group("{")
        self.stream.prose(start, match.end(), "")
        return match.end()

    def inclusion(self, match: re.Match[str]) -> int:
        suffix = _INCLUDERS[match["includer"]]
        named = (_FOLDER_AND_FILE if suffix == "/" else _FILE).match(self.text, match.end())
        if named is None:
            return match.end()
        span = Span(match.start(), named.end())
        if self.stream.is_within(_FLOATS):
            return span.end
        if suffix == "/":
            self.stream.include(Inclusion(span, named[2].strip(), ".tex", folder=named[1].strip()))
        elif suffix == ".tex":
            self.stream.include(Inclusion(span, (named[1] or named[2] or "").strip(), suffix))
        else:
            for name in re.sub(r"%[^\n]*|\s", "", named[1] or "").split(","):
                self.stream.include(Inclusion(span, name, suffix, has_text=False))
        return span.end

    def definition(self, match: re.Match[str]) -> int:
        known = len(self.stream.outline)
        end = self.stream.define(match[0], match.end())
        for step in self.stream.outline[known:] if end <= self.rivals_until else ():
            if isinstance(step, Assignment) and self.rivals.get(step.name, step.macro) != step.macro:
                self.stream.assign(Assignment(step.name, UNKNOWN))
        return end

    def heading(self, match: re.Match[str]) -> int:
        title, end = read_group(self.text, match.end())
        level = _HEADINGS.index(match["level"]) + 1
        self.stream.add(Boundary(Span(match.start(), end), "heading", " ".join(title.split()), level))
        return end

    def item(self, match: re.Match[str]) -> int:
        self.stream.add(Boundary(Span(*match.span()), "item"))
        return match.end()

    def verbatim(self, match: re.Match[str]) -> int:
        fence = re.escape("}" if match["fence"] == "{" else match["fence"])
        end = re.compile(rf"{fence}|(?=\n)|\Z").search(self.text, match.end())
        return end.end() if end else match.end()

    def dead(self, match: re.Match[str]) -> int:
        depth = 1
        for found in _CONDITIONAL.finditer(self.text, match.end()):
            depth += found[0].startswith(r"\if") - (found[0] == r"\fi")
            if depth == 0 or (depth == 1 and found[0] == r"\else"):
                return found.end()
        return len(self.text)

    def struck(self, match: re.Match[str]) -> int:
        r"""Text that tracked changes have taken out. Of `\replaced{new}{old}` the second part is."""
        end = read_group(self.text, match.end())[1]
        self.stream.is_unfinished |= self.text[end - 1] == "{" and len(self.text) - end < MACRO_SIZE.most
        if match["striker"] != "replaced":
            return end
        self.skipped[end] = read_group(self.text, end)[1]
        return match.end()

    def condition(self, match: re.Match[str]) -> int:
        self.branch = len(self.stream.outline)
        return match.end()

    def otherwise(self, match: re.Match[str]) -> int:
        """What both branches of a conditional define, and differently, is not known."""
        end = _FI.search(self.text, match.end(), match.end() + _LONGEST_BRANCH)
        steps = self.stream.outline[self.branch :] if end and self.branch is not None else []
        self.rivals = {step.name: step.macro for step in steps if isinstance(step, Assignment)}
        self.rivals_until, self.branch = end.start() if end else 0, None
        return match.end()

    def last(self, match: re.Match[str]) -> int:
        return len(self.text)

    def key(self, match: re.Match[str]) -> int:
        return match.end()

    def command(self, match: re.Match[str]) -> int:
        macro = self.stream.macros.get(match[0])
        if macro and (display := _display(macro)):
            return self._wrapped(match, display) if macro.arity else self._abbreviated(match, display)
        self.stream.prose(match.start(), match.end(), _WORDS.get(match[0], ""))
        return match.end()

    def _wrapped(self, match: re.Match[str], delimiter: str) -> int:
        r"""A display that is the argument of a macro such as `\eq{...}`."""
        body, end = read_group(self.text, match.end())
        if body and self.text[end - 1] == "}":
            self.stream.formula(Span(match.start(), end), Span(end - 1 - len(body), end - 1), delimiter)
        return end

    def _abbreviated(self, match: re.Match[str], delimiter: str) -> int:
        r"""A display between macros such as `\be` and `\ee`."""
        closer = _CLOSERS.get(delimiter, rf"\end{{{delimiter}}}")
        for end in _AFTER_ABBREVIATION.finditer(self.text, match.end()):
            macro = self.stream.macros.get(end[0])
            if end[0] == closer or (macro and closer in macro.body and _CLOSES.fullmatch(macro.body)):
                self.stream.formula(Span(match.start(), end.end()), Span(match.end(), end.start()), delimiter)
                return end.end()
            if end[0][0] == "\n" or end[0] == match[0]:
                break
        return match.end()


@lru_cache(maxsize=4096)
def _display(macro: Macro | None) -> str | None:
    """The delimiter of the display that a macro opens, or puts around its one argument."""
    opened = _OPENS.fullmatch(macro.body) if macro else None
    if not macro or not opened or macro.arity != bool(opened[3]) or macro.default is not None:
        return None
    if opened[3] and not _CLOSES.fullmatch(opened[3][2:]):
        return None
    return opened[2] or (opened[1] if MATH_ENVIRONMENTS.fullmatch(opened[1]) else None)
