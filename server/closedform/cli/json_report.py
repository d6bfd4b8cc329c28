"""The JSON form of a report."""

from __future__ import annotations

import json
from collections.abc import Iterator
from time import perf_counter

from closedform.analysis.facts import Fact, Obstacle, Result, Verdict
from closedform.cli.batch import Report
from closedform.reader.model import Definition
from closedform.reader.tree import Span
from closedform.render.json_facts import fact_json
from closedform.render.unicode import unicode
from closedform.workspace.snapshot import Entry, Snapshot

FORMAT = 1

Json = dict[str, object]


def json_report(report: Report) -> str:
    began = perf_counter()
    snapshot = report.snapshot
    facts: list[Json] = []
    obstacles: list[Json] = []
    for entry in snapshot.entries:
        results = entry.results(report.only)
        place = {**_lines(snapshot, entry.statement.span), "subject": _subject(entry)}
        facts += [place | fact_json(result, entry.statement.task) for result in _standing(results)]
        obstacles += [place | _obstacle(result) for result in results if isinstance(result, Obstacle)]
    body = {"facts": facts, "diagnostics": list(_diagnostics(report)), "obstacles": obstacles}
    seconds = round(report.seconds + perf_counter() - began, 6)
    return json.dumps({"format": FORMAT, "path": report.name, "seconds": seconds, **body})


def _standing(results: list[Result]) -> list[Fact | Verdict]:
    """The facts, and the last verdict: it replaces those before."""
    verdicts = [result for result in results if isinstance(result, Verdict)]
    return [*(result for result in results if isinstance(result, Fact)), *verdicts[-1:]]


def _subject(entry: Entry) -> str | None:
    subject = entry.statement.task.subject
    return subject.name or None if isinstance(subject, Definition) else None


def _obstacle(obstacle: Obstacle) -> Json:
    message = "".join(part if isinstance(part, str) else unicode(part) for part in obstacle.message)
    return {"stage": obstacle.stage, "cause": obstacle.cause, "message": message}


def _diagnostics(report: Report) -> Iterator[Json]:
    snapshot = report.snapshot
    for _, found in snapshot.diagnostics(report.only):
        fixes = [{**_place(snapshot, span), "text": text} for _, span, text in found.fixes]
        said = {"severity": found.severity, "code": found.code, "message": found.message, "fixes": fixes}
        yield _place(snapshot, found.span) | said
    for problem in snapshot.notices():
        said = {"severity": "hint", "code": problem.code, "message": problem.message, "fixes": []}
        yield _place(snapshot, problem.span) | said


def _lines(snapshot: Snapshot, span: Span) -> Json:
    first, last = snapshot.lines.lines_of(span)
    return {"line": first + 1, "end_line": last + 1}


def _place(snapshot: Snapshot, span: Span) -> Json:
    """Columns count code points from 1, and `end_column` is that of the last character."""
    first, last = (snapshot.lines.locate(at)[1] for at in (span.start, max(span.start, span.end - 1)))
    return {**_lines(snapshot, span), "column": first + 1, "end_column": last + 1}
