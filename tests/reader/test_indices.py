from closedform.reader.read import read
from closedform.reader.source import Language
from trees import shown_parts


def last_formula(text):
    return shown_parts(read(text, Language.LATEX).formulas[-1].parts)


def test_a_table_s_indices_need_no_comma():
    assert last_formula("$d_{n-1,k}$ $d_{nk} + d_{n0} + d_{21}$") == "<d[n, k] + d[n, 0] + d[2, 1]>"


def test_a_sequence_s_index_stays_a_product():
    assert last_formula("$d_{n,k}$ $d_n$ $d_{nk}$") == last_formula("$d_{nk}$") == "d[<n*k>]"
