"""A chapter in an editor, with the rest of its project open or on the disk."""

import pytest

pytestmark = pytest.mark.asyncio(loop_scope="module")

RULE = "Let $a_0 = {}$ and $a_{{n+1}} = 2a_n - 1$."
CHAPTER = "Then $a_n = 2^n + 1$."


async def test_a_chapter_follows_the_unsaved_text_of_its_root(editor, tmp_path):
    (tmp_path / "main.tex").write_text(RULE.format(2) + r"\input{chapter}")
    (tmp_path / "chapter.tex").write_text(CHAPTER)
    editor.uri = (tmp_path / "chapter.tex").as_uri()
    editor.open(CHAPTER)
    await editor.hover("a_n", "2, 3, 5, 9")

    root = type(editor)(editor.client, "utf-16")
    root.uri = (tmp_path / "main.tex").as_uri()
    root.open(RULE.format(3) + r"\input{chapter}")
    (warning,) = await editor.warnings(1)
    assert [related.location.uri for related in warning.related_information] == [root.uri]

    root.close()
    assert await editor.warnings(0) == []
