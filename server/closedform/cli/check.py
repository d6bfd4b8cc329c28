"""`closedform check`: diagnostics for people, GitHub or SARIF viewers, and a count of the claims."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable, Iterator

from closedform.analysis.facts import Obstacle, Status, Verdict
from closedform.cli import sarif
from closedform.cli.batch import Batch
from closedform.cli.excerpt import excerpt
from closedform.cli.github import annotation
from closedform.cli.report import Remark, Report
from closedform.cli.terminal import Exit, Style, harmless, styled
from closedform.core.task import Claim
from closedform.render.unicode import message_text
from closedform.workspace.snapshot import SnapshotEntry

_STATUSES = (Status.PROVED, Status.CHECKED, Status.FALSE, Status.UNDECIDED)
_STYLES = {"error": Style.ERROR, "warning": Style.WARNING, "hint": Style.HINT}


def run(batch: Batch, paths: Iterable[str], form: str) -> Exit:
    tally: Counter[str] = Counter()
    results: list[sarif.Json] = []

    def show(report: Report) -> None:
        claims = [e for e in report.snapshot.entries if isinstance(e.statement.task.subject, Claim)]
        for remark in sorted((*report.remarks(), *_unchecked(claims)), key=lambda remark: remark.span):
            tally[remark.severity] += 1
            if form == "sarif":
                results.append(sarif.result(report, remark))
            else:
                print(annotation(report, remark) if form == "github" else _block(report, remark), flush=True)
        tally.update(["file", *map(_status, claims)])

    batch.analyze_files(paths, "claim", show)
    if form == "sarif":
        print(sarif.log(results, is_complete=not batch.failed), flush=True)
    if tally["file"] or not batch.failed:
        print(_summary(tally), file=sys.stderr)
    if batch.failed:
        return Exit.FAILED
    return Exit.FINDINGS if tally["warning"] or tally["error"] else Exit.CLEAN


def _unchecked(claims: Iterable[SnapshotEntry]) -> Iterator[Remark]:
    """Silence would pass for approval."""
    for entry in claims:
        stops = [r for r in entry.results() if isinstance(r, Obstacle) and r.cause in ("limit", "timeout")]
        if stops and _status(entry) is Status.UNDECIDED:
            message = f"not checked: {message_text(stops[0].message)}"
            yield Remark(entry.statement.span, "hint", "limit", message)


def _block(report: Report, remark: Remark) -> str:
    region, style = report.region(remark.span), _STYLES[remark.severity]
    place = styled(f"{report.name}:{region.line}:{region.column}:", Style.BOLD)
    rows = [f"{place} {styled(remark.severity + ':', style)} {harmless(remark.message)} [{remark.code}]"]
    rows.append(excerpt(report.lines, report.in_file(remark.span), style))
    rows += [harmless(f"      = {name} is defined at {at.path}:{at.line}") for name, at in remark.definitions]
    rows += [f"      = {styled('fix:', Style.FIX)} {harmless(fix.title)}" for fix in remark.fixes]
    return "\n".join([*rows, ""])


def _status(entry: SnapshotEntry) -> Status:
    verdicts = [result.status for result in entry.results() if isinstance(result, Verdict)]
    return verdicts[-1] if verdicts else Status.UNDECIDED


def _summary(tally: Counter[str]) -> str:
    errors = f"{_counted(tally['error'], 'error')} and " if tally["error"] else ""
    found = f"{errors}{_counted(tally['warning'], 'warning')} in {_counted(tally['file'], 'file')}."
    return f"{found} Claims: {', '.join(f'{tally[status]} {status}' for status in _STATUSES)}."


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
