"""`closedform analyze`: all that is known about each statement of some files."""

from __future__ import annotations

from collections.abc import Iterable
from textwrap import indent

from closedform.cli.batch import Batch
from closedform.cli.json_report import json_report
from closedform.cli.report import Report
from closedform.cli.terminal import Exit, Style, harmless, styled
from closedform.render.hover import summary


def run(batch: Batch, paths: Iterable[str], only: str | None, as_json: bool) -> Exit:
    batch.analyze_files(paths, only, _show_json if as_json else _show_text)
    return Exit.FAILED if batch.failed else Exit.CLEAN


def _show_json(report: Report) -> None:
    print(json_report(report), flush=True)


def _show_text(report: Report) -> None:
    snapshot = report.snapshot
    said = [(problem.span, problem.message) for problem in snapshot.notices()]
    for entry in snapshot.entries:
        if results := entry.results(report.only):
            said.append((entry.statement.span, summary(entry.statement, results)))
    for span, text in sorted(said):
        heading = styled(f"{report.name}:{report.region(span).line}", Style.BOLD)
        print(heading, indent(harmless(text).strip("\n"), "    "), "", sep="\n", flush=True)
