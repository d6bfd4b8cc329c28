"""The JSON form of a report."""

from __future__ import annotations

import json
from collections.abc import Iterator
from time import perf_counter

from closedform.analysis.facts import Fact, Obstacle, Result, Verdict
from closedform.cli.report import Report, ReportRegion
from closedform.core.task import Definition
from closedform.render.json_facts import fact_json
from closedform.render.unicode import unicode
from closedform.workspace.accounts import standings
from closedform.workspace.snapshot import SnapshotEntry

FORMAT = 1

Json = dict[str, object]


def json_report(report: Report) -> str:
    began = perf_counter()
    snapshot = report.snapshot
    facts: list[Json] = []
    obstacles: list[Json] = []
    for entry in snapshot.entries:
        results = entry.results(report.only)
        place = {**_lines(report.region(entry.statement.span)), "subject": _subject(entry)}
        facts += [place | fact_json(result, entry.statement.task) for result in _standing(results)]
        obstacles += [place | _obstacle(result) for result in results if isinstance(result, Obstacle)]
    body = {"facts": facts, "diagnostics": list(_diagnostics(report)), "obstacles": obstacles}
    body["formulas"] = list(_formulas(report))
    seconds = round(report.seconds + perf_counter() - began, 6)
    return json.dumps({"format": FORMAT, "path": report.name, "seconds": seconds, **body})


def _formulas(report: Report) -> Iterator[Json]:
    for span, role, status, reason in standings(report.snapshot):
        given = {key: value for key, value in (("status", status), ("reason", reason)) if value}
        yield {**_lines(report.region(span)), "role": role, **given}


def _standing(results: list[Result]) -> list[Fact | Verdict]:
    """The facts, and the last verdict: it replaces those before."""
    verdicts = [result for result in results if isinstance(result, Verdict)]
    return [*(result for result in results if isinstance(result, Fact)), *verdicts[-1:]]


def _subject(entry: SnapshotEntry) -> str | None:
    subject = entry.statement.task.subject
    return subject.name or None if isinstance(subject, Definition) else None


def _obstacle(obstacle: Obstacle) -> Json:
    message = "".join(part if isinstance(part, str) else unicode(part) for part in obstacle.message)
    return {"stage": obstacle.stage, "cause": obstacle.cause, "message": message}


def _diagnostics(report: Report) -> Iterator[Json]:
    for remark in report.remarks():
        yield _place(report.region(remark.span)) | {
            "severity": remark.severity,
            "code": remark.code,
            "message": remark.message,
            "fixes": [{**_place(f.region), "text": f.text, "insert": f.is_insertion} for f in remark.fixes],
            "definitions": [
                {"subject": name, "path": at.path, **_lines(at)} for name, at in remark.definitions
            ],
        }


def _lines(region: ReportRegion) -> Json:
    return {"line": region.line, "end_line": region.end_line}


def _place(region: ReportRegion) -> Json:
    return {**_lines(region), "column": region.column, "end_column": region.end_column}
