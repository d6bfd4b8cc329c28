"""`closedform.toml`: what a project excludes, how grave each diagnostic is, and its deadline."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, get_args

from closedform.reader.meaning.declared import BadDeclaration, declaration
from closedform.workspace.settings import BadSetting, Settings

FILE_NAME = "closedform.toml"
FORMAT = 1
CODES = {
    "false-claim": "An equation that the text asserts is false.",
    "counterexample": "An equation has a counterexample, but the text may not assert it.",
    "claim-range": "An equation fails at its first indices, and no range is stated.",
    "inconsistent-initial-values": "Given values contradict the rule.",
    "singular-recurrence": "A recurrence's leading coefficient vanishes at an index that is needed.",
    "undefined-term": "A term of a sum in a definition divides by zero.",
    "ill-founded": "A recurrence does not determine its values.",
}

Severity = Literal["error", "warning", "hint", "off"]

_KEYS = ("format", "exclude", "deadline", "strict", "notation", "severity")
_WILDCARDS = {"**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}


class BadConfiguration(Exception):
    """The message names the file, the key and what it takes."""


@dataclass(frozen=True)
class Configuration:
    folder: Path = Path()
    exclusions: tuple[re.Pattern[str], ...] = ()
    severities: Mapping[str, Severity] = field(default_factory=dict)
    deadline: float | None = None
    strict: bool = False  # every counterexample is a warning
    notation: tuple[str, ...] = ()

    def under(self, settings: Settings) -> Configuration:
        """The same, made strict if the user's settings are."""
        return replace(self, strict=True) if settings.strict else self

    def excludes(self, path: Path) -> bool:
        if not self.exclusions:
            return False
        relative = Path(os.path.relpath(os.path.abspath(path), self.folder)).as_posix()
        return any(pattern.fullmatch(relative) for pattern in self.exclusions)


def parse_configuration(text: str, path: Path) -> Configuration:
    try:
        table = tomllib.loads(text)
        if table.get("format", FORMAT) != FORMAT:
            raise BadSetting(f"this release reads format {FORMAT}, not {table['format']!r}")
        _check_keys(table, _KEYS, "key")
        deadline = Settings().updated(table).deadline if "deadline" in table else None
        exclusions = _exclusions(table.get("exclude", []))
        severities, strict = _severities(table.get("severity", {})), table.get("strict", False)
        if not isinstance(strict, bool):
            raise BadSetting(f"'strict' must be true or false, not {strict!r}")
        notation = _notation(table.get("notation", []))
        return Configuration(path.parent, exclusions, severities, deadline, strict, notation)
    except (tomllib.TOMLDecodeError, BadSetting, BadDeclaration) as error:
        raise BadConfiguration(f"{path}: {error}") from error


def _check_keys(table: Mapping[str, object], known: Collection[str], noun: str) -> None:
    for key in table:
        if key not in known:
            near = get_close_matches(key, known, 1)
            advice = f"did you mean '{near[0]}'?" if near else f"the {noun}s are {', '.join(known)}"
            raise BadSetting(f"unknown {noun} '{key}'; {advice}")


def _exclusions(patterns: object) -> tuple[re.Pattern[str], ...]:
    if not isinstance(patterns, list) or not all(isinstance(p, str) and p.strip("/") for p in patterns):
        raise BadSetting(f"""'exclude' must be a list such as ["drafts", "*.md"], not {patterns!r}""")
    return tuple(map(_glob, patterns))


def _notation(lines: object) -> tuple[str, ...]:
    if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
        raise BadSetting(f"'notation' must be a list such as ['L is Laguerre'], not {lines!r}")
    for line in lines:
        declaration(line)
    return tuple(" ".join(line.split()) for line in lines)


def _glob(pattern: str) -> re.Pattern[str]:
    """As in `.gitignore`: a pattern without an inner slash matches at any depth."""
    pattern = pattern.replace("\\", "/").rstrip("/")
    anywhere = "" if "/" in pattern else _WILDCARDS["**/"]
    pieces = re.findall(r"\*\*/|\*\*|.", pattern.removeprefix("./").lstrip("/"))
    return re.compile(anywhere + "".join(_WILDCARDS.get(p) or re.escape(p) for p in pieces) + "(?:/.*)?")


def _severities(table: object) -> dict[str, Severity]:
    if not isinstance(table, dict):
        raise BadSetting("""'severity' must be a table, with lines such as false-claim = "error\"""")
    _check_keys(table, CODES, "code")
    for code, severity in table.items():
        if severity not in get_args(Severity):
            choices = ", ".join(get_args(Severity))
            raise BadSetting(f"the severity of '{code}' must be one of {choices}, not {severity!r}")
    return table
