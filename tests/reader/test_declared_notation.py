import pytest

from closedform.core.task import Options
from closedform.reader.meaning.declared import helpful_declaration
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.hover import declaration_advice
from closedform.workspace.projects import Projects
from helpers import verdicts
from trees import shown_parts


def last_formula(document):
    return shown_parts(document.formulas[-1].parts)


@pytest.mark.parametrize(
    ("declaration", "formula", "same_as"),
    [
        (r"\Cat is a sequence", r"\Cat{n+1}", r"\operatorname{Cat}_{n+1}"),
        (r"\Tri{n}{k} is a sequence", r"\Tri{n}{2}", r"\operatorname{Tri}_{n,2}"),
        (r"\Fib is Fibonacci", r"\Fib_{n}", r"\operatorname{fibonacci}(n)"),
        ("log is base 2", r"\log x + \log_3 x", r"\log_2 x + \log_3 x"),
        (r"$\log$ is to base e", r"\log x", r"\ln x"),
    ],
)
def test_a_declaration_goes_before_the_macro_and_holds_in_later_sections(declaration, formula, same_as):
    text = f"% closedform: notation {declaration}\n\\def\\Cat#1{{\\vec{{#1}}}}\n\\section{{A}}\n${formula}$"
    expected = "fibonacci(n)" if "Fib" in formula else last_formula(read(f"${same_as}$", Language.LATEX))
    assert last_formula(read(text, Language.LATEX)) == expected


@pytest.mark.parametrize(
    ("declaration", "claim", "holds"),
    [
        ("M is Laguerre", r"M_1(x) + M_1^{(2)}(x) = 4 - 2x", True),
        ("L is Laguerre", r"2L_1(x) = 2 + 2x", False),
        ("log is base 2", r"\log 8 = 3", True),
        ("log is base 2", r"\log 1000 = 3", False),
    ],
)
def test_claims_are_judged_in_the_declared_notation(declaration, claim, holds):
    (verdict,) = verdicts(f"% closedform: notation {declaration}\n% closedform: claim\nThen ${claim}$.")
    assert verdict in (("proved", "checked") if holds else ("false",))


def test_letters_that_do_not_commute():
    text = "% closedform: notation a, b do not commute\n"
    text += "So $(a+b)^2 = a^2 + 2ab + b^2$ and $(a+1)^2 = a^2 + 2a + 1$."
    assert verdicts(text) == ["proved"]
    assert [problem.message for problem in read(text, Language.LATEX).problems] == ["a and b do not commute"]


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ("L", "a declaration reads like"),
        ("L is Laguere", "did you mean `laguerre`"),
        ("log is base 1", "reads"),
    ],
)
def test_a_mistake_is_named(declaration, message):
    (problem,) = read(f"% closedform: notation {declaration}\n$x$", Language.LATEX).problems
    assert problem.code == "bad-directive" and message in problem.message


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("a.tex", {"closedform.toml": "notation = ['log is base 2']", "a.tex": r"$\log x$"}),
        ("a.typ", {"closedform.toml": "notation = ['log is base 2']", "a.typ": "$log x$"}),
        ("a.tex", {"b.tex": "% closedform: notation log is base 2\n\\input{a}", "a.tex": r"$\log x$"}),
        ("a.md", {"a.md": "<!-- closedform: notation log is base 2 -- bits -->\n\n$\\log x$"}),
    ],
)
def test_where_notation_can_be_declared(tmp_path, name, files):
    (tmp_path / ".git").mkdir()
    for each, text in files.items():
        (tmp_path / each).write_text(text)
    language = {"tex": Language.LATEX, "typ": Language.TYPST, "md": Language.MARKDOWN}[name[2:]]
    document, _ = Projects().read(tmp_path / name, files[name], language, Options())
    assert last_formula(document) == "log(x, 2)"


def test_the_offered_declaration_makes_the_formula_readable():
    text = r"Let $\Tri{n}{k} = n + k$."
    (problem,) = read(text, Language.LATEX).problems
    offer = declaration_advice(problem.message, text[slice(*problem.span)], Language.LATEX).splitlines()[-1]
    (statement,) = read(f"{offer}\n{text}", Language.LATEX).statements
    assert statement.task.subject.name == "Tri"
    assert helpful_declaration(r"\otimes is not understood here", r"a \otimes b") is None
