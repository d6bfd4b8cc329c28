from closedform.core.domain import Domain, Numbers
from closedform.core.relations import RELATIONS
from closedform.core.tree import NumberSet, Relation, Sym
from closedform.reader.read import read
from closedform.reader.source import Language


def domain(conditions, *names):
    text = rf"For {conditions} we have $\sin({'+'.join(names)}) = \cos({'+'.join(names)}) + 1$."
    return Domain.of(names, read(text, Language.LATEX).statements[-1].task.subject.conditions, {"n", "k"})


def test_a_declared_integer_differs_from_a_customary_one():
    found = domain(r"$x \in \mathbb{Z}$", "x", "y", "n")
    assert (found.integers, found.reals) == (("n", "x"), ("y",))
    assert found["x"].is_stated and not found["n"].is_stated
    assert len({found, domain(r"$x \in \mathbb{Z}$", "x", "y", "n")}) == 1


def test_a_declaration_beats_custom():
    found = Domain.of(["n"], (Relation((Sym("n"), NumberSet("C")), ("in",)),), {"n"})
    assert found["n"].numbers is Numbers.COMPLEX and not found.integers


def test_ranges():
    assert domain("$2n > 3$", "n").least("n") == 2
    assert domain("$n > 3$", "n").least("n") == 4
    assert domain("odd $n$", "n").residue_class("n") == (2, 1)
    triangle = domain(r"$0 \le k \le n$", "n", "k")
    assert (triangle.least("k"), triangle.least("n"), triangle.bounded) == (0, None, {"n", "k"})


def test_a_bound_that_was_found_is_not_a_stated_one():
    found = domain("$x > 0$", "n", "x").starting_at({"n": 1})
    assert found.least("n") == 1 and found.bounded == {"x"}


def test_the_variable_of_a_series_takes_no_values():
    assert not domain("$0 < x < 2$", "x").expanded("x").varying


def test_mirror_and_negation_agree_with_the_signs():
    for relator in (each for each in RELATIONS.values() if each.signs):
        assert set(RELATIONS[relator.mirror].signs) == {-sign for sign in relator.signs}
        assert set(RELATIONS[relator.negation].signs) == {-1, 0, 1} - set(relator.signs)
