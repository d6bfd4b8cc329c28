"""Every display, and every inline formula with a relation, has a role, and a reason if it is not checked."""

import pytest

from closedform.reader.read import read
from closedform.reader.source import Language


def accounts(text):
    return read(text, Language.LATEX).accounts


@pytest.mark.parametrize(
    ("text", "role", "reason"),
    [
        (r"Let $a_n = 2^n$.", "definition", None),
        (r"Let $c = 3$.", "definition", None),
        (r"We have $\sum_{k=1}^n 1 = n$.", "claim", None),
        (r"Take $n \ge 2$.", "other", "a condition on n"),
        (r"\[ x^2 + 1 \]", "other", "it states no relation"),
        (r"Hence $f(n) \le 2^n$.", "unread", "f has no definition here"),
        (r"Let $s_n = 2 g_n$.", "definition", "g has no definition here"),
        ("% closedform: ignore\n$1 + 1 = 3$", "other", "a comment turns checking off here"),
    ],
)
def test_role_and_reason(text, role, reason):
    (account,) = accounts(text)
    assert (account.role, account.reason) == (role, reason)


def test_an_unknown_command_is_named():
    (account,) = accounts(r"So $\foo{1}{2} + 1 = 2$.")
    assert account.role == "unread"
    assert "foo" in account.reason


def test_accounts_lead_to_their_formulas_and_statements_in_later_sections():
    text = r"Let $a_n = n$. \section{More} A letter $x$. Then \[ a_{2n} + 1 = 2n + 1. \]"
    document = read(text, Language.LATEX)
    first, second = document.accounts
    assert text[slice(*second.span)] == r"\[ a_{2n} + 1 = 2n + 1. \]"
    assert [*first.handles, *second.handles] == list(document.handles)
