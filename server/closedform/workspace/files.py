"""The one place where files are found and read, in whatever encoding they were saved."""

from __future__ import annotations

import codecs
import os
import stat
from collections.abc import Iterator
from pathlib import Path

from closedform.limits import FILE_SIZE, LimitExceeded
from closedform.reader.source import Language

LANGUAGES = {
    ".tex": Language.LATEX,
    ".ltx": Language.LATEX,
    ".latex": Language.LATEX,
    ".md": Language.MARKDOWN,
    ".markdown": Language.MARKDOWN,
    ".qmd": Language.MARKDOWN,
    ".rmd": Language.MARKDOWN,
}

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnreadableFile(Exception):
    """A file cannot be used. The message says why, without naming the file."""


def language_of(path: Path) -> Language:
    try:
        return LANGUAGES[path.suffix.lower()]
    except KeyError:
        raise UnreadableFile(f"not a known kind of document ({', '.join(LANGUAGES)})") from None


def documents_in(folder: str) -> Iterator[str]:
    """The documents below a folder, in order of name, without hidden and installed ones."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name[0] != "." and name != "node_modules")
        for name in sorted(names):
            if name[0] != "." and Path(name).suffix.lower() in LANGUAGES:
                yield os.path.join(parent, name)


def read_text(path: Path) -> str:
    """The file's text, with `\\n` for every line ending."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise UnreadableFile("not a regular file")
        FILE_SIZE.check(status.st_size)
        return with_plain_newlines(_decode(path.read_bytes()))
    except OSError as error:
        raise UnreadableFile((error.strerror or "cannot be read").lower()) from error
    except LimitExceeded as error:
        raise UnreadableFile(str(error)) from error


def with_plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_narrow(data.removeprefix(codecs.BOM_UTF8))
    except UnicodeDecodeError as error:
        raise UnreadableFile(f"not valid {error.encoding.upper()} at byte {error.start}") from error
    if "\0" in text:
        raise UnreadableFile("not a text file")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Markup is mostly ASCII, so UTF-16 without a mark shows as a zero in every other byte.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(data: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")
