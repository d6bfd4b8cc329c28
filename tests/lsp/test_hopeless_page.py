import pytest

# Each takes seconds: the search for a repair goes through numbers of a million bits.
HOPELESS = "".join(f"We have $(x+y+z+{k})^{{100000}}=x$ for all $x,y,z$.\n\n" for k in range(1, 7))
EASY = "Let $a_{n+1}=2a_n+1$ with $a_0=0$. Then $a_n=2^n+1$ for all $n\\ge0$.\n"


@pytest.mark.asyncio(loop_scope="module")
async def test_an_easy_formula_below_hopeless_ones_is_served(editor):
    editor.configure(deadline=3600)
    editor.open(HOPELESS + "\\def\\z{\\z\\z} $b_n=\\z$\n\n" + EASY)
    await editor.hover("2a_n", "2ⁿ − 1")
    await editor.hover("\\z$", "macro expansions")
    line, said = editor.position("Then").line, editor.client.diagnostics
    await editor.until(lambda: any(d.range.start.line == line for d in said.get(editor.uri, ())))
