"""Trees as Typst mathematics that needs no package, and that the reader reads back."""

from __future__ import annotations

import re

from closedform.core import tree
from closedform.core.letters import NAMED_LETTERS
from closedform.core.relations import printed_signs
from closedform.core.tree import Node
from closedform.render.notation import NotationPrinter, looks_like_a_call
from closedform.render.printer import Level, Printed

_SIGNS = {
    **printed_signs("typst"),
    "-": "-",
    "/": r"\/",
    "oo": "oo",
    "...": "dots",
    "dots": "dots.c",
    "sum": "sum",
    "product": "product",
    "integral": "integral",
    "thin": " thin",
    "nothing": '""',
    "E": "upright(e)",
    "I": "upright(i)",
    "EulerGamma": 'gamma_"Euler"',
    "mod": "mod",
    "modulo": "(mod {})",
}
_FENCES = {
    "round": "({})",
    "group": "scripts({})",
    "angle": "⟨{}⟩",
    "Iverson": "[{}]",
    "set": "{{{}}}",
    "Abs": "abs({})",
    "floor": "floor({})",
    "ceiling": "ceil({})",
}
_LETTERS = {
    **{name: name + ".alt" for name in ("phi", "epsilon")},
    **{"var" + name: name for name in ("phi", "epsilon")},
    **{"var" + name: name + ".alt" for name in ("theta", "pi", "rho", "sigma")},
    "hbar": "ℏ",
}
_ACCENTS = {"bar": "macron", "vec": "arrow", "ddot": "dot.double", "check": "caron"}
_ACCENTS |= {"mathcal": "cal", "mathfrak": "frak", "mathit": "italic", "mathbf": "bold", "mathbb": "bb"}
_OPERATORS = re.compile(
    r"(arc)?(sin|cos|tan)|cot|sec|csc|(sin|cos|tan|cot|sec|csc)h|exp|ln|log|lim|max|min|gcd"
)
_BARE = r'[0-9]+|[A-Za-z]+(?:\.alt)?|"\w+"'
_ITEM = re.compile(rf"(?:{_BARE}|(?:[A-Za-z]+)?#)(?:[_^](?:{_BARE}|#))*[!']*")
# A script would take a bracket, a factorial or a prime that touches it.
_BEFORE_BRACKET = re.compile(r"([_^](?:[A-Za-z.]+|\"\w+\"))(?=[(\[{])")
_BEFORE_MARK = re.compile(r"((?:[A-Za-z.]+|\"\w+\")(?:[_^](?:[\w.]+|\([^()]*\)))+)('+)")


def is_one_item(text: str) -> bool:
    """Whether a slash next to the text takes all of it."""
    depth, outside = 0, []
    for character in text:
        depth -= character == ")"
        if depth == 0:
            outside.append("#" if character == ")" else "" if character == "(" else character)
        depth += character == "("
    return _ITEM.fullmatch("".join(outside)) is not None


def as_script(text: str) -> str:
    return text if re.fullmatch(_BARE, text) else f"({text})"


class TypstPrinter(NotationPrinter):
    signs = _SIGNS

    def print(self, node: Node) -> Printed:
        printed = super().print(node)
        if isinstance(node, tree.Ref) and node.order is not None:
            primed = _BEFORE_MARK.sub(lambda m: re.sub("(?=[_^])", m[2], m[1], count=1), printed.text)
            printed = printed._replace(text=primed)
        return printed._replace(text=_BEFORE_BRACKET.sub(r"\1 ", printed.text))

    def spaced(self, sign: str) -> str:
        return " < " if sign == "<" else super().spaced(sign)  # `<-` is an arrow

    def letter(self, name: str) -> str:
        if name in NAMED_LETTERS or re.fullmatch(r"[A-Za-z]'*|[0-9]*", name):
            return _LETTERS.get(name, name)
        return self.words(name)

    def accented(self, accent: str, text: str) -> str:
        return f"{_ACCENTS.get(accent, accent)}({text})"

    def mark(self, spelling: str) -> str:
        return {"-": "-", r"\#": spelling}.get(spelling) or super().mark(spelling)

    def number_set(self, letter: str) -> str:
        return 2 * letter

    def upright(self, name: str) -> str:
        return name if _OPERATORS.fullmatch(name) else f"op({self.words(name)})"

    def words(self, text: str) -> str:
        shown = "".join(character if character.isprintable() else " " for character in text)
        return '"' + re.sub(r'["\\]', r"\\\g<0>", shown) + '"'

    def scripted(self, base: str, lower: str = "", upper: str = "") -> str:
        return base + (f"_{as_script(lower)}" if lower else "") + (f"^{as_script(upper)}" if upper else "")

    def fenced(self, name: str, text: str) -> str:
        return _FENCES[name].format(text)

    def times(self, left: Node, left_text: str, right: Node, right_text: str) -> str:
        if isinstance(left, tree.Dots) or isinstance(right, tree.Dots):
            return " "
        after_number = isinstance(tree.ungrouped(left), tree.Num | tree.Decimal)
        is_fraction = isinstance(tree.ungrouped(right), tree.Div | tree.Derivative)
        if right_text[0] in '0123456789.["' or (after_number and (is_fraction or right_text.endswith("!"))):
            return " dot "
        if right_text[0] == "(" and not is_fraction:
            if looks_like_a_call(left, right):
                return " dot "
            return "" if after_number or (left_text[-1] == ")" and is_one_item(left_text)) else " "
        return "" if after_number else " "

    def over(self, above: str, below: str) -> str:
        return "/".join(text if is_one_item(text) else f"({text})" for text in (above, below))

    def special(self, name: str, args: tuple[Node, ...]) -> Printed | None:
        match name:
            case "sqrt":
                text = f"sqrt({self.text(args[0])})"
            case "root":
                text = f"root({self.small.text(args[1])}, {self.text(args[0])})"
            case "binomial" | "multinomial":
                return Printed(f"binom({self.joined(args)})")
            case "stirling1" | "stirling2":
                fence = "[" if name == "stirling1" else "{"
                return Printed(f'vec(delim: "{fence}", {self.joined(args)})')
            case "ff":
                base = self.operand(args[0], Level.ATOM).text
                text = self.scripted(base, upper=f"underline({self.small.text(args[1])})")
            case "factorial" | "factorial2" if isinstance(args[0], tree.Ref | tree.Sym | tree.Call):
                base = self.operand(args[0], Level.ATOM).text
                text = (f"({base})" if "_" in base else base) + "!" * (1 + (name == "factorial2"))
            case _:
                return None
        return Printed(text, Level.POWER)

    def stacked(self, lines: list[str]) -> str:
        return r" \ ".join(lines)

    def cases(self, branches: tuple[tree.Case, ...]) -> Printed:
        rows = (f"{self.text(case.value)} & {self.guard(case)}" for case in branches)
        return Printed(f"cases({', '.join(rows)})", Level.PRODUCT, is_open=True)

    def matrix(self, rows: list[list[str]]) -> str:
        return f"mat({'; '.join(', '.join(row) for row in rows)})"
