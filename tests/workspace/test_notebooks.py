import json

import pytest

from closedform.core.tree import Span
from closedform.reader.source import BETWEEN_CELLS
from closedform.workspace.files import UnreadableFile
from closedform.workspace.notebooks import Notebook

CELLS = [
    {"cell_type": "markdown", "source": ['é 😀 "a":\r\n', "$\\frac12$"]},
    {"cell_type": "code", "source": ["'$x$'"], "outputs": [{"text": ["$y$"]}]},
    {"source": "$z$", "cell_type": "markdown"},
    {"cell_type": "markdown", "source": []},
]


@pytest.mark.parametrize("style", [{"indent": 1, "ensure_ascii": False}, {}])
def test_markdown_cells_and_their_places(style):
    text = json.dumps({"cells": CELLS, "nbformat": 4}, **style)
    notebook = Notebook(text)
    assert notebook.markdown == BETWEEN_CELLS.join(['é 😀 "a":\n$\\frac12$', "$z$", ""])
    for wanted, written in (("\\frac12", "\\\\frac12"), ("12", "12"), ("$z$", "$z$")):
        start = notebook.markdown.index(wanted)
        assert text[slice(*notebook.in_file(Span(start, start + len(wanted))))] == written


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"cells": [\n<<<<<<<', "not valid JSON at line 2"),
        ('{"worksheets": []}', "not a notebook"),
        ('{"cells": [{"cell_type": "markdown", "source": [1]}]}', "not a notebook"),
    ],
)
def test_a_broken_notebook_is_named(text, message):
    with pytest.raises(UnreadableFile, match=message):
        Notebook(text)
