"""`closedform solve`: all that is known about one formula."""

from __future__ import annotations

from closedform.analysis.facts import Fact, Finding, Status, Verdict
from closedform.cli import far_term
from closedform.cli.batch import Batch
from closedform.cli.excerpt import excerpt
from closedform.cli.json_report import json_report
from closedform.cli.report import Report
from closedform.cli.terminal import Exit, complain, harmless
from closedform.reader.source import Language
from closedform.render.hover import summary
from closedform.workspace.files import with_plain_newlines


def run(batch: Batch, formula: str, only: str | None, as_json: bool, term: int | None = None) -> Exit:
    only = only if term is None else "terms"
    report = batch.analyze_text("-", with_plain_newlines(formula.strip()), Language.PLAIN, only)
    entries = report.snapshot.entries
    if not entries:
        _explain_silence(report)
        return Exit.FAILED
    if as_json:
        print(json_report(report))
    elif term is not None:
        return far_term.show(entries[-1].results(only), term)
    else:
        print(
            "\n\n".join(
                harmless(summary(e.statement, e.results(only), whole=True)).strip("\n") for e in entries
            )
        )
    results = [result for entry in entries for result in entry.results(only)]
    if any(isinstance(result, Finding) and result.severity == "warning" for result in results):
        return Exit.FINDINGS
    if any(isinstance(result, Verdict) and result.status is Status.FALSE for result in results):
        return Exit.FINDINGS
    return Exit.CLEAN if any(isinstance(result, Fact | Verdict) for result in results) else Exit.FAILED


def _explain_silence(report: Report) -> None:
    problems = report.snapshot.document.problems
    for problem in problems:
        complain(f"{problem.message}\n{excerpt(report.snapshot.lines, problem.span, None)}")
    if not problems:
        complain("found nothing to solve; try a definition such as 'a(n+1) = 2a(n) + 1, a(0) = 0'")
