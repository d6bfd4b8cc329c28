"""Exit statuses, complaints and colour."""

from __future__ import annotations

import os
import sys
from enum import IntEnum, StrEnum


class Exit(IntEnum):
    CLEAN = 0
    FINDINGS = 1
    FAILED = 2
    INTERRUPTED = 130


class Style(StrEnum):
    BOLD = "1"
    ERROR = "1;31"
    WARNING = "1;33"
    HINT = "1;36"
    FIX = "32"


_REORDERING = (*range(0x202A, 0x202F), *range(0x2066, 0x206A))  # these turn the text after them around
_CONTROLS = {c: " " for c in (*range(0x20), *range(0x7F, 0xA0), *_REORDERING) if chr(c) not in "\t\n"}


def harmless(text: str) -> str:
    """A document's text without the control characters that would steer a terminal."""
    return text.translate(_CONTROLS)


def styled(text: str, style: Style) -> str:
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return f"\x1b[{style}m{harmless(text)}\x1b[0m" if coloured else harmless(text)


def complain(message: str) -> None:
    print(f"closedform: {harmless(message)}", file=sys.stderr)
