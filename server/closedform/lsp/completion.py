"""Completion after an equals sign with nothing on its right yet."""

from __future__ import annotations

import re

from lsprotocol import types

from closedform.core import tree
from closedform.core.task import Definition
from closedform.core.tree import Node, Span
from closedform.lsp.question import Question, after
from closedform.render.right_sides import right_sides
from closedform.workspace.lines import LineIndex
from closedform.workspace.snapshot import Snapshot, SnapshotEntry, Target

_PATIENCE = 3.0  # seconds
_REACH = 2000  # characters before the cursor in which the formula may open
_AFTER_EQUALS = re.compile(r"=(?:\{\})?[ \t]*&?[ \t]*\Z")
_NOTHING_FOLLOWS = re.compile(r"[ \t]*(?:$|[\n$.,`]|\\[\])\\]|\\(?:end|label|tag|q?quad))")
_OPENER = re.compile(r"\$\$?|\\[\[(]|\\begin\{[a-z]+\*?\}")


async def completion(question: Question, params: types.CompletionParams) -> types.CompletionList | None:
    # Most requests come from typing prose, and must not make the file be read.
    text, buffer = question.sheet.text, question.buffer
    cursor = question.dialect.offset(LineIndex(text), params.position)
    before = text[max(0, cursor - _REACH) : cursor]
    if not (_AFTER_EQUALS.search(before) and _NOTHING_FOLLOWS.match(text, cursor)):
        return None
    until = after(_PATIENCE)
    snapshot = await buffer.current(until)
    if snapshot is None:
        return types.CompletionList(True, [])
    convert = question.converter(snapshot)
    offset = convert.offset(question.sheet, params.position)
    found = _subject(snapshot, offset)
    if found is None and (closer := _closer(before)):
        found = _subject(await buffer.read_variant(snapshot.text[:offset] + closer), offset)
    if found is None:
        return None
    entry, arguments = found
    await buffer.study(Target(entry.statement.span, (entry,)), until)
    if snapshot is not buffer.snapshot:
        return types.CompletionList(True, [])
    pending, place = entry.is_pending(), convert.range(Span(offset, offset))
    gap = "" if before[-1].isspace() or not re.search(r"\s&?=(\{\})?\s*&?$", before) else " "
    items = [
        types.CompletionItem(
            side.label,
            kind=types.CompletionItemKind.Value,
            detail=side.detail,
            preselect=rank == 0,
            sort_text=f" {rank}",
            filter_text=gap + side.source,
            text_edit=types.TextEdit(place, gap + side.source),
        )
        for rank, side in enumerate(
            right_sides(entry.statement.task, entry.results(), arguments, snapshot.document.language)
        )
    ]
    return types.CompletionList(pending, items)


def _closer(before: str) -> str:
    """What would close the last formula that was opened."""
    opener = "".join(_OPENER.findall(before)[-1:])
    return {r"\[": r"\]", r"\(": r"\)"}.get(opener, opener.replace("begin", "end"))


def _subject(snapshot: Snapshot, offset: int) -> tuple[SnapshotEntry, tuple[Node, ...]] | None:
    """The definition that the left side stands for, and the arguments that it is given there."""
    left = _left_side(snapshot, offset)
    if left is None or left.span is None:
        return None
    if isinstance(left, tree.Ref | tree.Juxtaposed):
        inner = (
            left.head.args if isinstance(left, tree.Juxtaposed) and isinstance(left.head, tree.Ref) else ()
        )
        for span, entry in snapshot.mentions_at(left.span.start):
            if span == left.span:
                return entry, (*inner, *left.args)
    for entry in snapshot.entries:
        bare = entry.statement.task.subject
        if isinstance(bare, Definition) and not bare.name and bare.rules[0].rhs.span == left.span:
            return entry, tuple(map(tree.Sym, bare.variables))
    return None


def _left_side(snapshot: Snapshot, offset: int) -> Node | None:
    """The first side of the chain that breaks off at the offset."""
    formulas = (f for f in snapshot.document.formulas if f.body.start <= offset <= f.body.end)
    for part in (part for formula in formulas for part in formula.parts):
        if not isinstance(part, tree.Relation) or set(part.operators) != {"="}:
            continue
        last = part.sides[-2].span
        if (
            isinstance(part.sides[-1], tree.Omitted)
            and last
            and snapshot.text.count("=", last.end, offset) == 1
        ):
            return part.sides[0]
    return None
