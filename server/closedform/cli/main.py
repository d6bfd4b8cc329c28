"""The `closedform` command. Each subcommand imports only what it needs, so that all start quickly."""

from __future__ import annotations

import gc
import io
import logging
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from closedform.cli.terminal import Exit, complain

_AS_EDITORS_CALL = (["serve"], ["serve", "--stdio"])


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words in _AS_EDITORS_CALL:  # the parser's choices and defaults would load the reader's types
        options = Namespace(command="serve")
    else:
        from closedform.cli.arguments import parse

        options = parse(words)
    logging.basicConfig(format="closedform: %(message)s")
    sys.set_int_max_str_digits(0)
    gc.set_threshold(50_000)  # reading makes many small trees and few cycles
    if options.command == "serve":
        from closedform.lsp.server import serve

        return serve()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Into a pipe, Windows would write its legacy code page, which has no mathematics.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    try:
        return _run(options)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except BrokenPipeError:
        # As after `| head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.FAILED


def _run(options: Namespace) -> Exit:
    from closedform.cli import analyze, check, solve
    from closedform.cli.batch import Batch
    from closedform.workspace.configuration import BadConfiguration
    from closedform.workspace.pool.worker import WorkerLost
    from closedform.workspace.settings import BadSetting, Settings

    try:
        settings = Settings(far_term=getattr(options, "term", None), point=getattr(options, "at", None))
        settings = settings.updated(vars(options))
        with Batch(settings, options.jobs, not options.no_cache, options.deadline is not None) as batch:
            if options.command == "check":
                return check.run(batch, options.paths, options.format, options.explain)
            if options.command == "solve":
                return solve.run(batch, " ".join(options.formula), options.only, options.json, options.term)
            return analyze.run(batch, options.paths, options.only, options.json)
    except (BadSetting, BadConfiguration, WorkerLost) as error:
        complain(str(error))
        return Exit.FAILED
