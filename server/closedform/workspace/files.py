"""The one place where files are found and read, in whatever encoding they were saved."""

from __future__ import annotations

import codecs
import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from closedform.core.limits import FILE_SIZE, LimitExceeded
from closedform.reader.source import Language

LANGUAGES = {
    ".tex": Language.LATEX,
    ".ltx": Language.LATEX,
    ".latex": Language.LATEX,
    ".md": Language.MARKDOWN,
    ".markdown": Language.MARKDOWN,
    ".qmd": Language.MARKDOWN,
    ".rmd": Language.MARKDOWN,
    ".typ": Language.TYPST,
}
NOTEBOOK = ".ipynb"
DOCUMENTS = (*LANGUAGES, NOTEBOOK)

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(
    rb"!\s*TeX\s+encoding\s*=\s*([\w-]+)|^[^%\n]*\\usepackage\s*\[([\w-]+)\]\s*\{inputenc\}",
    re.IGNORECASE | re.MULTILINE,
)
_TEX_NAMES = {"applemac": "mac-roman", "macosroman": "mac-roman", "ansinew": "cp1252", "latin9": "iso8859-15"}
_AS_WINDOWS = "closedform.windows"


class UnreadableFile(Exception):
    """A file cannot be used. The message says why, without naming the file."""


def language_of(path: Path) -> Language:
    try:
        return LANGUAGES[path.suffix.lower()]
    except KeyError:
        raise UnreadableFile(f"not a known kind of document ({', '.join(DOCUMENTS)})") from None


def documents_in(folder: str, is_excluded: Callable[[Path], bool] = lambda _: False) -> Iterator[str]:
    """The documents below a folder, in order of name, without hidden and installed ones."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if is_authored(Path(parent, name)))
        folders[:] = [name for name in folders if not is_excluded(Path(parent, name))]
        for name in sorted(names):
            path = Path(parent, name)
            if name[0] != "." and path.suffix.lower() in DOCUMENTS and not is_excluded(path):
                yield (
                    name
                    if parent == os.curdir
                    else os.path.join(parent, name).removeprefix(os.curdir + os.sep)
                )


def is_authored(folder: Path) -> bool:
    is_installed = folder.name in ("node_modules", "site-packages") or os.path.exists(folder / "pyvenv.cfg")
    return not (folder.name.startswith(".") or is_installed)


def read_text(path: Path) -> str:
    """The file's text, with `\\n` for every line ending."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise UnreadableFile("not a regular file")
        if path.is_symlink() and path.resolve().suffix.lower() not in (*DOCUMENTS, path.suffix.lower()):
            raise UnreadableFile("a link to something that is no document")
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
        line = text.count("\n", 0, text.index("\0")) + 1
        raise UnreadableFile(f"not a text file: line {line} holds a null character")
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
    """UTF-8, or else the encoding that the file declares. Bytes that are still invalid are Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(_declared_encoding(data), _AS_WINDOWS)


def _declared_encoding(data: bytes) -> str:
    for declaration in _DECLARATION.finditer(data, 0, 20_000):
        name = (declaration[1] or declaration[2]).decode().lower()
        with suppress(LookupError, UnicodeError):
            encoding = codecs.lookup(_TEX_NAMES.get(name, name)).name
            # Files that say Latin-1 are mostly Windows-1252, which only adds to it.
            if encoding != "iso8859-1" and b"$x".decode(encoding) == "$x":
                return encoding
    return "utf-8"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_AS_WINDOWS, _as_windows)
