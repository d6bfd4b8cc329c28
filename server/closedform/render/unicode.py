"""Trees as one line of Unicode text."""

from __future__ import annotations

import re
import unicodedata

from closedform.analysis.facts import Message
from closedform.core import tree
from closedform.core.letters import NAMED_LETTERS
from closedform.core.relations import printed_signs
from closedform.core.tree import Node
from closedform.render.notation import NotationPrinter, letters, looks_like_a_call
from closedform.render.printer import Level, Printed


def unicode(node: Node) -> str:
    return _printable(_UnicodePrinter(letters(node)).condition(node))


def message_text(message: Message) -> str:
    return "".join(_printable(part) if isinstance(part, str) else unicode(part) for part in message)


def _printable(text: str) -> str:
    """Without line breaks, terminal escapes and changes of direction, which a document could smuggle in."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


_SIGNS = {
    **printed_signs("unicode"),
    "-": "−",
    "oo": "∞",
    "...": "…",
    "dots": "⋯",
    "sum": "∑",
    "product": "∏",
    "integral": "∫",
    "thin": "",
    "nothing": "",
    "E": "ⅇ",
    "I": "ⅈ",
    "mod": "mod",
    "modulo": "(mod {})",
}
_RAISED = dict(
    zip("0123456789+−=()abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", strict=True)
)
_LOWERED = dict(zip("0123456789+−=(),aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎,ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
_ACCENTS = {
    "tilde": "\u0303",
    "hat": "\u0302",
    "bar": "\u0304",
    "vec": "\u20d7",
    "dot": "\u0307",
    "ddot": "\u0308",
    "check": "\u030c",
    "breve": "\u0306",
    "underline": "\u0332",
}
_FENCES = {"Iverson": "[]", "set": "{}", "Abs": "||", "floor": "⌊⌋", "ceiling": "⌈⌉", "group": "()"}
_FENCES |= {"round": "()", "angle": "⟨⟩"}
_RADICALS = {2: "√", 3: "∛", 4: "∜"}
_NAMES = {"binomial": "binom", "ff": "falling"}
_BRACKETED = re.compile(r"\([^()]*\)")
_WORD = re.compile(r"[A-Za-z]{2}|[∑∏∫₀-₉\[]")


def _script(text: str, alphabet: dict[str, str], mark: str) -> str:
    if all(c in alphabet for c in text):
        return "".join(alphabet[c] for c in text)
    return mark + (text if len(text) == 1 or _BRACKETED.fullmatch(text) else f"({text})")


class _UnicodePrinter(NotationPrinter):
    signs = _SIGNS

    def letter(self, name: str) -> str:
        return NAMED_LETTERS.get(name, name)

    def accented(self, accent: str, text: str) -> str:
        if accent in _ACCENTS:
            return text + _ACCENTS[accent]
        if accent == "mathbb":
            return {"E": "𝔼", "P": "ℙ", "V": "𝕍"}.get(text, text)
        if accent == "mathit" or not re.fullmatch("[A-Za-z]", text):
            return text
        # Of the script and Fraktur alphabets, only the bold ones are complete in Unicode.
        face = {"mathcal": "SCRIPT ", "mathfrak": "FRAKTUR "}.get(accent, "")
        size = "CAPITAL" if text.isupper() else "SMALL"
        return unicodedata.lookup(f"MATHEMATICAL BOLD {face}{size} {text.upper()}")

    def number_set(self, letter: str) -> str:
        return dict(zip("NZQRC", "ℕℤℚℝℂ", strict=True)).get(letter, letter)

    def upright(self, name: str) -> str:
        return name

    def words(self, text: str) -> str:
        return text

    def primes(self, count: int) -> str:
        return ("", "′", "″", "‴")[count]

    def scripted(self, base: str, lower: str = "", upper: str = "") -> str:
        below = _script(lower, _LOWERED, "_")
        # After `_q` a raised letter would seem to belong to the q.
        return base + below + _script(upper, {} if below.startswith("_") else _RAISED, "^")

    def fenced(self, name: str, text: str) -> str:
        return text.join(_FENCES[name])

    def product(self, factors: tuple[Node, ...]) -> Printed:
        match factors:
            case (tree.Div(above, below), *rest) if rest and not isinstance(
                rest[-1], tree.Binder | tree.Div | tree.Dots
            ):
                first = () if above == tree.Num(1) else (above,)
                if not any(isinstance(factor, tree.Dots) for factor in rest) and not isinstance(
                    above, tree.Add
                ):
                    top = (*first, *rest)
                    return self.fraction(tree.Mul(top) if len(top) > 1 else top[0], below)
        return super().product(factors)

    def times(self, left: Node, left_text: str, right: Node, right_text: str) -> str:
        left = tree.ungrouped(left)
        if isinstance(left, tree.Dots) or isinstance(right, tree.Dots):
            return ""
        after_number = isinstance(left, tree.Num | tree.Decimal)
        after_root = left_text[0] in "√∛∜" and not left_text.endswith(")")
        if right_text[:1].isdecimal() or after_root or (after_number and right_text.endswith("!")):
            return "·"
        if right_text.startswith("(") and looks_like_a_call(left, right):
            return "·"
        is_loose = left_text.endswith("!") or (
            not left_text.endswith(")") and ("^" in left_text or "_" in left_text)
        )
        head = right.base if isinstance(right, tree.Pow) else right
        is_named = isinstance(head, tree.Ref | tree.Call) and right_text[:1].isalpha() and not after_number
        if is_loose or is_named or _WORD.match(right_text) or _WORD.match(left_text):
            return " "
        return ""

    def fraction(self, numerator: Node, denominator: Node) -> Printed:
        above, below = self.slashed(numerator, denominator)
        return Printed(f"{above} / {below}" if " " in below else f"{above}/{below}", Level.QUOTIENT)

    def special(self, name: str, args: tuple[Node, ...]) -> Printed | None:
        if name in ("sqrt", "root"):
            degree = args[1] if name == "root" else tree.Num(2)
            if not isinstance(degree, tree.Num):
                return self.power(args[0], tree.Div(tree.Num(1), degree))
            sign = _RADICALS.get(degree.value) or self.scripted("", upper=self.text(degree)) + "√"
            radicand = self.operand(args[0], Level.ATOM).text
            return Printed(sign + radicand, Level.POWER if degree.value in _RADICALS else Level.QUOTIENT)
        return Printed(f"{_NAMES[name]}({self.joined(args)})") if name in _NAMES else None

    def cases(self, branches: tuple[tree.Case, ...]) -> Printed:
        return Printed(
            "{" + "; ".join(f"{self.text(case.value)} {self.guard(case)}" for case in branches) + "}"
        )

    def matrix(self, rows: list[list[str]]) -> str:
        return "[" + "; ".join(", ".join(row) for row in rows) + "]"
