"""What has been worked out about a tree stays with it, and goes along when the tree is moved.

A keystroke changes one formula and only moves the others, so that little is worked out again.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import fields
from functools import cache, lru_cache, wraps
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

from closedform.core.tree import Binder, Node, Noted, Ref, Span, Sym, branch_fields, children, free_names

T = TypeVar("T")
Rest = TypeVarTuple("Rest")
_Setter = tuple[str, Callable[[Node, object], None]]

_MOST_ANSWERS = 32  # about one tree

# Nodes are frozen, and filling their slots directly is several times faster than `dataclasses.replace`.
_put_span = vars(Node)["span"].__set__
_put_contents, _put_refs, _put_original, _put_answers = (
    vars(Noted)[name].__set__ for name in ("contents", "refs_below", "original", "answers")
)


class Contents(NamedTuple):
    kinds: frozenset[type]  # the classes of a tree's nodes, with their bases
    names: frozenset[str]  # its free symbols


def contents(node: Node) -> Contents:
    try:
        return node.contents  # type: ignore[attr-defined, no-any-return]
    except AttributeError:
        _put_contents(node, known := _surveyed(node))
        return known


def _surveyed(node: Node) -> Contents:
    kind: type = node.__class__
    kinds = _with_bases(kind)
    names = frozenset((node.name,) if isinstance(node, Sym) else ())
    for child in children(node):
        inner = contents(child)
        kinds, names = kinds | inner.kinds, names | inner.names
    return _shared(kinds, frozenset(free_names(node)) if isinstance(node, Binder) else names)


_shared = lru_cache(maxsize=4096)(Contents)  # most nodes are like many others


@cache
def _with_bases(kind: type) -> frozenset[type]:
    return frozenset(base for base in kind.__mro__ if issubclass(base, Node))


def refs(*nodes: Node) -> list[Ref]:
    """Parents first, from left to right."""
    found: list[Ref] = []
    for node in nodes:
        if Ref in contents(node).kinds:
            if isinstance(node, Ref):
                found.append(node)
            below = getattr(node, "refs_below", None)
            if below is None:
                below = refs(*children(node))
                _put_refs(node, below)
            found += below
    return found


def moved(node: Node, by: int) -> Node:
    """The same tree, `by` characters further on."""
    kind: type = type(node)
    copy: Node = object.__new__(kind)
    span = node.span
    _put_span(copy, span and tuple.__new__(Span, (span[0] + by, span[1] + by)))
    _put_contents(copy, contents(node))
    _put_original(copy, node)
    leaves, branches = _setters(kind)
    for name, put in leaves:
        put(copy, getattr(node, name))
    for name, put in branches:
        value: Any = getattr(node, name)
        if type(value) is tuple:
            put(copy, tuple([moved(item, by) for item in value]))
        else:
            put(copy, None if value is None else moved(value, by))
    return copy


@cache
def _setters(kind: type) -> tuple[list[_Setter], list[_Setter]]:
    """Of the fields without nodes, the span aside, and of those with."""
    branches = branch_fields(kind)
    leaves = [field.name for field in fields(kind) if field.name not in ("span", *branches)]
    return [(n, getattr(kind, n).__set__) for n in leaves], [(n, getattr(kind, n).__set__) for n in branches]


def wherever(question: Callable[[Node, *Rest], T]) -> Callable[[Node, *Rest], T]:
    """Ask once for all moved copies of a tree. Callers leave the answer unchanged and ignore its spans."""

    @wraps(question)
    def ask(node: Node, *rest: *Rest) -> T:
        original = getattr(node, "original", node)
        answers: dict[Hashable, T] | None = getattr(original, "answers", None)
        if answers is None or len(answers) > _MOST_ANSWERS:
            answers = {}
            _put_answers(original, answers)
        key = (question, rest)
        if key not in answers:
            answers[key] = question(original, *rest)
        return answers[key]

    return ask


def moving_along(change: Callable[[Node, *Rest], Node]) -> Callable[[Node, *Rest], Node]:
    """Change a tree once for all its moved copies. The result's spans must all come from the tree's."""

    @wherever
    def changed(node: Node, *rest: *Rest) -> Node | None:
        result = change(node, *rest)
        return None if result is node else result

    @wraps(change)
    def apply(node: Node, *rest: *Rest) -> Node:
        original = getattr(node, "original", None)
        if original is None or node.span is None:
            return change(node, *rest)
        result = changed(node, *rest)
        return node if result is None else moved(result, node.span.start - original.span.start)

    return apply
