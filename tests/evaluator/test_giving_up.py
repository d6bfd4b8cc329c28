"""Definitions that could be evaluated for ever."""

import pytest
from flint import fmpq

from closedform.core import limits
from closedform.core.tree import Num, Ref, Sym
from closedform.evaluator.errors import NotEvaluable
from closedform.evaluator.evaluator import Evaluator
from closedform.reader.read import read
from closedform.reader.source import Language


def definitions(text):
    return [read(text, Language.LATEX).statements[0].task.subject]


def test_an_equation_that_a_parameter_makes_empty():
    evaluator = Evaluator(definitions("Let $c y''(x) + c y(x) = 0$."), {"c": fmpq(0)}, True)
    with pytest.raises(NotEvaluable, match="does not determine"):
        evaluator.series(Ref("y", (Sym("x"),)), "x", None, fmpq(5), {})


def test_nested_recursion_is_held_to_a_limit_of_its_own():
    evaluator = Evaluator(definitions("Let $A(0,n)=n+1$, $A(m+1,0)=A(m,1)$, $A(m+1,n+1)=A(m,A(m+1,n))$."))
    assert evaluator.value(Ref("A", (Num(2), Num(3))), {}) == 9
    with pytest.raises(limits.LimitExceeded, match="a nested rule"):
        evaluator.value(Ref("A", (Num(4), Num(1))), {})
