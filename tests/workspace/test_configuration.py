import pytest

from closedform.workspace.configuration import BadConfiguration
from closedform.workspace.projects import configuration_in

FORMAT_1 = """
format = 1
exclude = ["drafts", "*.md", "/notes/**/old-?.tex"]
deadline = 5

[severity]
false-claim = "error"
claim-range = "off"
"""


def configured(folder, text):
    (folder / "closedform.toml").write_text(text)
    return configuration_in(folder / "chapters")


def test_format_1(tmp_path):
    found = configured(tmp_path, FORMAT_1)
    assert (found.deadline, found.severities) == (5, {"false-claim": "error", "claim-range": "off"})
    excluded = ["drafts/a.tex", "a/drafts/b.tex", "a/b.md", "notes/old-1.tex", "notes/a/b/old-2.tex"]
    kept = ["drafts.tex", "a.tex", "a/notes/old-1.tex", "notes/old-12.tex"]
    assert [name for name in excluded + kept if found.excludes(tmp_path / name)] == excluded


def test_strict_and_counterexamples(tmp_path):
    assert not configured(tmp_path, FORMAT_1).strict
    found = configured(tmp_path, 'strict = true\n[severity]\ncounterexample = "off"')
    assert (found.strict, found.severities) == (True, {"counterexample": "off"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("exlude = []", "unknown key 'exlude'; did you mean 'exclude'"),
        ('exclude = "drafts"', "'exclude' must be a list"),
        ("deadline = 0", "'deadline' must be a number from"),
        ('strict = "yes"', "'strict' must be true or false"),
        ("notation = 'L is Laguerre'", "'notation' must be a list"),
        ("notation = ['L']", "a declaration reads like"),
        ("format = 2", "reads format 1, not 2"),
        ('[severity]\nfalse-claims = "off"', "unknown code 'false-claims'"),
        ('[severity]\nfalse-claim = "fatal"', "must be one of error, warning, hint, off"),
        ("exclude = [\n1 2", "line 2"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    with pytest.raises(BadConfiguration, match=rf"closedform\.toml: .*{message}"):
        configured(tmp_path, text)
