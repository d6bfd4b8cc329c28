"""Diagnostics as the workflow commands that GitHub Actions shows beside a pull request's lines."""

from __future__ import annotations

from pathlib import Path

from closedform.cli.report import Remark, Report
from closedform.cli.terminal import harmless

_COMMANDS = {"error": "error", "warning": "warning", "hint": "notice"}
_IN_MESSAGE = {ord(character): f"%{ord(character):02X}" for character in "%\r\n"}
_IN_PROPERTY = {ord(character): f"%{ord(character):02X}" for character in "%\r\n:,"}


def annotation(report: Report, remark: Remark) -> str:
    region = report.region(remark.span)
    properties = {"file": Path(report.name).as_posix(), "line": region.line, "endLine": region.end_line}
    if region.line == region.end_line:  # GitHub takes columns only then
        properties |= {"col": region.column, "endColumn": region.end_column}
    properties["title"] = f"closedform ({remark.code})"
    lines = [
        remark.message,
        *(f"{name} is defined at {at.path}:{at.line}" for name, at in remark.definitions),
    ]
    message = "\n".join([*lines, *(f"Fix: {fix.title}" for fix in remark.fixes)])
    listed = ",".join(f"{key}={str(value).translate(_IN_PROPERTY)}" for key, value in properties.items())
    return harmless(f"::{_COMMANDS[remark.severity]} {listed}::{message.translate(_IN_MESSAGE)}")
