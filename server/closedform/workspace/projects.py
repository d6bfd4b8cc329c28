"""Reads a file with what its project adds: macros, definitions and a configuration."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from closedform.core.task import Options
from closedform.reader.document import Document
from closedform.reader.project import Project, Source
from closedform.reader.read import Reader
from closedform.reader.source import Language
from closedform.workspace.configuration import FILE_NAME, BadConfiguration, Configuration, parse_configuration
from closedform.workspace.files import UnreadableFile
from closedform.workspace.library import Library, enclosing_folders, real, text_on_disk
from closedform.workspace.roots import Roots


class Projects:
    """For one thread at a time, though any may change `library.unsaved` or call `forget`."""

    def __init__(self) -> None:
        self.library = Library()
        self._roots = Roots(self.library)

    def forget(self) -> None:
        """Call when files may have come or gone, or include others than before."""
        self.library.forget()
        self._roots.forget()

    def read(
        self, path: Path, text: str, language: Language, options: Options, reader: Reader | None = None
    ) -> tuple[Document, set[Path]]:
        """The document, and the other files on which it depends."""
        notation: tuple[str, ...] = ()
        with suppress(BadConfiguration):  # The caller reports a faulty configuration.
            notation = configuration_in(path.parent).notation
        path = real(path)
        root = self._roots.root_of(Source(path, text, language))
        self.library.consulted = {root.path} if root else set()
        project = Project(path, root, self.library, notation)
        document = (reader or Reader()).read(text, language, options, project)
        return document, self.library.consulted - {path}


def configuration_in(folder: Path) -> Configuration:
    """The nearest one at or above the folder. Raises `BadConfiguration`."""
    for place in enclosing_folders(Path(os.path.abspath(folder))):
        path = place / FILE_NAME
        if os.path.exists(path):
            try:
                return parse_configuration(text_on_disk(path), path)
            except (OSError, UnreadableFile) as error:
                raise BadConfiguration(f"{path}: {error}") from error
    return Configuration()
