"""Reading keeps much from one version of a text to the next. None of that may show in the result."""

import dataclasses
import random
import re
import sys

import pytest

from closedform.reader.read import read
from closedform.reader.source import Language

PASSAGES = [
    r"Let $a_0 = 1$, $a_1 = 3$ and $$a_{n+2} = 2a_{n+1} + a_n, \quad n \ge 0.$$",
    r"Hence $a_n = 2^n + 1$ for all $n \ge 3$. Its first terms are $1, 3, 7, 17, \dots$",
    r"Define $f(x) = \frac{e^x}{1 - x}$. Then $f(x) = 1 + 2x + O(x^2)$.",
    r"We have $g(n+1) = n(n+1) + a(n-1)!$ and $\sum_{i=1}^n i(i+1) = g(n)$.",
    r"Suppose that $g(k) = k^2$ for odd $k$. Is it true that $e^{i x} = g(k+1)$?",
    r"Let $F_n$ be the Fibonacci numbers, so $\sum_{k=0}^n F_k = F_{n+2} - 1$.",
    r"If $y' = y + x$ and $y(0) = 1$, then $y = 2e^x - x - 1$ and $C_n^k = d_{nk} + d_{n,k}$.",
    r"Sei $c_1 = 0,5$ und es gilt für die Folge der Werte, dass $b_n = c_1 n$ ist.",
    r"\newcommand{\w}{n+1} So $a_{\w} = \w$. \section{More} \begin{example} $a_n = n$ \end{example}",
]
SCRAPS = ["$", " ", "\n\n", ". ", "1", "n", "i", "(", ")", "}", "=", " not ", "% ", "_0", r"\w"]


def edited(text, chance):
    at = chance.randrange(len(text) + 1)
    match chance.randrange(4):
        case 0:
            return text[:at] + text[at + chance.randint(1, 12) :]
        case 1:
            return text[:at] + chance.choice(SCRAPS) + text[at:]
        case 2:
            return re.sub(r"\d", lambda digit: str(chance.randrange(4)), text, count=3)
    at = text.rfind("\n", 0, at) + 1
    return f"{text[:at]}{chance.choice(PASSAGES)}\n{text[at:]}"


def with_spans(value):
    """Trees compare equal wherever they stand, and these tuples do not."""
    if dataclasses.is_dataclass(value):
        return type(value), *(with_spans(getattr(value, field.name)) for field in dataclasses.fields(value))
    return tuple(map(with_spans, value)) if isinstance(value, tuple) else value


def forget_all_text():
    """The caches without a bound hold compiled patterns and tables, but for the one of a language's cues."""
    modules = [module for name, module in sys.modules.items() if name.startswith("closedform.reader")]
    for name, value in (item for module in modules for item in vars(module).items()):
        if hasattr(value, "cache_clear") and (value.cache_info().maxsize or name == "_shared_cues"):
            value.cache_clear()


@pytest.mark.parametrize("language", [Language.LATEX, Language.MARKDOWN])
@pytest.mark.parametrize("seed", range(2))
def test_reading_after_edits_equals_reading_afresh(seed, language):
    chance = random.Random(seed)
    versions = ["\n".join(chance.sample(PASSAGES, len(PASSAGES)))]
    for _ in range(12):
        versions.append(edited(versions[-1], chance))
    documents = [read(text, language) for text in versions]
    assert any(document.statements for document in documents)
    for text, document in zip(versions, documents, strict=True):
        forget_all_text()
        assert with_spans(document) == with_spans(read(text, language))


def test_an_edit_changes_only_the_tasks_that_depend_on_it():
    text = "\n\n".join(PASSAGES[:3])
    before, after = (
        [statement.task for statement in read(version, Language.LATEX).statements]
        for version in (text, text.replace("a_1 = 3", "a_1 = 300"))
    )
    names = [{definition.name for definition in task.definitions} for task in before]
    assert {"a"} in names and {"f"} in names
    assert [old != new for old, new in zip(before, after, strict=True)] == ["a" in used for used in names]
