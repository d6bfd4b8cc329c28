"""Trees as LaTeX that needs amsmath alone, and that the reader reads back."""

from __future__ import annotations

import re

from closedform.core import tree
from closedform.core.letters import NAMED_LETTERS
from closedform.core.relations import printed_signs
from closedform.core.tree import Node
from closedform.render.notation import NotationPrinter, letters, looks_like_a_call
from closedform.render.printer import Level, Printed


def latex(node: Node) -> str:
    return LatexPrinter(letters(node)).text(node)


_SIGNS = {
    **printed_signs("latex"),
    "-": "-",
    "/": "/",
    "oo": r"\infty",
    "...": r"\dots",
    "dots": r"\cdots",
    "sum": r"\sum",
    "product": r"\prod",
    "integral": r"\int",
    "thin": r" \,",
    "nothing": "{}",
    "E": r"\mathrm{e}",
    "I": r"\mathrm{i}",
    "EulerGamma": r"\gamma_{\mathrm{Euler}}",
    "mod": r"\bmod",
    "modulo": r"\pmod{{{}}}",
}
_FENCES = {
    "round": ("(", ")"),
    "angle": (r"\langle ", r" \rangle"),
    "Iverson": ("[", "]"),
    "set": (r"\{", r"\}"),
    "Abs": (r"\lvert ", r" \rvert"),
    "floor": (r"\lfloor ", r" \rfloor"),
    "ceiling": (r"\lceil ", r" \rceil"),
}
_COMMANDS = re.compile(r"(arc)?(sin|cos|tan)|cot|sec|csc|sinh|cosh|tanh|coth|exp|ln|log|lim|max|min|gcd")
_TALL = re.compile(r"\\(frac|binom|genfrac|sum|prod|int|begin)(?![a-z])")
_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
}


def _escaped(text: str) -> str:
    return "".join(_ESCAPES.get(c, c) if c.isprintable() else " " for c in text)


def _argument(text: str) -> str:
    return text if len(text) == 1 else f"{{{text}}}"


class LatexPrinter(NotationPrinter):
    signs = _SIGNS

    def letter(self, name: str) -> str:
        if name in NAMED_LETTERS:
            return "\\" + name
        if re.fullmatch(r"[A-Za-z]'*|[0-9]*", name):
            return name
        return rf"\mathrm{{{name}}}" if name.isalnum() and name.isascii() else self.words(name)

    def accented(self, accent: str, text: str) -> str:
        return f"\\{accent}{{{text}}}"

    def mark(self, spelling: str) -> str:
        return spelling

    def number_set(self, letter: str) -> str:
        return rf"\mathbf{{{letter}}}"

    def upright(self, name: str) -> str:
        return "\\" + name if _COMMANDS.fullmatch(name) else rf"\operatorname{{{_escaped(name)}}}"

    def words(self, text: str) -> str:
        return rf"\text{{{_escaped(text)}}}"

    def scripted(self, base: str, lower: str = "", upper: str = "") -> str:
        if upper and base.endswith("'"):
            base = f"{{{base}}}"
        return base + (f"_{_argument(lower)}" if lower else "") + (f"^{_argument(upper)}" if upper else "")

    def fenced(self, name: str, text: str) -> str:
        if name == "group":
            return f"{{{text}}}"
        left, right = _FENCES[name]
        if _TALL.search(text):
            return rf"\left{left}{text}\right{right.strip()}"
        return left + text + right

    def brackets(self, text: str) -> str:
        return self.fenced("round", text)

    def times(self, left: Node, left_text: str, right: Node, right_text: str) -> str:
        if isinstance(left, tree.Dots) or isinstance(right, tree.Dots):
            return " "
        after_number = isinstance(tree.ungrouped(left), tree.Num | tree.Decimal)
        if right_text[0] in "0123456789.[" or right_text.startswith("{}"):
            return r" \cdot "
        if after_number and (right_text.startswith(r"\frac") or right_text.endswith("!")):
            return r" \cdot "
        if right_text.startswith(("(", r"\left(")):
            return r" \cdot " if looks_like_a_call(left, right) else "" if left_text[-1] != "}" else " "
        return "" if after_number else " "

    def over(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def special(self, name: str, args: tuple[Node, ...]) -> Printed | None:
        match name:
            case "sqrt":
                text = rf"\sqrt{{{self.text(args[0])}}}"
            case "root":
                degree = self.small.text(args[1])
                text = rf"\sqrt[{f'{{{degree}}}' if ']' in degree else degree}]{{{self.text(args[0])}}}"
            case "binomial" | "multinomial":
                return Printed(rf"\binom{{{self.text(args[0])}}}{{{self.joined(args[1:])}}}")
            case "stirling1" | "stirling2":
                fences = "{[}{]}" if name == "stirling1" else r"{\{}{\}}"
                return Printed(
                    rf"\genfrac{fences}{{0pt}}{{}}{{{self.text(args[0])}}}{{{self.text(args[1])}}}"
                )
            case "ff":
                base = self.operand(args[0], Level.ATOM).text
                text = self.scripted(base, upper=rf"\underline{{{self.small.text(args[1])}}}")
            case _:
                return None
        return Printed(text, Level.POWER)

    def stacked(self, lines: list[str]) -> str:
        return lines[0] if len(lines) == 1 else r"\substack{" + r" \\ ".join(lines) + "}"

    def cases(self, branches: tuple[tree.Case, ...]) -> Printed:
        rows = [[self.text(case.value), self.guard(case)] for case in branches]
        return Printed(_environment("cases", rows), Level.PRODUCT, is_open=True)

    def matrix(self, rows: list[list[str]]) -> str:
        return _environment("pmatrix", rows)


def _environment(name: str, rows: list[list[str]]) -> str:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    return rf"\begin{{{name}}} {body} \end{{{name}}}"
