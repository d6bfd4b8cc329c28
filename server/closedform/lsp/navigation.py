"""The outline of what a document defines, and the way from a use to its definition."""

from __future__ import annotations

from lsprotocol import types

from closedform.core.task import Definition, Kind
from closedform.lsp.question import Question, after
from closedform.render.abridging import abridged_message
from closedform.render.formulas import subject
from closedform.render.unicode import message_text, unicode
from closedform.render.view import reading

_PATIENCE = 20.0  # seconds
_LONGEST_DETAIL = 100
_KINDS = {
    Kind.SEQUENCE: types.SymbolKind.Array,
    Kind.FUNCTION: types.SymbolKind.Function,
    Kind.CONSTANT: types.SymbolKind.Constant,
}


async def outline(question: Question, _: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    snapshot = await question.buffer.settled(after(_PATIENCE))
    if snapshot is None:
        return []
    convert, symbols = question.converter(snapshot), []
    for statement in snapshot.document.statements:
        definition = statement.task.subject
        is_here = convert.sheet_at(statement.span.start) is question.sheet
        if isinstance(definition, Definition) and definition.name and is_here:
            name, extent = unicode(subject(definition)), convert.range(statement.span)
            detail = message_text(abridged_message(reading(definition)))
            detail = detail if len(detail) <= _LONGEST_DETAIL else detail[:_LONGEST_DETAIL] + "…"
            symbols.append(types.DocumentSymbol(name, _KINDS[definition.kind], extent, extent, detail))
    return symbols


async def definition(question: Question, params: types.DefinitionParams) -> types.Location | None:
    snapshot = await question.buffer.current(after(_PATIENCE))
    if snapshot is None:
        return None
    convert = question.converter(snapshot)
    offset = convert.offset(question.sheet, params.position)
    innermost = min(snapshot.mentions_at(offset), key=lambda use: use[0].end - use[0].start, default=None)
    return convert.location(innermost[1].statement.span) if innermost else None
