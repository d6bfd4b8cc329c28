"""The source files of projects, from unsaved buffers or else from the disk."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path
from urllib.parse import unquote, urlsplit

from closedform.reader.markup.table import Inclusion
from closedform.reader.project import Source
from closedform.reader.source import Language
from closedform.workspace.configuration import FILE_NAME
from closedform.workspace.files import LANGUAGES, UnreadableFile, is_authored, read_text

_SOURCES = {**LANGUAGES, ".sty": Language.LATEX, ".cls": Language.LATEX}
_PROJECT_MARKS = (".git", ".hg", FILE_NAME)
_MOST_ENTRIES = 2_000  # of one folder
_MOST_FOLDERS = 60  # in which a package is sought


class Library:
    def __init__(self) -> None:
        self.unsaved: dict[Path, str] = {}  # by real path
        self.consulted: set[Path] = set()  # found or not; whoever wants to know clears it first
        self._packages: dict[Path, dict[str, Path]] = {}

    def forget(self) -> None:
        """Call when files may have come or gone. A change within a file is noticed unasked."""
        self._packages = {}

    def source(self, path: Path) -> Source | None:
        """Only a regular file of a known kind, also where a link leads."""
        with suppress(OSError, ValueError, UnreadableFile):
            if not os.path.exists(path) and real(path) not in self.unsaved:
                self.consulted.add(Path(os.path.abspath(path)))
                return None
            path = real(path)
            if language := _SOURCES.get(path.suffix.lower()):
                self.consulted.add(path)
                text = self.unsaved.get(path)
                return Source(path, text_on_disk(path) if text is None else text, language)
        return None

    def find(self, inclusion: Inclusion, includer: Source, folders: tuple[Path, ...]) -> Source | None:
        for path in self._candidates(inclusion, includer, folders):
            found = self.source(path)
            if found and found.language is includer.language:
                return found
        return None

    def _candidates(
        self, inclusion: Inclusion, includer: Source, folders: tuple[Path, ...]
    ) -> Iterator[Path]:
        name, here = inclusion.name.strip('"'), includer.path.parent
        if not name or "\0" in name:
            return
        if includer.language is not Language.LATEX:
            # A leading slash stands for the top of the project, which only the compiler is told.
            places = list(enclosing_folders(here)) if name[0] == "/" else [here, *folders]
            yield from (folder / name.lstrip("/") for folder in places)
            return
        names = [name] if name.endswith(inclusion.suffix) else [name + inclusion.suffix, name]
        yield from (folder / each for folder in dict.fromkeys((*folders, here)) for each in names)
        if not inclusion.has_text and (package := self._packages_near(folders[-1]).get(names[0])):
            yield package

    def _packages_near(self, root: Path) -> dict[str, Path]:
        """Those in the folders below and beside the root's, where a build puts them on TeX's path."""
        if root not in self._packages:
            tops = [top for top in islice(enclosing_folders(root), 2) if not is_shared(top)]
            below = (Path(entry) for top in tops for entry in entries(top) if entry.is_dir())
            folders = [*tops, *islice(filter(is_authored, below), _MOST_FOLDERS)]
            found = (e for f in reversed(folders) for e in entries(f) if e.name.endswith((".sty", ".cls")))
            self._packages[root] = {entry.name: Path(entry) for entry in found}
        return self._packages[root]


def real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def path_of(uri: str) -> Path | None:
    """The real path of a file on this machine."""
    parts = urlsplit(uri)
    if parts.scheme != "file" or parts.netloc not in ("", "localhost") or "%00" in parts.path:
        return None
    path = unquote(parts.path, errors="surrogateescape")
    return real(Path(path.lstrip("/") if os.name == "nt" else path))


def entries(folder: Path) -> list[os.DirEntry[str]]:
    with suppress(OSError), os.scandir(folder) as found:
        return sorted(islice(found, _MOST_ENTRIES), key=lambda entry: entry.name)
    return []


def enclosing_folders(folder: Path) -> Iterator[Path]:
    """The folder and those above it, up to the top of its project and never into a shared one."""
    yield folder
    for parent in folder.parents:
        if any(os.path.exists(folder / mark) for mark in _PROJECT_MARKS) or is_shared(parent):
            return
        yield parent
        folder = parent


def is_shared(folder: Path) -> bool:
    """Whether it holds unrelated things: a drive, the user's home, or a folder for temporary files."""
    with suppress(OSError):
        is_home = folder == Path(os.path.expanduser("~"))
        return folder == folder.parent or is_home or bool(folder.stat().st_mode & stat.S_ISVTX)
    return True


def text_on_disk(path: Path) -> str:
    status = path.stat()
    return _version(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=1024)
def _version(path: Path, *_: int) -> str:
    return read_text(path)
