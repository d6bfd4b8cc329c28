import pytest

from closedform.workspace.files import UnreadableFile, documents_in, read_text

TEXT = "Größe – $a_n = 2^n$\n\nfin\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "paper.tex"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path) == TEXT


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "not a text file"),
        (b"\xff\xfea\0b", "not valid UTF-16"),
        (b" " * 20_000_001, "size in bytes is over the limit"),
    ],
    ids=["binary", "cut off", "huge"],
)
def test_a_refusal_names_its_cause(tmp_path, data, reason):
    path = tmp_path / "paper.tex"
    path.write_bytes(data)
    with pytest.raises(UnreadableFile, match=reason):
        read_text(path)


def test_a_folder_is_walked_in_order_without_hidden_files(tmp_path):
    for name in ["b.tex", "a.md", "figure.png", "part/c.tex", ".git/d.tex", "node_modules/e.md"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert list(documents_in(str(tmp_path))) == [
        str(tmp_path / name) for name in ["a.md", "b.tex", "part/c.tex"]
    ]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("\\usepackage[cp1251]{inputenc} Пусть", "cp1251"), ("% !TeX encoding = GBK\n设表示", "gbk")],
)
def test_a_declared_encoding(tmp_path, text, encoding):
    (tmp_path / "a.tex").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "a.tex") == text


def test_a_stray_byte_spoils_nothing_else(tmp_path):
    (tmp_path / "a.tex").write_bytes("$x² ≤ 1$ ".encode() + b"caf\xe9")
    assert read_text(tmp_path / "a.tex") == "$x² ≤ 1$ café"
