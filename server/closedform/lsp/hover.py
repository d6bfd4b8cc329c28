"""The hover on a definition, a claim or a mention: what is known by now, within a second."""

from __future__ import annotations

import asyncio

from lsprotocol import types

from closedform.lsp.convert import Converter, Dialect
from closedform.render.hover import hover as markdown
from closedform.render.hover import summary
from closedform.workspace.buffers import Buffer
from closedform.workspace.snapshot import Target

_PATIENCE = 0.8  # seconds, which leaves time to print


async def hover(buffer: Buffer, dialect: Dialect, position: types.Position) -> types.Hover | None:
    until = asyncio.get_running_loop().time() + _PATIENCE
    snapshot = await buffer.current(until)
    if snapshot is None:
        return types.Hover(_plain("closedform is still reading this file…"))
    convert = Converter(dialect, buffer, snapshot.lines)
    offset = convert.offset(position)
    if target := snapshot.target_at(offset):
        await buffer.study(target, until)
        if snapshot is not buffer.snapshot:
            return None
        return types.Hover(_contents(target, dialect), convert.range(target.span))
    if problem := snapshot.problem_at(offset):
        return types.Hover(_plain(f"closedform: {problem.message}"), convert.range(problem.span))
    return None


def _contents(target: Target, dialect: Dialect) -> types.MarkupContent:
    # Asked first: a stage that ends in between must not leave a partial answer that looks complete.
    pending = [entry.is_pending() for entry in target.entries]
    show = markdown if dialect.markdown else summary
    parts = [show(e.statement, e.results(), more) for e, more in zip(target.entries, pending, strict=True)]
    if dialect.markdown:
        return types.MarkupContent(types.MarkupKind.Markdown, "\n\n---\n\n".join(parts))
    return _plain("\n\n".join(parts))


def _plain(text: str) -> types.MarkupContent:
    return types.MarkupContent(types.MarkupKind.PlainText, text)
