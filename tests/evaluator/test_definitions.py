"""Terms of a document's own sequences."""

from itertools import product

import pytest
from flint import fmpq

from closedform.core.limits import LimitExceeded
from closedform.core.task import Definition
from closedform.evaluator.errors import IllFounded, InconsistentValues, MissingValues, SingularIndex
from closedform.evaluator.evaluator import Evaluator
from closedform.reader.read import read
from closedform.reader.source import Language


def evaluator(text):
    subjects = [statement.task.subject for statement in read(f"Let {text}.", Language.LATEX).statements]
    return Evaluator([subject for subject in subjects if isinstance(subject, Definition)])


@pytest.mark.parametrize(
    ("text", "index", "value"),
    [
        ("$a_0=0$, $a_1=1$ and $a_n=a_{n-1}+a_{n-2}$", (30,), "832040"),
        ("$a_0=0$ and $a_n=a_{n-1}+1$", (5000,), "5000"),
        ("$a_0=5$, $a_1=1$, $a_2=7$ and $a_n=2a_{n-1}$", (4,), "28"),
        (r"$a_0=3$, $a_{10}=157$ and $a_{n+2}=a_{n+1}+a_n$ for $n\ge0$", (1,), "1"),
        (r"$a_0=1$ and $\sum_{k=0}^n \binom{n+1}{k} a_k = 0$ for $n\ge1$", (12,), "-691/2730"),
        (r"$a_0=1$ and $\sum_{k=0}^n \binom{n}{k} a_k = a_n$ for $n\ge2$", (4,), "-1/30"),
        (r"$a_0=1$ and $a_n=\sum_{k=0}^{n-1} a_k a_{n-1-k}$", (10,), "16796"),
        (r"$a_0=1$ and $(n+1)a_{n+1}=(2n+1)a_n+3n a_{n-1}$ for $n\ge0$", (4,), "19"),
        (r"$a_0=1$ and $a_{n+1}a_n=n+1$", (3,), "3/2"),
        (r"$a_0=1$ and $\frac{1}{a_{n+1}}=\frac{1}{a_n}+1$", (3,), "1/4"),
        (r"$a_0=1$ and $\frac{a_{n+1}}{a_n}=n+1$", (4,), "24"),
        (r"$a_0=1$ and $a_{n+1}=\sqrt{a_n^2+2n+3}$", (4,), "5"),
        (r"$a_0=b_0=0$, $a_{n+1}-3b_n-4a_n=1$ and $a_{n+1}+b_{n+1}+b_n=n$", (3,), "9"),
        (r"$a(1)=0$ and $a(n)=a(\lfloor n/2\rfloor)+a(\lceil n/2\rceil)+n-1$", (2**40,), str(39 * 2**40 + 1)),
        (r"$a(1)=1$ and $a(n)=2a(n/2)+n$", (8,), "32"),
        (r"$a(1)=1$, $a(2n)=2a(n)-1$ and $a(2n+1)=2a(n)+1$", (100,), "73"),
        (r"$a(n,0)=1$, $a(0,k)=0$ for $k\ge1$, and $a(n,k)=a(n-1,k-1)+a(n-1,k)$", (1200, 2), "719400"),
        (r"$a_{n,0}=a_{0,k}=1$ and $a_{n+1,k+1}-a_{n,k+1}-a_{n+1,k}=0$ for $n,k\ge0$", (3, 3), "20"),
        (r"$(a_n)_{n\ge1} = 1, 4, 9, 16, 25, 36, 49, \dots$", (3,), "9"),
    ],
)
def test_terms(text, index, value):
    assert evaluator(text).term("a", *index) == fmpq(value)


@pytest.mark.parametrize(
    ("text", "error", "index"),
    [
        (r"$a_0=1$, $a_6=2$ and $a_{n+2}=a_{n+1}-a_n$ for $n\ge0$", InconsistentValues, (6,)),
        (r"$a_0=1$, $a_1=3$ and $a_{n+1}=2a_n$ for $n\ge0$", InconsistentValues, (1,)),
        (r"$a_0=0$ and $n a_{n+1}=(n+100)a_n$ for $n\ge0$", SingularIndex, (1,)),
        (r"$a_0=1$ and $(n-40)a_{n+1}=a_n$", SingularIndex, (41,)),
        (r"$a_0=1$ and $a_{n+1}=\frac{a_n}{n-3}$", SingularIndex, (4,)),
        (r"$a_0=1$ and $a_{n+2}=a_{n+1}+a_n$", MissingValues, (1,)),
        (r"$a_{n,0}=a_{0,k}=1$ and $a_{n,k}=a_{n-1,k+1}+a_{n+1,k-1}$ for $n,k\ge1$", IllFounded, (1, 2)),
        (r"$a_{n,0}=a_{0,k}=1$ and $a_{n,k}=a_{n+1,k}+a_{n,k-1}$ for $n,k\ge1$", IllFounded, (1, 1)),
    ],
)
def test_faulty_definitions(text, error, index):
    faulty = evaluator(text)
    with pytest.raises(error) as caught:
        for place in product(range(61 if len(index) == 1 else 7), repeat=len(index)):
            if place[0] >= faulty.first_index("a"):
                faulty.term("a", *place)
    assert (caught.value.name, caught.value.index) == ("a", index)


@pytest.mark.parametrize("rule", ["a_n^{a_n}", "a_n^2", "(a_n+1)!"])
def test_explosive_growth_meets_a_limit(rule):
    with pytest.raises(LimitExceeded):
        evaluator(f"$a_0=3$ and $a_{{n+1}}={rule}$").term("a", 60)
