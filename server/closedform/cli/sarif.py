"""Diagnostics in the Static Analysis Results Interchange Format, version 2.1.0."""

from __future__ import annotations

import json
import os
from pathlib import Path
from urllib.parse import quote

from closedform import __version__
from closedform.cli.report import Remark, Repair, Report, ReportRegion
from closedform.workspace.configuration import CODES

Json = dict[str, object]

_LEVELS = {"error": "error", "warning": "warning", "hint": "note"}


def log(results: list[Json], is_complete: bool) -> str:
    rules = [{"id": code, "shortDescription": {"text": text}} for code, text in CODES.items()]
    run = {
        "tool": {"driver": {"name": "closedform", "version": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": is_complete}],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return json.dumps({"version": "2.1.0", "runs": [run]}, indent=2)


def result(report: Report, remark: Remark) -> Json:
    related = [
        {"id": number, "message": _message(f"{name} is defined here"), **_location(region)}
        for number, (name, region) in enumerate(remark.definitions)
    ]
    return {
        "ruleId": remark.code,
        "level": _LEVELS[remark.severity],
        "message": _message(remark.message),
        "locations": [_location(report.region(remark.span))],
        "relatedLocations": related,
        "fixes": [_fix(repair) for repair in remark.fixes],
    }


def _message(text: str) -> Json:
    """`[x](y)` would make a link, and braces a placeholder."""
    return {"text": text.replace("](", "] (").replace("{", "{{").replace("}", "}}")}


def _artifact(name: str) -> Json:
    path = Path(name)
    return {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}


def _region(region: ReportRegion, is_empty: bool = False) -> Json:
    start = {"startLine": region.line, "startColumn": region.column}
    return {**start, "endLine": region.end_line, "endColumn": region.end_column + (not is_empty)}


def _location(region: ReportRegion) -> Json:
    return {"physicalLocation": {"artifactLocation": _artifact(region.path), "region": _region(region)}}


def _fix(repair: Repair) -> Json:
    deleted = _region(repair.region, repair.is_insertion)
    replacement = {"deletedRegion": deleted, "insertedContent": {"text": repair.text}}
    change = {"artifactLocation": _artifact(repair.region.path), "replacements": [replacement]}
    return {"description": _message(repair.title), "artifactChanges": [change]}
