"""The `closedform` command. Each subcommand imports only what it needs, so that all start quickly."""

from __future__ import annotations

import argparse
import gc
import io
import logging
import os
import re
import sys
from collections.abc import Sequence

from closedform import __version__
from closedform.analysis.facts import FactKind
from closedform.cli.terminal import Exit, complain
from closedform.reader.tree import Node
from closedform.workspace.settings import BadSetting, Settings


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(_with_signs_shielded(sys.argv[1:] if arguments is None else arguments))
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


def _with_signs_shielded(arguments: Sequence[str]) -> list[str]:
    """A formula may begin with a minus sign, which argparse would take for an option."""
    if "solve" not in arguments[:1]:
        return list(arguments)
    return [f" {word}" if re.match(r"-(?!-|h$|\d+$)", word) else word for word in arguments]


def _run(options: argparse.Namespace) -> Exit:
    from closedform.cli import analyze, check, solve
    from closedform.cli.batch import Batch
    from closedform.workspace.configuration import BadConfiguration
    from closedform.workspace.pool.worker import WorkerLost

    try:
        settings = Settings(far_term=getattr(options, "term", None), point=getattr(options, "at", None))
        settings = settings.updated(vars(options))
        with Batch(settings, options.jobs, not options.no_cache, options.deadline is not None) as batch:
            if options.command == "check":
                return check.run(batch, options.paths, options.format)
            if options.command == "solve":
                return solve.run(batch, " ".join(options.formula), options.only, options.json, options.term)
            return analyze.run(batch, options.paths, options.only, options.json)
    except (BadSetting, BadConfiguration, WorkerLost) as error:
        complain(str(error))
        return Exit.FAILED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="closedform", description="Solve and check the recurrences, sums and series in a paper."
    )
    parser.add_argument("--version", action="version", version=f"closedform {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    work, facts = _work_options(), _fact_options()
    paths_help = "LaTeX, Markdown, Quarto, Typst or notebook files, or folders of them"

    check = commands.add_parser(
        "check",
        parents=[work],
        help="warn of false claims",
        epilog="The exit status is 0 if all is well, 1 after warnings, and 2 if a file could not be checked.",
    )
    check.add_argument("paths", nargs="+", metavar="PATH", help=paths_help)
    check.add_argument(
        "--format",
        choices=("text", "github", "sarif"),
        default="text",
        help="for people (the default), as annotations in GitHub Actions, or as a SARIF log",
    )

    solve = commands.add_parser("solve", parents=[facts, work], help="solve one recurrence, sum or function")
    solve.add_argument("--term", type=int, metavar="N", help="print only the term at index N, however far")
    solve.add_argument(
        "--at", type=_point, metavar="POINT", help="of expansions, such as 1, pi/2 or oo (default: 0)"
    )
    solve.add_argument("formula", nargs="+", help="LaTeX or plain notation: 'a(n+1) = 2a(n) + 1, a(0) = 0'")

    analyze = commands.add_parser(
        "analyze", parents=[facts, work], help="print all that is known about files"
    )
    analyze.add_argument("paths", nargs="+", metavar="PATH", help=paths_help)

    serve = commands.add_parser("serve", help="run the language server")
    serve.add_argument("--stdio", action="store_true", help="talk over standard input and output (always so)")
    return parser


def _work_options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument(
        "--deadline",
        type=float,
        metavar="SECONDS",
        help=f"time allowed for each fact or proof (default: {Settings.deadline:g})",
    )
    parser.add_argument(
        "--jobs", type=_count, metavar="N", help="worker processes (default: one a core, to 8)"
    )
    parser.add_argument("--no-cache", action="store_true", help="reuse no result from one file in another")
    return parser


def _fact_options() -> argparse.ArgumentParser:
    kinds = [*map(str, FactKind), "claim"]
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--json", action="store_true", help="print one JSON object for each input")
    parser.add_argument("--only", choices=kinds, metavar="KIND", help=f"just one of: {', '.join(kinds)}")
    parser.add_argument("--terms", type=int, metavar="N", help=f"terms to list (default: {Settings.terms})")
    parser.add_argument("--order", type=int, metavar="N", help=f"of expansions (default: {Settings.order})")
    return parser


def _point(text: str) -> Node:
    from closedform.reader.meaning.directives import point_of

    if (point := point_of(text.strip())) is None:
        raise argparse.ArgumentTypeError(f"{text.strip()!r} is not a point such as 1, pi/2 or oo")
    return point


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)
