import base64
import math
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from closedform.analysis import engine
from closedform.analysis.facts import ProofStep, Status, Verdict
from closedform.analysis.plan import Stage
from closedform.core.tree import Num, Text
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.reader.syntax.parse import parse
from closedform.render.typeset.card import card
from closedform.render.typeset.page import page
from closedform.render.typeset.palette import PALETTES
from closedform.render.view import Row, View, view
from helpers import analyse

IMAGE = re.compile(r"!\[[^\[\]()<>`\\\n]*\]\(data:image/svg\+xml;base64,([\w+/=]+)\)")
DRAWING = {"svg", "symbol", "path", "use", "g", "rect", "circle", "text", "tspan", "line"}
MARKUP = [
    "](https://example.invalid) [click](command:quit) ![",
    '</text><image href="https://example.invalid/a.png"/><script>1</script>',
    '"><a href="command:quit">` \\href{x}{y} &amp; \n\n# title',
]


def picture(image):
    """The SVG of a hover that is one image and nothing else, and only draws."""
    svg = base64.b64decode(IMAGE.fullmatch(image)[1]).decode()
    elements = list(ElementTree.fromstring(svg).iter())
    assert {element.tag.rpartition("}")[2] for element in elements} <= DRAWING
    used = {element.get("href") for element in elements} - {None}
    assert used <= {f"#{element.get('id')}" for element in elements}
    return svg


def task_of(text):
    return read(text, Language.LATEX).statements[0].task


def plots(text):
    return list(engine.run(task_of(text), Stage.PLOT))


@pytest.mark.parametrize(
    "text",
    [
        "$(n+2) C_{n+1} = (4n+2) C_n$, $C_0 = 1$",
        r"$f(x) = \tan x$",
        r"$p_n = p_{n-2} + p_{n-3}$, $p_0 = p_1 = p_2 = 1$",
        r"We have $\sum_{k=0}^n {n \brack k} = n!$.",
    ],
)
@pytest.mark.parametrize("theme", PALETTES)
def test_a_hover_is_one_picture_in_the_colours_of_the_theme(text, theme):
    [(statement, results)] = analyse(text)
    svg = picture(card(view(statement.task, results, False), next(iter(plots(text)), None), theme))
    assert PALETTES[theme].muted in svg
    assert "black" not in svg


def test_a_long_formula_is_broken_into_lines():
    [terms] = parse(" + ".join(rf"\frac{{x^{{{k}}}}}{{{k}00000}}" for k in range(1, 21)))
    size = ElementTree.fromstring(picture(card(View((terms,)), None, "dark"))).attrib
    assert int(size["width"]) < 660 and int(size["height"]) > 80


def test_what_cannot_be_set_is_left_to_plain_text():
    assert card(View((Num(7),)), None, "dark", budget=200) is None
    assert card(View((Text("数列"),)), None, "dark") is None


@pytest.mark.parametrize("words", MARKUP)
def test_the_authors_words_stay_text_in_a_hover(words):
    for shown in (View((words[:55],)), View((Num(1), words), rows=(Row("Read as", (words,)),))):
        picture(card(shown, None, "light"))
    assert card(View((Text(words),)), None, "light") is None


@pytest.mark.parametrize("words", MARKUP)
def test_the_authors_words_stay_text_in_a_proof(words):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    verdict = Verdict(Status.PROVED, proof=(ProofStep((words, Text(words)), Num(42)),))
    parser.feed(page([(task_of("We have $(x+1)^2 = x^2+2x+1$."), [verdict], False, None)], "dark"))
    assert not {tag for tag, _ in tags} & {"a", "img", "image", "script"}
    assert all(attributes.get("href", "#").startswith("#") for _, attributes in tags)
    assert any("default-src 'none'" in attributes.get("content", "") for _, attributes in tags)
    assert "Proof" in texts and words.replace("\n", " ") in texts
    assert ("span", {"role": "img", "aria-label": "42"}) in tags


def test_a_function_is_plotted_as_far_as_its_expansion_leaves_it():
    [plot] = plots(r"$f(x) = \sin x$")
    assert plot.values == pytest.approx([math.sin(x) for x in plot.places])
    assert plot.model[41] == pytest.approx(plot.values[41])
    assert abs(plot.model[-1] - plot.values[-1]) > 0.3


def test_a_fast_sequence_is_plotted_on_a_logarithmic_scale():
    [plot] = plots("$a_{n+1} = 2a_n + 1$, $a_0 = 0$")
    assert plot.logarithmic
    assert (plot.values[10], plot.model[10]) == (1023, 1024)


@pytest.mark.parametrize("text", ["$f(x) = 1 + x^2$", "$f(x) = e^{cx}$", "$a_{n+1} = 2a_n$, $a_0 = 1$"])
def test_no_plot_where_none_helps(text):
    assert plots(text) == []
