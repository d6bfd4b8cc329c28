"""Text in, definitions out."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.core.task import Definition, Kind
from closedform.core.tree import Num, Relation
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.sympy_text import sympy_text


def shown(node):
    if isinstance(node, Relation):
        return node.operators[0].join(map(shown, node.sides))
    return re.sub(r"Function\('(\w+)'\)| ", r"\1", sympy_text(node))


def written(equation):
    return "|".join([f"{shown(equation.lhs)}={shown(equation.rhs)}", *map(shown, equation.conditions)])


def tasks(text, language=Language.LATEX):
    return [s.task for s in read(text, language).statements if isinstance(s.task.subject, Definition)]


def definitions(text, language=Language.LATEX):
    return [task.subject for task in tasks(text, language)]


def equations(definition):
    return {written(equation) for equation in (*definition.rules, *definition.values)}


@pytest.mark.parametrize(
    "text",
    [
        r"Let $p_0=4$ and $p_n=3p_{n-1}$ for $n\ge1$.",
        r"For $n\ge1$ we take $p_n=3p_{n-1}$, with $p_0=4$.",
        r"Put $p_0=4$. For all $1\le n$ define \[ p_n=3p_{n-1}. \]",
        r"\[ p_n=3p_{n-1} \qquad (n\ge1). \] The initial value is $p_0=4$.",
        r"\begin{align*} p_0&=4 \\ p_n&=3p_{n-1} && \text{for $n\ge1$} \end{align*}",
        r"\[ p_n=\begin{cases} 4 & n=0, \\ 3p_{n-1} & \text{otherwise.} \end{cases} \]",
        r"$p_n=4$ if $n=0$, and $p_n=3p_{n-1}$ for $n=1,2,\dots$",
        r"$p(0)=4$, $p(n)=3p(n-1)$, $n\ge1$",
        r"Sei $p_0=4$ und $p_n=3p_{n-1}$ für $n\ge1$.",
    ],
)
def test_a_rule_finds_its_value_and_range(text):
    (definition,) = definitions(text)
    assert (definition.kind, definition.variables) == (Kind.SEQUENCE, ("n",))
    assert equations(definition) == {"p(n)=3*p(n-1)|n>=1", "p(0)=4"}


def test_markdown_list_holds_values_and_rule_in_different_items():
    (definition,) = definitions("- rule: $p_n = 3p_{n-1}$\n- start: $p_0 = 4$\n", Language.MARKDOWN)
    assert equations(definition) == {"p(n)=3*p(n-1)", "p(0)=4"}


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(2, 9), st.integers(0, 9)), min_size=1, max_size=5),
    st.sampled_from(
        ["${0}$, ${1}$\n\n", "Let ${1}$ and ${0}$. ", "\\[{1}\\]\\[{0}\\]\n", "Solve ${0}$ with ${1}$. "]
    ),
)
def test_each_reuse_of_a_letter_keeps_its_own_value(problems, layout):
    text = "".join(layout.format(f"a_n={c}a_{{n-1}}", f"a_0={v}") for c, v in problems)
    assert [equations(d) for d in definitions(text)] == [
        {f"a(n)={c}*a(n-1)", f"a(0)={v}"} for c, v in problems
    ]


def test_each_item_starts_the_rule_with_its_own_values():
    text = r"Take $a_n=2a_{n-1}$. \begin{enumerate} \item With $a_0=3$? \item With $a_0=5$? \end{enumerate}"
    assert [list(map(written, d.values)) for d in definitions(text)] == [[], ["a(0)=3"], ["a(0)=5"]]


@pytest.mark.parametrize(
    "rules",
    [
        r"\begin{align} u_{n+1}&=v_n \\ v_{n+1}&=2u_n+v_n \end{align}",
        r"\[\begin{cases} u_{n+1}=v_n \\ v_{n+1}=2u_n+v_n \end{cases}\]",
        r"\[\begin{pmatrix}u_{n+1}\\v_{n+1}\end{pmatrix}"
        r"=\begin{pmatrix}0&1\\2&1\end{pmatrix}\begin{pmatrix}u_n\\v_n\end{pmatrix}\]",
    ],
)
def test_the_members_of_a_system_share_their_equations(rules):
    u, v = sorted(definitions(f"Let $u_0=v_0=1$ and {rules}"), key=lambda d: d.name)
    assert (u.name, v.name) == ("u", "v")
    assert equations(u) == equations(v) == {"u(n+1)=v(n)", "v(n+1)=2*u(n)+v(n)", "u(0)=1", "v(0)=1"}


def test_a_table_gathers_its_edges():
    (table,) = definitions(r"Let $d_{n,0}=d_{n,n}=1$ and $d_{n,k}=d_{n-1,k}+d_{n-1,k-1}$ for $0<k<n$.")
    assert table.variables == ("n", "k")
    assert {written(rule).split("|")[0] for rule in table.rules} == {
        "d(n,0)=1",
        "d(n,n)=1",
        "d(n,k)=d(n-1,k)+d(n-1,k-1)",
    }


@pytest.mark.parametrize(
    "text",
    [
        r"Let $(p_n)_{n\ge0}$ have $p_0=4$ and $p_n=3p_{n-1}$.",
        r"Take $p_n=3p_{n-1}$ with $p_0=4$, so $p_1=12$.",
    ],
)
def test_what_stands_beside_a_rule_is_no_part_of_it(text):
    (definition,) = definitions(text)
    assert equations(definition) == {"p(n)=3*p(n-1)", "p(0)=4"}


def test_a_value_at_a_parameter_is_no_sequence():
    (definition,) = definitions(r"Let $p_0=0$, $p_N=1$ and $2p_k=p_{k+1}+p_{k-1}$.")
    assert definition.variables == ("k",)


def test_cases_by_parity():
    text = r"$a_0=1$, $a_n=\begin{cases}2a_{n-1}&n\text{ even}\\5a_{n-1}&\text{otherwise}\end{cases}$"
    assert equations(definitions(text)[0]) == {
        "a(0)=1",
        "a(n)=2*a(n-1)|Mod(n,2)=0",
        "a(n)=5*a(n-1)|Mod(n,2)=1",
    }


@pytest.mark.parametrize(
    ("text", "name", "kind", "variables"),
    [
        (r"$f(t)=\sqrt{1+t}$", "f", Kind.FUNCTION, ("t",)),
        (r"$B=1+zB^3$", "B", Kind.FUNCTION, ("z",)),
        (r"$y''+y=0$", "y", Kind.FUNCTION, ("x",)),
        (r"$\frac{dy}{dt}=ty$", "y", Kind.FUNCTION, ("t",)),
        (r"$y(x+1)=xy(x)$", "y", Kind.SEQUENCE, ("x",)),
        (r"For integers $x\ge0$ put $y(x)=x^3$.", "y", Kind.SEQUENCE, ("x",)),
        (r"$s(i)=s(i-1)+i$", "s", Kind.SEQUENCE, ("i",)),
        (r"$P_{n+1}(x)=xP_n(x)+1$", "P", Kind.SEQUENCE, ("n",)),
        (r"$f_1(x)=\sin x$", "f_1", Kind.FUNCTION, ("x",)),
        (r"$(c_n)_{n\ge1}=(1,2,5,14,\dots)$", "c", Kind.SEQUENCE, ("n",)),
        (r"$\sum_{k=1}^m k^2$", "", Kind.SEQUENCE, ("m",)),
        (r"$\frac{1}{1-z-z^2}$", "", Kind.FUNCTION, ("z",)),
        (r"$\sum_{k\ge1} 3^{-k}$", "", Kind.CONSTANT, ()),
    ],
)
def test_kinds_and_variables(text, name, kind, variables):
    (definition,) = definitions(text)
    assert (definition.name, definition.kind, definition.variables) == (name, kind, variables)


def test_a_letter_before_brackets_is_a_factor_without_evidence():
    (definition,) = definitions(r"$a_n=c(n-1)+a_{n-1}$")
    assert equations(definition) == {"a(n)=c*(n-1)+a(n-1)"}


def test_a_task_holds_exactly_the_definitions_it_uses():
    text = r"Let $r=\sqrt2$. Let $a_n=r^n$. Let $b_n=n$. Let $c_n=\sum_{k=0}^n a_k$."
    assert [used.name for used in tasks(text)[-1].uses] == ["r", "a"]
    assert tasks("Some words. " + text.replace("b_n=n", "b_n=7n"))[-1] == tasks(text)[-1]


def test_a_standard_function_needs_its_name():
    formula = r"$s_n=\sum_{k=1}^n H_k$."
    assert "harmonic(k)" in written(definitions("With harmonic numbers, " + formula)[0].rules[0])
    unnamed = read(formula.replace("H", "F"), Language.LATEX)
    assert not unnamed.statements
    assert [problem.message for problem in unnamed.problems] == ["F has no definition here"]


def test_a_mention_leads_to_the_definition_in_scope():
    text = r"Let $a_n=2^n$. See $a_5$. Now let $a_n=n!$. See $a_6$."
    document = read(text, Language.LATEX)
    targets = {text[slice(*m.span)]: text[slice(*m.definition.span)] for m in document.mentions}
    assert (targets["a_5"], targets["a_6"]) == ("a_n=2^n", "a_n=n!")


def test_a_half_typed_formula_harms_no_other():
    (definition,) = definitions(r"Let $a_n=2a_{n-1}+$ and $b_0=1$, $b_n=2b_{n-1}$.")
    assert equations(definition) == {"b(n)=2*b(n-1)", "b(0)=1"}


def test_a_directive_sets_the_options_of_the_next_formula_alone():
    first, second = tasks("% closedform: at=1, order=5\n$f(x)=\\log x$ and $g(x)=e^x$")
    assert (first.options.point, first.options.order) == (Num(1), 5)
    assert (second.options.point, second.options.order) == (None, 8)


@pytest.mark.parametrize(
    ("setting", "named"), [("order=many", "many"), ("at=", "at"), ("colour=red", "colour")]
)
def test_a_bad_directive_is_named(setting, named):
    (problem,) = read(f"% closedform: {setting}\n$f(x)=e^x$", Language.LATEX).problems
    assert problem.code == "bad-directive"
    assert named in problem.message


def test_the_unknowns_of_a_differential_system_are_functions_in_every_equation():
    system = definitions(r"Let $x'=y$, $y'=-x$, $x(0)=0$ and $y(0)=1$.")[0]
    assert [shown(rule.rhs) for rule in system.rules] == ["y(t)", "-x(t)"]


def test_the_unknown_may_stand_under_a_sum_on_the_right():
    (found,) = definitions(r"Let $d_0=1$ and $n!=\sum_{k=0}^n\binom nk d_k$ for $n\ge0$.")
    assert (found.name, len(found.values)) == ("d", 1)
