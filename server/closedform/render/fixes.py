"""A change to a tree as the smallest change to its source that means the same in its place."""

from __future__ import annotations

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple, Self

from closedform.core import tree
from closedform.core.evidence import Fix
from closedform.core.task import Claim, Definition, Equation
from closedform.core.tree import Node, Path, Span, children, node_at
from closedform.reader.source import Language
from closedform.render.abridging import abridged
from closedform.render.latex import LatexPrinter
from closedform.render.notation import ELEMENTARY, application
from closedform.render.printer import Level, Printed, Printer
from closedform.render.source import printer_for, range_text
from closedform.render.typst import TypstPrinter, as_script, is_one_item
from closedform.render.unicode import unicode


class Edit(NamedTuple):
    title: str
    span: Span
    new_text: str


def quick_fix(root: Node, fix: Fix, text: str, language: Language = Language.LATEX) -> Edit | None:
    """None if the faulty part has no text of its own."""
    path, new = _narrowed(root, fix.path, fix.replacement)
    old = node_at(root, path)
    if isinstance(old, Claim) and isinstance(new, Claim):
        return _added_range(old, new, language)
    if _is_written(root, path) and (flip := _flipped_sign(root, path, new, text)):
        return flip
    if isinstance(old, tree.Add) and (edit := _changed_terms(root, path, new, language)):
        return edit
    title = _title(root, path, new)
    is_typst = language is Language.TYPST
    while path and (not _is_written(root, path) or (is_typst and _is_held_together(root, path[:-1], text))):
        path, new = path[:-1], tree.replace_at(node_at(root, path[:-1]), path[-1:], new)
    if not path or isinstance(new, Equation):
        return None
    splice = _splice_typst if is_typst else _splice
    return Edit(title, *splice(node_at(root, path[:-1]), path[-1], new, text))


def _title(root: Node, path: Path, new: Node) -> str:
    old, parent = node_at(root, path), node_at(root, path[:-1])
    if path and isinstance(parent, tree.Relation):  # the bound of a range says little by itself
        old, new = parent, tree.replace_at(parent, path[-1:], new)
    return f"Change {_brief(old)} to {_brief(new)}"


def _brief(node: Node) -> str:
    text = unicode(abridged(node))
    return text if len(text) <= 50 else text[:49] + "…"


def _narrowed(root: Node, path: Path, new: Node) -> tuple[Path, Node]:
    """Go down as long as the two trees differ in just one child."""
    while True:
        old = node_at(root, path)
        before, after = children(old), children(new)
        if type(old) is not type(new) or len(before) != len(after):
            return path, new
        changed = [i for i, (a, b) in enumerate(zip(before, after, strict=True)) if a != b]
        if len(changed) != 1 or tree.with_children(old, after) != new:
            return path, new
        path, new = (*path, changed[0]), after[changed[0]]


def _is_written(root: Node, path: Path) -> bool:
    """Whether the node has text that is its alone. The parts of a macro's body share that of the call."""
    span = node_at(root, path).span
    if span is None or not path:
        return False
    parent = node_at(root, path[:-1])
    if parent.span == span and not isinstance(parent, Claim | Definition | Equation):
        return False
    others = [child.span for i, child in enumerate(children(parent)) if i != path[-1]]
    return not any(o is not None and o.start < span.end and span.start < o.end for o in others)


def _added_range(old: Claim, new: Claim, language: Language) -> Edit | None:
    end = old.sides[-1].span
    if end is None or old.conditions or not new.conditions or old.sides != new.sides:
        return None
    title = "Add the range " + ", ".join(map(unicode, new.conditions))
    return Edit(title, Span(end.end, end.end), range_text(new.conditions, language))


_REACH = 80  # how far before a node its sign or command is looked for
_FRAGILE = re.compile(r"[&/%]|\\(\\|over|choose|div)")  # binds otherwise than we print it, or cannot be moved
_PLUS = re.compile(r"\+(?:\s|&|\\\\|\\\s|\\?q?quad|\{\})*$")
_MINUS = re.compile(r"[-−](?:\s|&|\\\\|\\\s|\\?q?quad|\{\})*$")


def _sign(term: Node, text: str) -> int | None:
    """Where the sign before a term of a sum stands."""
    start = (term.operand.span or term.span) if isinstance(term, tree.Neg) else term.span
    if start is None:
        return None
    if isinstance(term, tree.Neg) and term.span is not None and text[term.span.start] in "-−":
        return term.span.start
    found = (_MINUS if isinstance(term, tree.Neg) else _PLUS).search(
        text, max(0, start.start - _REACH), start.start
    )
    return found.start() if found else None


def _flipped_sign(root: Node, path: Path, new: Node, text: str) -> Edit | None:
    old = node_at(root, path)
    if not (isinstance(node_at(root, path[:-1]), tree.Add) and path[-1] > 0):
        return None
    if (old != tree.Neg(new) and new != tree.Neg(old)) or (place := _sign(old, text)) is None:
        return None
    if isinstance(new, tree.Neg) and new.operand == old and text[place] == "+":
        return Edit(f"Change + to − before {_brief(old)}", Span(place, place + 1), "-")
    return (
        Edit(f"Change − to + before {_brief(new)}", Span(place, place + 1), "+")
        if text[place] != "+"
        else None
    )


def _signed(terms: tuple[Node, ...], printer: Printer) -> str:
    """The terms as the continuation of a sum."""
    return printer.text(tree.Add((tree.Num(0), *terms))).removeprefix("0")


def _changed_terms(root: Node, path: Path, new: Node, language: Language) -> Edit | None:
    """Add or remove terms of a sum, and leave the others, and the breaks between its rows, alone."""
    before, after = children(node_at(root, path)), list(tree.terms_of(new))
    first = _common_length(before, after)
    kept = _common_length(before[first:][::-1], after[first:][::-1])
    removed, added = before[first : len(before) - kept], after[first : len(after) - kept]
    ends = [before[i].span for i in (first - 1, len(before) - kept - 1) if _is_written(root, (*path, i))]
    if not first or bool(removed) == bool(added) or len(ends) < 2 or ends[0] is None or ends[1] is None:
        return None
    title = f"{'Remove' if removed else 'Add'} {_brief(tree.Add(tuple(removed or added)))}"
    return Edit(title, Span(ends[0].end, ends[1].end), _signed(tuple(added), printer_for(language)()))


def _common_length(first: list[Node], second: list[Node]) -> int:
    return next(
        (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b),
        min(len(first), len(second)),
    )


class _Quoting(LatexPrinter):
    """Prints what is left of an old node as its author wrote it."""

    quotations: Mapping[Node, str] = MappingProxyType({})

    def quoting(self, old: Node, text: str) -> Self:
        parts = [old, *(child for i, child in enumerate(children(old)) if _is_written(old, (i,)))]
        written = {part: text[slice(*part.span)] for part in parts if part.span and children(part)}
        self.quotations = {part: source for part, source in written.items() if not _FRAGILE.search(source)}
        return self

    def print(self, node: Node) -> Printed:
        printed = super().print(node)
        # An author's `\sin 2x` would swallow a factor where our `\sin(2x)` does not.
        if (
            node not in self.quotations
            or isinstance(node, tree.Group)
            or any(map(application, tree.walk(node)))
        ):
            return printed
        return printed._replace(text=self.quotations[node])


def _splice(parent: Node, position: int, new: Node, text: str) -> tuple[Span, str]:
    old = children(parent)[position]
    span = old.span
    assert span is not None
    if isinstance(parent, tree.Add) and position and (place := _sign(old, text)) is not None:
        terms = tree.terms_of(new)
        signed = _signed(terms, _Quoting().quoting(old, text)).lstrip()
        if place >= span.start or signed[0] != text[place]:
            return Span(place, span.end), signed + _gap(signed, text[span.end :][:1])
    if _is_braced(text[span.start : span.end]):
        span = Span(span.start + 1, span.end - 1)
    before, after = text[max(0, span.start - _REACH) : span.start], text[span.end : span.end + _REACH]
    in_script = re.search(r"[_^]\s*(\{[^{}]*)?$", before) is not None
    printer = _Quoting(compact=in_script).quoting(old, text)
    enclosed = before.rstrip().endswith("(") and after.lstrip().startswith((")", r"\right)"))
    level = Level.RELATION if enclosed else _level(parent, position, before, text)
    followed = not enclosed and isinstance(parent, tree.Mul) and position + 1 < len(parent.factors)
    written = printer.operand(new, level, followed).text
    if _is_argument(parent, before, after, text):
        return span, written if len(written) == 1 and (written.isdigit() or in_script) else f"{{{written}}}"
    if isinstance(parent, tree.Mul):
        written = _between_factors(written, before, after)
    return span, _gap(before, written) + written + _gap(written, after)


def _is_braced(text: str) -> bool:
    depth = 0
    for position, character in enumerate(text):
        depth += (character == "{") - (character == "}")
        if depth == 0:
            return 0 < position == len(text) - 1
    return False


def _is_slashed(node: Node, text: str) -> bool:
    if not isinstance(node, tree.Div) or node.numerator.span is None or node.denominator.span is None:
        return False
    return re.search(r"/|\\div", text[node.numerator.span.end : node.denominator.span.start]) is not None


def _level(parent: Node, position: int, before: str, text: str) -> Level:
    """How tightly the new text must bind."""
    match parent:
        case tree.Add():
            return Level.QUOTIENT if position else Level.SUM
        case tree.Neg():
            return Level.QUOTIENT
        case tree.Mul():
            return Level.PRODUCT
        case tree.Div() if _is_slashed(parent, text):
            return Level.POWER if position else Level.PRODUCT
        case tree.Pow() | tree.Call("ff") if position == 0:
            return Level.ATOM
        case tree.Call("factorial" | "factorial2" | "Mod"):
            return Level.ATOM
        case tree.Call(name) if (name in ELEMENTARY or name == "exp") and position == 0:
            return Level.RELATION if re.search(r"\^\s*\{?\s*$", before) else Level.ATOM
        case tree.Binder() | tree.Derivative() if position == 0:
            return Level.PRODUCT
    return Level.RELATION


def _is_argument(parent: Node, before: str, after: str, text: str) -> bool:
    """Whether TeX takes the old text as an argument without braces, as in `x^2` and `\\frac12`."""
    before = before.rstrip()
    if before.endswith(("^", "_")):
        return True
    if before.endswith(("{", "[")) or after.lstrip().startswith((r"\over", r"\choose")):
        return False
    is_command = isinstance(parent, tree.Call) and parent.name in ("sqrt", "root", "binomial")
    is_fraction = isinstance(parent, tree.Div) and not _is_slashed(parent, text)
    return (is_command or is_fraction) and not before.endswith(("(", ",", r"\over", r"\choose"))


def _between_factors(written: str, before: str, after: str) -> str:
    """Digits that meet would be one number, and a number before a fraction a mixed one."""
    if re.search(r"\d\s*$", before) and re.match(r"\d|\\frac", written):
        written = r" \cdot " + written
    if written[-1].isdigit() and re.match(r"\s*(\d|\\[dt]?frac)", after):
        written += r" \cdot "
    return written


def _gap(left: str, right: str) -> str:
    return " " if right[:1].isalpha() and re.search(r"\\[A-Za-z]+$", left) else ""


def _is_held_together(root: Node, path: Path, text: str) -> bool:
    """Whether this is a product that Typst takes as one operand only as it is written, as in `1/n(n+1)`."""
    node = node_at(root, path)
    if not isinstance(node, tree.Mul) or node.span is None:
        return False
    return text[max(0, node.span.start - _REACH) : node.span.start].rstrip().endswith(("/", "^", "_"))


def _splice_typst(parent: Node, position: int, new: Node, text: str) -> tuple[Span, str]:
    old = children(parent)[position]
    span = old.span
    assert span is not None
    if isinstance(parent, tree.Add) and position and (place := _sign(old, text)) is not None:
        signed = _signed(tree.terms_of(new), TypstPrinter()).lstrip()
        if place >= span.start or signed[0] != text[place]:
            return Span(place, span.end), _apart("", signed, text[span.end : span.end + 1])
    before, after = text[max(0, span.start - _REACH) : span.start], text[span.end : span.end + _REACH]
    left, right = before.rstrip()[-1:], after.lstrip()[:1]
    printer = TypstPrinter(compact=re.search(r"[_^]\s*(\([^()]*)?$", before) is not None)
    enclosed = left == "(" and right == ")"
    is_exponent = left == "^" and isinstance(parent, tree.Call) and parent.name == "exp"
    level = Level.RELATION if enclosed or is_exponent else _level(parent, position, before, text)
    if (
        isinstance(parent, tree.Div)
        and not re.search(r"\\/\s*$|slash\s*$", before)
        and right not in ("\\", "s")
    ):
        level = Level.RELATION
    followed = not enclosed and isinstance(parent, tree.Mul) and position + 1 < len(parent.factors)
    written = printer.operand(new, level, followed).text
    if left in ("^", "_") and level is Level.RELATION:
        written = as_script(written)
    elif ("/" in (left, right) and not is_one_item(written)) or (
        right == "!" and re.search("[_^][^()]*$", written)
    ):
        written = f"({written})"
    if written[0].isdigit() and re.search(r"(?<![_^\d])\d+\s*$", before):
        written = " dot " + written
    if written[-1].isdigit() and right.isdigit() and isinstance(parent, tree.Mul):
        written += " dot "
    return span, _apart(before[-1:], written, after[:1])


def _apart(before: str, written: str, after: str) -> str:
    """In Typst letters that meet are one name, and a script takes a bracket that touches its letter."""
    is_joined = (
        written[0].isalnum() or written[0] == "(" if before.isalpha() else (before + written[0]).isdigit()
    )
    if before and is_joined:
        written = " " + written
    is_glued = after.isalnum() and written[-1].isalnum() and not (written.isdigit() and after.isalpha())
    is_taken = after in ("(", "[") and written[-1].isalpha()
    return written + " " * (is_glued or is_taken)
