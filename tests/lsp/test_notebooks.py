from copy import copy

import pytest
from lsprotocol import types

pytestmark = pytest.mark.asyncio(loop_scope="module")


def cell_of(editor, name, text):
    cell = copy(editor)
    cell.uri, cell.text, cell.version = f"cell:{editor.uri}#{name}", text, 1
    return cell


async def test_cells_are_one_document_through_edits_and_removals(editor):
    rule = cell_of(editor, "rule", "# 𝔸\f\n\nLet $a_{n+1} = 2a_n + 1$ with $a_0 = 0$.")
    code = cell_of(editor, "code", "print('$a_n = 7$')")
    claim = cell_of(editor, "claim", "𝔸 Hence $a_n = 2^n + 1$ for all $n$.")
    languages = {rule: "markdown", code: "python", claim: "markdown"}
    cells = [types.NotebookCell(types.NotebookCellKind.Markup, cell.uri) for cell in languages]
    items = [types.TextDocumentItem(cell.uri, language, 1, cell.text) for cell, language in languages.items()]
    editor.client.notebook_document_did_open(
        types.DidOpenNotebookDocumentParams(types.NotebookDocument(editor.uri, "jupyter", 1, cells), items)
    )

    def change(**cells):
        event = types.NotebookDocumentChangeEvent(cells=types.NotebookDocumentCellChanges(**cells))
        notebook = types.VersionedNotebookDocumentIdentifier(2, editor.uri)
        editor.client.notebook_document_did_change(types.DidChangeNotebookDocumentParams(notebook, event))

    def retype(cell, old, following, new):
        extent = types.Range(cell.position(old), cell.position(following))
        document = types.VersionedTextDocumentIdentifier(version=2, uri=cell.uri)
        edit = types.TextDocumentContentChangePartial(extent, new)
        change(text_content=[types.NotebookDocumentCellContentChanges(document, [edit])])

    [warning] = await claim.warnings(1)
    assert claim.text_in(warning.range) in "2^n + 1"
    assert warning.related_information[0].location.uri == rule.uri
    await rule.hover("2a_n", "2ⁿ − 1")
    [fix, *_] = await claim.actions("2^n", only=["quickfix"])
    assert fix.edit.document_changes[0].text_document.uri == claim.uri

    retype(claim, "+ 1", " 1$", "-")
    await claim.warnings(0)
    await claim.hints(1)
    retype(rule, "2a_n", "a_n +", "3")
    await claim.warnings(1)
    removal = types.NotebookCellArrayChange(start=0, delete_count=1)
    change(structure=types.NotebookDocumentCellChangeStructure(removal, did_close=[rule.identifier]))
    await claim.warnings(0)
    assert await rule.hover_now("2a_n") is None
