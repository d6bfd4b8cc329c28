import os

import pytest

from closedform.analysis import engine
from closedform.analysis.plan import stages
from closedform.core.task import Options
from closedform.workspace.cache import Cache
from closedform.workspace.files import language_of
from closedform.workspace.projects import Projects
from closedform.workspace.snapshot import Snapshot

BOOK = r"\documentclass{book} %s \begin{document} %s \end{document}"
MACRO = r"\newcommand{\tri}[1]{\frac{#1(#1+1)}{3}}"
USES_MACRO = r"Then $\sum_{k=1}^n k = \tri{n}$."
RULE = "Let $a_0 = 0$ and $a_{n+1} = 2a_n + 1$.\n\n"
OTHER_RULE = "Let $a_0 = 2$ and $a_{n+1} = 2a_n - 1$.\n\n"
CLAIM = "Then $a_n = 2^n + 1$ for all $n$."  # true of the other rule


@pytest.fixture
def project(tmp_path):
    (tmp_path / ".git").mkdir()
    projects = Projects()

    def checked(name, files=(), unsaved=()):
        for each, text in dict(files).items():
            (tmp_path / each).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / each).write_text(text)
        projects.library.unsaved = {tmp_path / each: text for each, text in dict(unsaved).items()}
        path = tmp_path / name
        document, _ = projects.read(path, path.read_text(), language_of(path), Options())
        snapshot = Snapshot(path.read_text(), document, Cache())
        for entry in snapshot.entries:
            for stage in stages(entry.statement.task, "claim"):
                entry.analysis.record(stage, engine.run(entry.statement.task, stage))
        return snapshot

    return checked


def warnings(snapshot):
    return [found.code for _, found in snapshot.diagnostics("claim") if found.severity == "warning"]


@pytest.mark.parametrize(
    "files",
    [
        {"main.tex": BOOK % (MACRO, r"\include{ch/one}")},
        {"main.tex": BOOK % (r"\usepackage[x]{amsmath, own}", r"\input ch/one"), "own.sty": MACRO},
        {
            "main.tex": BOOK % (r"\usepackage{own}", r"\input{ch/one}"),
            "own.sty": r"\input{m}",
            "m.tex": MACRO,
        },
        {"src/main.tex": BOOK % (MACRO, ""), "ch/one.tex": "% !TeX root = ../src/main.tex\n" + USES_MACRO},
        {"main.tex": r"\documentclass{own}\subfile{ch/one}", "styles/own.cls": MACRO},
        {"main.tex": BOOK % (MACRO, r"\import{ch/}{all}"), "ch/all.tex": r"\input{one}"},
        {"main.tex": BOOK % (MACRO, ""), "ch/one.tex": r"\documentclass[../main]{subfiles}" + USES_MACRO},
        {"m.tex": MACRO + r"\input{m}\input{ch/one}", "ch/one.tex": r"\input{../m}\input{gone}" + USES_MACRO},
    ],
)
def test_macros_come_from_the_project(project, files):
    assert warnings(project("ch/one.tex", {"ch/one.tex": USES_MACRO, **files})) == ["false-claim"]


@pytest.mark.parametrize(
    "files",
    [
        {"other.tex": BOOK % (MACRO, "")},
        {"main.tex": BOOK % ("", r"\input{one}" + MACRO)},
        {"main.tex": BOOK % ("", "{" + MACRO + r"}\input{one}")},
        {"main.tex": BOOK % (r"\input{m.txt}", r"\input{one}"), "m.txt": MACRO},
        {"main.tex": BOOK % ("%\\input{m}\n", r"\input{one}"), "m.tex": MACRO},
    ],
)
def test_macros_that_are_not_in_force_are_not_used(project, files):
    assert warnings(project("one.tex", {"one.tex": USES_MACRO, **files})) == []


@pytest.mark.skipif(os.name == "nt", reason="needs pipes and links")
def test_only_regular_source_files_are_read(project, tmp_path):
    os.mkfifo(tmp_path / "pipe.tex")
    (tmp_path / "link.tex").symlink_to(tmp_path / "data.txt")
    files = {"one.tex": r"\input{pipe}\input{link}" + USES_MACRO, "data.txt": MACRO}
    assert warnings(project("one.tex", files)) == []


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("b.tex", {"main.tex": BOOK % ("", r"\input{a}\input{b}"), "a.tex": "\n" + RULE, "b.tex": CLAIM}),
        ("b.tex", {"a.tex": "\n" + RULE, "b.tex": r"\input{a}" + CLAIM}),
        ("b.tex", {"a.tex": BOOK % ("\n", RULE + r"\input{b}" + OTHER_RULE), "b.tex": CLAIM}),
        ("b.qmd", {"a.qmd": "\n" + RULE, "b.qmd": "{{< include a.qmd >}}\n\n" + CLAIM}),
        ("b.Rmd", {"a.Rmd": "\n" + RULE, "b.Rmd": "```{r child='a.Rmd'}\n```\n\n" + CLAIM}),
        (
            "b.typ",
            {
                "main.typ": '#include "a.typ"\n#include "b.typ"',
                "a.typ": '#import "/lib.typ": twice\nLet $a_0 = 0$ and $a_(n+1) = twice(a_n) + 1$.',
                "lib.typ": "#let twice(x) = $2 #x$",
                "b.typ": CLAIM,
            },
        ),
    ],
)
def test_a_warning_links_to_the_definition_in_another_file(project, name, files):
    snapshot = project(name, files)
    ((entry, _),) = snapshot.diagnostics("claim")
    (definition,) = snapshot.definitions_used_by(entry)
    path, lines, span = snapshot.place(definition.span)
    assert (path.stem, lines.locate(span.start)[0]) == ("a", 1)
    assert snapshot.target_at(snapshot.text.index("a_n")).entries[0].statement is definition


@pytest.mark.parametrize(
    "files",
    [
        {"b.tex": RULE + r"\input{a}" + CLAIM, "a.tex": OTHER_RULE},
        {"b.tex": RULE + r"\input{gone}" + CLAIM},
        {"b.tex": r"\input{a}\input{gone}" + CLAIM, "a.tex": RULE},
        {"b.tex": r"\input{a}" + CLAIM, "a.tex": OTHER_RULE + RULE},
        {"b.tex": r"\input{a}" + CLAIM, "a.tex": r"\begin{example}" + RULE + r"\end{example}"},
        {"b.tex": r"\input{a}" + CLAIM, "a.tex": RULE + r"\section{B} Let $a_n$ be the number of trees."},
    ],
)
def test_no_warning_where_a_letter_may_mean_something_else(project, files):
    assert warnings(project("b.tex", files)) == []


def test_changes_are_seen_and_unsaved_text_comes_first(project):
    assert warnings(project("b.tex", {"a.tex": RULE, "b.tex": r"\input{a}" + CLAIM})) == ["false-claim"]
    assert warnings(project("b.tex", unsaved={"a.tex": OTHER_RULE})) == []
    assert warnings(project("b.tex", {"a.tex": OTHER_RULE + "\n"})) == []


@pytest.mark.parametrize(
    "files",
    [
        {"one.tex": r"\input{m}" + USES_MACRO, "m.tex": r"\ifdefined\once\endinput\fi\def\once{}" + MACRO},
        {"one.tex": r"\def\dir{lib}\input{\dir/m}" + USES_MACRO, "lib/m.tex": MACRO},
        {"one.tex": r"\def\load#1{\input{lib/#1}}\load{m}" + USES_MACRO, "lib/m.tex": MACRO},
        {"one.tex": r"\usepackage{own}\make " + USES_MACRO, "own.sty": r"\def\make{\def\tri##1{##1}}"},
        {
            "one.tex": r"\usepackage{own}\ifshort\else" + MACRO + r"\fi\ifshort\def\tri{}\fi " + USES_MACRO,
            "own.sty": r"\newif\ifshort",
        },
    ],
)
def test_tex_is_followed_from_file_to_file(project, files):
    (entry,) = project("one.tex", files).entries
    assert entry.statement.task.subject.operators == ("=",)


def test_a_typst_helper_is_imported_under_another_name(project):
    text = '#let cc = 3\n#import "m.typ": dd as cc\nThen $sum_(k=1)^n k = (n(n+1))/cc$.'
    assert warnings(project("a.typ", {"a.typ": text, "m.typ": "#let dd = 2"})) == []
    assert warnings(project("a.typ", {"m.typ": "#let dd = 4\n"})) == ["false-claim"]


def test_a_function_named_in_one_file_is_known_in_the_next(project):
    files = {
        "main.tex": BOOK % ("", r"\input{one} \input{two}"),
        "one.tex": r"Let $\psi$ be the digamma function.",
        "two.tex": r"Then $\psi(3) - \psi(2) = \frac12$.",
    }
    assert "polygamma" in repr(project("two.tex", files).entries[0].statement.task.subject)
