import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.core.evidence import Fix
from closedform.core.task import Claim
from closedform.core.tree import Add, Div, Mul, Neg, Num, Pow, Sym, replace_at, walk_paths
from closedform.reader.source import Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve
from closedform.render.fixes import quick_fix
from closedform.render.insertions import insertions
from closedform.render.source import source_text
from formulas import POINT, agree, expression, formulas
from helpers import analyse, verdicts

TYPST = Language.TYPST
NAMES = Names(frozenset("bP"), frozenset("fP"), frozenset(symbol.name for symbol in POINT))
N, K = Sym("n"), Sym("k")


def read(text):
    (part,) = parse(text, TYPST)
    return resolve(part, NAMES)


def applied(text, edit):
    return text[: edit.span.start] + edit.new_text + text[edit.span.end :]


@given(formulas)
@settings(max_examples=120)
def test_typst_reads_back_to_the_same_value(node):
    assert agree(expression(node), to_sympy(read(source_text(node, Language.TYPST)))), source_text(
        node, Language.TYPST
    )


@pytest.mark.parametrize(
    "text",
    [
        "b_(n+1) = 3 dot 2^n - b_(n-1)^2",
        "(n (n + 1))/2 + x^n/n!",
        "P_n (x) + (b_n)! + f''(x)",
        "2^n (n + 1)",
        "sum_(k=0)^oo binom(n, k) x^(k\\/2)",
        "(1 + sqrt(5))/2 + phi + phi.alt",
        'vec(delim: "{", n, k) + x^(underline(k))',
        '""_2F_1(1\\/2, -n; 2; x)',
    ],
)
def test_typst_is_printed_as_people_write_it(text):
    assert source_text(read(text), Language.TYPST) == text


REPLACEMENTS = [Num(12), K, Add((N, Num(1))), Mul((Num(2), K)), Div(N, Num(3)), Neg(K), Pow(K, Num(2))]
WRITTEN = [
    "1/n(n+1) + 2n/3",
    "x^2(n+1) - 2^n n!",
    "n(n+1)/2 - x^n/(2n)!",
    "binom(2n,n)3x",
    "e^x + sin x \\/ n",
]


@given(st.sampled_from(WRITTEN), st.integers(0, 30), st.sampled_from(REPLACEMENTS))
@settings(max_examples=150)
def test_a_fix_means_what_it_should(side, position, new):
    text = f"1 = {side}"
    relation = read(text)
    claim = Claim(relation.sides, relation.operators)
    paths = [path for path, node in walk_paths(claim) if path[:1] == (1,) and node != new]
    path = paths[position % len(paths)]
    edit = quick_fix(claim, Fix(path, new), text, TYPST)
    assume(edit is not None)
    meant = expression(replace_at(claim, path, new).sides[1])
    assert agree(meant, to_sympy(read(applied(text, edit)).sides[1])), applied(text, edit)


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("Let $a_0 = 0$ and $a_(n+1) = 2a_n + 1$. Next.", "+ 1$. Hence $a_n = 2^n - 1 quad (n >= 0)$. Next."),
        ("#box[Let $a_0 = 0$ and $a_(n+1) = 2a_n + 1$.]", "+ 1$. Hence $a_n = 2^n - 1 quad (n >= 0)$.]"),
        (
            "Let $a_0 = 0$ and\n$ a_(n+1) = 2a_n + 1. $ <rule>\n",
            "<rule>\nHence\n$ a_n = 2^n - 1 quad (n >= 0). $\n",
        ),
    ],
)
def test_an_insertion_is_typst_and_is_read_as_a_true_claim(text, result):
    ((statement, results),) = analyse(text, "closed_form", TYPST)
    (edit,) = insertions(statement, results, text, TYPST)
    assert applied(text, edit).endswith(result)
    assert verdicts(applied(text, edit), language=TYPST) in (["proved"], ["checked"])
