"""A small document whose analysis triggers the lazy imports and tables that real ones need."""

from __future__ import annotations

from closedform.reader.model import Document
from closedform.reader.read import read
from closedform.reader.source import Language

_TEXT = r"""
Let $w_{n+2} = 9w_{n+1} - 13w_n + 1$ with $w_0 = 4$ and $w_1 = 7$.
Let $v_{n+1} = (n+7) v_n / 3$ with $v_0 = 5$, and $g(x) = e^{7x} + \sqrt{1 + 5x}$.
Then \[ \sum_{k=1}^{n} 14k = 7n(n+1). \]
"""


def sample() -> Document:
    return read(_TEXT, Language.LATEX)
