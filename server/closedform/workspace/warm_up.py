"""Small problems whose analysis pays the costs of a first use: lazy imports, tables, SymPy's caches.

They use the commonest letters and functions, since SymPy caches what it knows of each.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from closedform.analysis.plan import Stage, stages
from closedform.core.task import Task
from closedform.reader.read import read
from closedform.reader.source import Language

Exercise = tuple[str, str]
"""A text, and the stages that it is for. With none named, it is for all."""

EXERCISES: tuple[Exercise, ...] = (
    (r"Let $a_{n+2} = 9a_{n+1} - 13a_n + 1$ for $n \ge 0$, with $a_0 = 4$ and $a_1 = 7$.", ""),
    (r"Let $a_{n+1} = (n+7) a_n / 3$ with $a_0 = 5$.", ""),
    (r"Let $f(x) = e^{7x} + \sqrt{1 + 5x}$.", ""),
    (r"Then \[ \sum_{k=1}^{n} 14k = 7n(n+1). \]", ""),
    (r"Solve $(n+7) y(n+2) - (n+4) y(n+1) - 3 y(n) = 0$.", "closed_form"),
    (r"Define \[ S_n = \sum_{k=0}^{n} 7^k k \binom{n}{k}. \]", "closed_form recurrence"),
    (r"Consider \[ f(x) = 7\sin x + \cos x + \ln(1+x). \]", "taylor ode"),
    (r"Consider \[ f(x) = 7x \arctan x. \]", "series"),
)

REHEARSAL: tuple[Exercise, ...] = (
    (r"Let $a_n = 9a_{n-1} - 14a_{n-2} + n$ with $a_0 = 3$, $a_1 = 8$.", "closed_form"),
    (r"Put $s_n = \sum_{k=0}^{n} \frac{7^k}{k!\,(n-k)!}$.", "recurrence"),
    (r"Let $g(x) = \frac{\exp(x)}{\sqrt{1 - 7x}}$.", "taylor ode"),
)
"""A few more for each new worker, which has yet to copy the memory that it touches."""


def steps(exercises: Iterable[Exercise]) -> Iterator[tuple[Task, Stage]]:
    for text, wanted in exercises:
        for statement in read(text, Language.LATEX).statements:
            for stage in stages(statement.task):
                if not wanted or stage in wanted.split():
                    yield statement.task, stage


def reader() -> None:
    """For a process that only reads."""
    for language in (Language.LATEX, Language.MARKDOWN):
        read("\n\n".join(text for text, _ in (*EXERCISES, *REHEARSAL)), language)
