r"""Reads `|S_n|`, `a_n^{(r)}` and `S_n^m` as names, where the document defines them and not their letter.

The names are those of `core.templates`. Shapes with no other meaning are names from the parser on.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from closedform.core.functions import FUNCTIONS
from closedform.core.templates import is_template, spelled_letter
from closedform.core.tree import (
    Call,
    Group,
    Juxtaposed,
    Listing,
    Mul,
    Node,
    Num,
    Pow,
    Ref,
    Relation,
    Span,
    Sym,
    children,
    free_names,
    letters,
    map_children,
    refs,
)
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.syntax.tokens import across

_STANDARD = {"(": "H", "^": "C"}  # Harmonic numbers and binomial coefficients have these shapes.


class _Shape(NamedTuple):
    """An indexed letter between bars (`|`), or with a superscript in brackets (`(`) or not (`^`)."""

    kind: str
    letter: str
    subscripts: tuple[Node, ...]
    above: tuple[Node, ...] = ()
    arguments: tuple[Node, ...] = ()

    @property
    def key(self) -> tuple[str, str, int]:
        return self.kind, self.letter, len(self.subscripts)

    def ref(self, span: Span | None, *, is_indexed: bool) -> Ref:
        """Unless `is_indexed`, the numbers above the letter are labels: `a_n^{(1)}` and `a_n^{(2)}`."""
        holes: list[Node] = []

        def written(nodes: tuple[Node, ...], *, literal: bool = False) -> str:
            if literal and all(isinstance(node, Num) and node.value < 10**9 for node in nodes):
                return ",".join(str(node.value) for node in nodes if isinstance(node, Num))
            holes.extend(nodes)
            return ",".join(f"#{place + 1}" for place in range(len(holes) - len(nodes), len(holes)))

        name = f"{spelled_letter(self.letter)}_{{{written(self.subscripts)}}}"
        if above := written(self.above, literal=not is_indexed):
            name += f"^{{({above})}}" if self.kind == "(" else f"^{{{above}}}"
        count = len(holes)
        if arguments := written(self.arguments, literal=self.kind == "|"):  # as in `|Av_n(132)|`
            name += f"({arguments})"
        return Ref(f"|{name}|" if self.kind == "|" else name, tuple(holes), count, span=span)


def _shape(node: Node) -> _Shape | None:
    """The node is not yet resolved."""
    match node:
        case Call("Abs", (Ref(name, args, count, None),)) if count:
            found = _Shape("|", name, args[:count], (), args[count:])
        case Call("Abs", (Juxtaposed(Ref(name, below, _, None), args),)):
            found = _Shape("|", name, below, (), args)
        case Ref(name, args, count, Node() as order) if count and order.span:  # Primes have no span.
            found = _Shape("(", name, args[:count], (order,), args[count:])
        case Pow(Ref(name, args, count, None), above) if count == len(args) > 0:
            is_bracketed = isinstance(above, Group | Listing)
            found = _Shape(
                "^("[is_bracketed], name, args, tuple(children(above)) if is_bracketed else (above,)
            )
        case Mul((Pow() as power, Group() | Listing() as bracket)) if head := _shape(power):
            found = head._replace(arguments=tuple(children(bracket)))
        case _:
            return None
    size = len(found.subscripts) + len(found.above) + len(found.arguments)
    return (
        None if is_template(found.letter) or size > 9 or _STANDARD.get(found.kind) == found.letter else found
    )


def read_own_names(
    items: Sequence[Item], sentences: Sequence[Sentence], cues: Cues, context: SectionContext
) -> None:
    """Changes the `items`, which are those that hold a `Ref`."""
    for function in {function for sentence in sentences for function in cues.named(sentence.words)}:
        context.settle(("stands alone", FUNCTIONS[function].letter))
    for item in items:
        _note(item, cues, context)
    for item in items:
        if any(ref.subscripts for ref in refs(item.node)):
            item.node = _named(item.node, context)


def _left_side(item: Item) -> Node | None:
    node = item.node
    return node.sides[0] if isinstance(node, Relation) and node.operators[0] in ("=", ":=") else None


def _note(item: Item, cues: Cues, context: SectionContext) -> None:
    left = _left_side(item)
    head = left.head if isinstance(left, Juxtaposed) else left
    if isinstance(head, Ref) and head.subscripts and head.order is None:
        context.settle(("stands alone", head.name))
    for letter in _unadorned(item.node):
        context.settle(("unadorned", letter))
    shape = _shape(left) if left else None
    if shape is None or not letters(shape.subscripts):
        return
    assert isinstance(item.node, Relation)
    is_defined = item.mood is Cue.DEFINE or item.node.operators[0] == ":="
    is_index = all(
        isinstance(node, Sym) and node.name not in letters(shape.subscripts) for node in shape.above
    )
    if shape.kind == "^" and not (is_defined and is_index):
        return
    if not (shape.kind == "(" and cues.warns(Cue.DERIVATIVE, item.sentence.words)):
        context.settle(("own name", shape.key), len(shape.arguments))
    if any(map(free_names, shape.above)):
        context.settle(("indexed above", shape.key))


def _unadorned(node: Node) -> Iterator[str]:
    """The letters that have a subscript and no superscript."""
    if isinstance(node, Ref) and node.subscripts and node.order is None:
        yield node.name
    for child in children(node):
        if not (isinstance(node, Pow) and child is node.base and isinstance(child, Ref)):
            yield from _unadorned(child)


def _arguments(shape: _Shape | None, context: SectionContext) -> int | None:
    """How many arguments the shape takes, if it is a name."""
    count: int | None = context.convention(("own name", shape.key)) if shape else None
    if shape is None or count is None:
        return None
    if shape.kind == "^":
        return None if context.convention(("unadorned", shape.letter)) else count
    # Without an argument there is nothing to differentiate by.
    is_clear = shape.kind == "(" and not count
    return count if is_clear or not context.convention(("stands alone", shape.letter)) else None


def _named(node: Node, context: SectionContext) -> Node:
    if isinstance(node, Mul):
        node = _with_calls(node, context)
    shape = _shape(node)
    if shape and _arguments(shape, context) == len(shape.arguments):
        node = shape.ref(node.span, is_indexed=bool(context.convention(("indexed above", shape.key))))
    return map_children(node, lambda child: _named(child, context))


def _with_calls(product: Mul, context: SectionContext) -> Node:
    """The product with each `S_n^{(r+1)}` that takes arguments joined to the bracket after it."""
    factors: list[Node] = []
    for factor in product.factors:
        last = factors[-1] if factors else None
        if (
            isinstance(last, Pow)
            and isinstance(factor, Group | Listing)
            and _arguments(_shape(last), context)
        ):
            factors[-1] = Mul((last, factor), span=across(last, factor))
        else:
            factors.append(factor)
    if len(factors) == len(product.factors):
        return product
    return factors[0] if len(factors) == 1 else Mul(tuple(factors), span=product.span)
