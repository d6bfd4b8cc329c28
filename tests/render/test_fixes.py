import pytest

from closedform.analysis.facts import Finding
from closedform.core.evidence import Fix
from closedform.core.task import Claim, Task
from closedform.core.tree import Num, Relation, Sym
from closedform.reader.markup.scan import scan
from closedform.reader.model import Statement
from closedform.reader.source import Formula, Language
from closedform.reader.syntax.resolve import Names, resolve
from closedform.render.diagnostics import diagnostics

NAMES = Names(frozenset("a"), frozenset("f"), frozenset("nxk"))


def statement_in(text):
    formula = [block for block in scan(text, Language.LATEX) if isinstance(block, Formula)][-1]
    relation = resolve(formula.parts[0], NAMES)
    return Statement(Task(Claim(relation.sides, relation.operators)), relation.span, (formula,))


def fixed(text, fix):
    finding = Finding("false-claim", "warning", ("False",), (1,), (fix,))
    (diagnostic,) = diagnostics(statement_in(text), [finding], text, Language.LATEX)
    ((_, span, new_text),) = diagnostic.fixes
    return text[: span.start] + new_text + text[span.end :]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (r"x  +  \dfrac{x^5}{102}", r"x  +  \dfrac{x^5}{120}"),
        ("x^2", "x^{12}"),
        ("x^{2}", "x^{12}"),
        ("2^n", "2^{n+1}"),
        ("a_n", "a_{n-1}"),
        (r"\frac12 x", r"\frac{13}2 x"),
        (r"\frac12 x", r"\frac1{n} x"),
        (r"\frac12 x", r"\frac13 x"),
        (r"\frac{n}{2}", r"\frac{n + 1}{2}"),
        (r"\sqrt5", r"\sqrt{15}"),
        ("n/2", "(n + 1)/2"),
        ("1/n", "1/(2n)"),
        ("2n", "2(n + 1)"),
        ("2n", r"2 \cdot 3"),
        ("n!", "(n + 1)!"),
        ("(n)!", "(n + 1)!"),
        ("n^2", "(n - 1)^2"),
        (r"\sin x", r"\sin (2x)"),
        (r"\sin(x)", r"\sin(2x)"),
        (r"\pi2", r"\pi n"),
        (r"1  +  \tfrac x2", r"1  -  \tfrac x2"),
        (r"1  -  \tfrac x2", r"1  +  \tfrac x2"),
        (r"-\tfrac x2 + 1", r"\tfrac x2 + 1"),
        (r"\tfrac x2 + 1", r"-\tfrac x2 + 1"),
        (r"\tfrac x2", r"\tfrac x2 + 1"),
        (r"\tfrac x2+x", r"\tfrac x2+x - 1"),
        (r"\tfrac x2+x+1", r"\tfrac x2+x"),
        (r"\tfrac x2+x", r"\tfrac x2+2x"),
        ("1 + 3x", "1 - 2x"),
        ("1 - x", "1 - (x + 1)"),
        (r"\sum_{k=0}^n k", r"\sum_{k=0}^{n-1} k"),
        (r"\sum_{k=0}^n k", r"\sum_{k=1}^n k"),
        (r"\sum_{k=0}^n k", r"\sum_{k=0}^n (k + 1)"),
        (r"{n \choose k}", r"{n + 1 \choose k}"),
        (r"1, 2, 4, \dots", r"1, 2, -5, \dots"),
    ],
)
def test_a_fix_changes_the_faulty_part_alone(before, after):
    wanted = statement_in(f"$y = {after}$").task.subject.sides[1]
    assert fixed(f"$y = {before}$", Fix((1,), wanted)) == f"$y = {after}$"


def test_a_fault_inside_a_macro_is_fixed_where_the_macro_is_used():
    text = r"\newcommand{\half}{\frac{1}{2}} $y = \half x$"
    assert fixed(text, Fix((1, 0, 1), Num(3))) == r"\newcommand{\half}{\frac{1}{2}} $y = \frac{1}{3} x$"


def test_a_missing_range_is_added():
    claim = statement_in("$a_n = n$").task.subject
    ranged = Claim(claim.sides, claim.operators, (Relation((Sym("n"), Num(1)), (">=",)),))
    assert fixed("$a_n = n$", Fix((), ranged)) == r"$a_n = n \quad (n \ge 1)$"


def test_the_warning_stands_on_the_faulty_part():
    text = r"$y = x + \frac{x^5}{102}$"
    finding = Finding("false-claim", "warning", ("At ", Sym("alpha"), " it is ", Num(10**99)), (1, 1, 1))
    (diagnostic,) = diagnostics(statement_in(text), [finding, finding], text, Language.LATEX)
    assert text[slice(*diagnostic.span)] == "102"
    assert diagnostic.message == "At α it is 100000000000…000000000000⟨100 digits⟩"
