"""The commands and options of the command line."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence

from closedform import __version__
from closedform.analysis.facts import FactKind
from closedform.core.tree import Node
from closedform.workspace.settings import Settings


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    return _parser().parse_args(_with_signs_shielded(arguments))


def _with_signs_shielded(arguments: Sequence[str]) -> list[str]:
    """A formula may begin with a minus sign, which argparse would take for an option."""
    if "solve" not in arguments[:1]:
        return list(arguments)
    return [f" {word}" if re.match(r"-(?!-|h$|\d+$)", word) else word for word in arguments]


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
    check.add_argument(
        "--strict", action="store_true", help="warn wherever there would be a counterexample hint"
    )
    check.add_argument(
        "--explain", action="store_true", help="show what was weighed wherever two sides differ"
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
