"""`closedform check`: warnings as a compiler prints them, and a count of the claims."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable, Sequence

from closedform.analysis.facts import Status, Verdict
from closedform.cli.batch import Batch, Report
from closedform.cli.excerpt import excerpt
from closedform.cli.terminal import Exit, Style, harmless, styled
from closedform.reader.model import Claim
from closedform.reader.tree import Span
from closedform.workspace.snapshot import Entry

_STATUSES = (Status.PROVED, Status.CHECKED, Status.FALSE, Status.UNDECIDED)


def run(batch: Batch, paths: Iterable[str]) -> Exit:
    tally: Counter[str] = Counter()

    def show(report: Report) -> None:
        snapshot = report.snapshot
        found = [diagnostic for _, diagnostic in snapshot.diagnostics(report.only)]
        blocks = [(d.span, _block(report, d.span, d.severity, d.code, d.message, d.fixes)) for d in found]
        blocks += [(p.span, _block(report, p.span, "hint", p.code, p.message)) for p in snapshot.notices()]
        for _, block in sorted(blocks):
            print(block, end="\n\n", flush=True)
        tally.update(["file", *(diagnostic.severity for diagnostic in found)])
        tally.update(_status(e) for e in snapshot.entries if isinstance(e.statement.task.subject, Claim))

    batch.analyze_files(paths, "claim", show)
    if tally["file"]:
        print(_summary(tally), file=sys.stderr)
    if batch.failed:
        return Exit.FAILED
    return Exit.FINDINGS if tally["warning"] else Exit.CLEAN


def _block(
    report: Report,
    span: Span,
    severity: str,
    code: str,
    message: str,
    fixes: Sequence[tuple[str, Span, str]] = (),
) -> str:
    line, column = report.snapshot.lines.locate(span.start)
    style = Style.WARNING if severity == "warning" else Style.HINT
    place = styled(f"{report.name}:{line + 1}:{column + 1}:", Style.BOLD)
    rows = [f"{place} {styled(severity + ':', style)} {harmless(message)} [{code}]"]
    rows.append(excerpt(report.snapshot.lines, span, style))
    rows += [f"      = {styled('fix:', Style.FIX)} {harmless(title)}" for title, _, _ in fixes]
    return "\n".join(rows)


def _status(entry: Entry) -> Status:
    verdicts = [result.status for result in entry.results() if isinstance(result, Verdict)]
    return verdicts[-1] if verdicts else Status.UNDECIDED


def _summary(tally: Counter[str]) -> str:
    found = f"{_counted(tally['warning'], 'warning')} in {_counted(tally['file'], 'file')}."
    claims = ", ".join(f"{tally[status]} {status}" for status in _STATUSES if tally[status])
    return f"{found} Claims: {claims}." if claims else found


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
