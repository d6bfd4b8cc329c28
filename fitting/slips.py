"""Slips as people make them, planted in one side of a link: `n(n+1)/2` becomes `n(n-1)/2` or `n(n+1)`.

They are chosen without regard to the edits that the checker tries, and some have no repair of one edit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from random import Random

from closedform.core.tree import (
    Add,
    Binder,
    Decimal,
    Div,
    Dots,
    Group,
    Iterated,
    Mul,
    Neg,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Sym,
    children,
    free_names,
    holds,
    node_at,
    replace_at,
    walk,
    walk_paths,
)

Slip = Callable[[Node, Random], Iterator[Node]]


def _number(side: Node, random: Random) -> Iterator[Node]:
    for path, node in walk_paths(side):
        if isinstance(node, Num):
            digits = str(node.value)
            new = int(_other_digits(digits, random)) if node.value > 9 else _near(node.value, random)
            yield replace_at(side, path, Num(new))
        elif isinstance(node, Decimal):
            yield replace_at(side, path, replace(node, text=_other_digits(node.text, random)))


def _near(value: int, random: Random) -> int:
    return random.choice([value + step for step in (1, 1, -1, -1, 2) if value + step > 0])


def _other_digits(text: str, random: Random) -> str:
    """One digit is mistyped, or two change places. The last of several decimals may be rounded anyhow."""
    places = [at for at, digit in enumerate(text) if digit.isdigit() and text[: at + 1].strip("0.")]
    at = random.choice((places[:-1] if "." in text else places) or places or [len(text) - 1])
    if random.random() < 0.25 and at + 1 in places and text[at + 1] not in (text[at], "0"):
        return text[:at] + text[at + 1] + text[at] + text[at + 2 :]
    return text[:at] + str(_near(int(text[at]), random) % 10) + text[at + 1 :]


def _sign(side: Node, _: Random) -> Iterator[Node]:
    for path, node in walk_paths(side):
        if isinstance(node, Neg):
            yield replace_at(side, path, node.operand)
        elif path and path[-1] and isinstance(node_at(side, path[:-1]), Add) and not holds(node, Dots, Order):
            yield replace_at(side, path, Neg(node))


def _off_by_one(side: Node, random: Random) -> Iterator[Node]:
    for path, node in walk_paths(side):
        parent = node_at(side, path[:-1])
        if path and (isinstance(parent, Ref) or (isinstance(parent, Pow | Iterated) and path[-1])):
            match node:
                case Sym():
                    yield replace_at(side, path, Add((node, random.choice((Num(1), Neg(Num(1)))))))
                case Add((rest, Num(1) | Neg(Num(1)))):
                    yield replace_at(side, path, rest)


def _letter(side: Node, random: Random) -> Iterator[Node]:
    names = free_names(side) | {node.variable for node in walk(side) if isinstance(node, Binder)}
    for path, node in walk_paths(side):
        if isinstance(node, Sym) and (others := sorted(names - {node.name})):
            yield replace_at(side, path, Sym(random.choice(others)))


def _without_part(side: Node, kind: type[Add | Mul]) -> Iterator[Node]:
    for path, node in walk_paths(side):
        parts = children(node)
        if isinstance(node, kind) and not holds(node, Dots, Order):
            for at in range(len(parts)):
                rest = (*parts[:at], *parts[at + 1 :])
                yield replace_at(side, path, kind(rest) if len(rest) > 1 else rest[0])


def _lost_factor(side: Node, _: Random) -> Iterator[Node]:
    yield from _without_part(side, Mul)
    for path, node in walk_paths(side):
        if isinstance(node, Div) and isinstance(node.denominator, Num) and free_names(node):
            yield replace_at(side, path, Group(node.numerator))
        elif isinstance(node, Pow) and isinstance(node.exponent, Num):
            yield replace_at(side, path, node.base)


def _lost_term(side: Node, _: Random) -> Iterator[Node]:
    return _without_part(side, Add)


def _stale_line(side: Node, random: Random) -> Iterator[Node]:
    """A line that was not brought up to date differs in two places."""
    for _ in range(3):
        once = _one_of(side, random, (_number, _sign, _off_by_one))
        if once and (twice := _one_of(once, random, (_number, _lost_factor, _off_by_one))):
            yield twice


def _one_of(side: Node, random: Random, slips: Sequence[Slip]) -> Node | None:
    found = [new for slip in slips for new in slip(side, random)]
    return random.choice(found) if found else None


_KINDS: dict[str, tuple[Slip, int]] = {
    "number": (_number, 30),
    "sign": (_sign, 25),
    "off by one": (_off_by_one, 20),
    "letter": (_letter, 12),
    "lost factor": (_lost_factor, 12),
    "lost term": (_lost_term, 4),
    "stale line": (_stale_line, 5),
}
"""Each kind with its odds among those that a side allows."""


def planted(side: Node, random: Random) -> tuple[str, Node] | None:
    """The kind of a slip and the side with it, or None if the side has no room for one."""
    found = {name: [new for new in slip(side, random) if new != side] for name, (slip, _) in _KINDS.items()}
    kinds = [name for name, sides in found.items() if sides]
    if not kinds:
        return None
    (kind,) = random.choices(kinds, [_KINDS[name][1] for name in kinds])
    return kind, random.choice(found[kind])
