"""In Markdown and Typst, `$0$` stands where nothing is shown, and `$1$` where it is."""

import json

import pytest

from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.workspace.notebooks import Notebook
from trees import shown_parts


def formulas(text, language=Language.MARKDOWN):
    return [shown_parts(found.parts) for found in read(text, language).formulas]


@pytest.mark.parametrize(
    "text",
    [
        "The <code> element.\n\n$1$",
        "The <code> element.\n\n$1$ and <code>$0$</code>",
        "Write to <del@example.org>.\n\n$1$",
        "It opens with <!-- and more.\n\n$1$",
        "> ~~~\n> $0$\n\n$1$",
        "## Title\n    $0$\n\n$1$",
        "1. First\n\n       $0$\n\n   $1$",
        "> Said\n>\n>     $0$\n\n$1$",
        "- ~~~\n  $0$\n  ~~~\n- $1$",
        "---\n# settings\ntitle: $0$\n---\n$1$",
        "<s>$0$</s> ~so $0$~ and Theorem~$1$~holds",
        "% $0$\n\n%%\n$0$\n\n$0$\n%%\n\n%% $0$ %% $1$",
        "::: {.content-hidden}\n$0$ $\\def\\x{1}$\n:::\n\n$\\x$",
        '::: {.content-hidden when-format="pdf"}\n$1$\n:::',
        "<!--\n```\n-->\n\n$1$",
        "<details>\n```\n$0$\n\n$0$\n```\n</details>\n\n$1$",
        "Text.[^a]\n\n[^a]: Note.\n\n    $1$",
        "!!! note\n\n    ```\n    $0$\n    ```\n\n    $1$\n\n        $0$",
        "$$\n\n    1\n\n$$",
        "```{tip}\n:class: $0$\n$1$\n```",
        "````{prf:lemma} Name\n```python\n$0$\n```\n```{math}\n1\n```\n````",
        "```{code-cell}\n$0$\n```\n:::{code-block}\n$0$\n:::\n:::{math}\n:label: a\n1\n:::",
        "See {ref}`$0$` and {math}`1`.",
        "```{=latex}\n% $0$\n\\[ 1 \\]\n```\n```{=html}\n$0$\n```",
    ],
)
def test_markdown(text):
    assert formulas(text) == ["1"]


def test_a_fence_that_swallows_the_rest_is_named():
    (problem,) = read("Text\n\n```python\nx = 1\n\nThen $1$.", Language.MARKDOWN).problems
    assert (problem.code, problem.span.start) == ("unclosed", 6)


@pytest.mark.parametrize("cells", [["```\n$0$", "$1$"], ["<!-- so", "$1$ -->"], ["```", "```\n$0$", "$1$"]])
def test_what_a_cell_leaves_open_ends_with_it(cells):
    notebook = {"cells": [{"cell_type": "markdown", "source": source} for source in cells]}
    assert formulas(Notebook(json.dumps(notebook)).markdown) == ["1"]


@pytest.mark.parametrize(
    "text",
    [
        "#let aside(x) = none\n#aside[$0$] $1$",
        "#let draft = false\n#let aside(body) = if draft { body }\n#aside[$0$] $1$",
        "#let draft = true\n#let aside(body) = if draft { body }\n#aside[$1$]",
        "#let half = (1,\n\n$1$",
    ],
)
def test_typst(text):
    assert formulas(text, Language.TYPST) == ["1"]


@pytest.mark.parametrize(
    "code",
    [
        "#{ cc = 2 }",
        "#{ cc += 1 }",
        "#let (dd, cc) = (1, 2)",
        "#if true { cc = 2 }",
        '#import "@preview/some:1.0.0": dd as cc',
    ],
)
def test_a_typst_name_in_doubt_makes_its_formula_unread(code):
    assert formulas(f"#let cc = 3\n$cc$\n{code}\n$cc$", Language.TYPST) == ["3", "?"]
