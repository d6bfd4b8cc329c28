"""What an author waits for, over the real protocol and on generated papers. All times are wall times.

Name some of the parts (start, hover, edit, typo, check, scaling, memory) to run only those.
With `--document PATH`, `typo` is measured in that LaTeX file and not in a generated one.
"""

import argparse
import gc
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.client import Client
from benchmarks.documents import closed_form, paper, rule

from closedform.reader.read import read
from closedform.reader.source import Language

UNITS = 100  # of 70 lines and three statements each
BARE_SERVER = (
    sys.executable,
    "-c",
    "from pygls.lsp.server import LanguageServer; LanguageServer('bare', '1').start_io()",
)


def report(what: str, figure: str, target: str = "") -> None:
    print(f"  {what}: {figure}" + (f" (target: {target})" if target else ""), flush=True)


def timed(work: Callable[[], object]) -> float:
    began = perf_counter()
    work()
    return perf_counter() - began


def start(_: Path) -> None:
    ours, bare = [], []
    for _round in range(7):
        with Client() as client:
            ours.append(client.start_up)
        with Client(BARE_SERVER) as client:
            bare.append(client.start_up)
    times = f"{median(ours):.3f} s; bare pygls {median(bare):.3f} s; {median(ours) / median(bare):.2f} times"
    report("start to the initialize reply, median of 7", times, "1.3 times")


def hover(folder: Path) -> None:
    places = [snippet(number) for number in range(0, UNITS, 10) for snippet in (rule, closed_form)]

    def percentile(rounds: int) -> str:
        times = [timed(partial(client.hover, place)) for place in rounds * places]
        return f"{1000 * quantiles(times, n=20, method='inclusive')[-1]:.0f} ms"

    with Client() as client:
        client.open(folder / "paper.tex", paper(UNITS))
        client.await_rest()
        for place in places:
            client.hover(place)
        client.await_rest()
        report("hover on an analysed formula, 95th percentile", percentile(5), "30 ms")
        client.notify("workspace/didChangeConfiguration", settings={"typeset": True, "status": True})
        assert client.hover(rule(1)).startswith("![") or client.hover(rule(1)).startswith("![")
        report("the same, typeset and plotted for the first time", percentile(1))
        report("the same, typeset and shown again", percentile(5), "30 ms")


def edit(folder: Path) -> None:
    text = paper(UNITS)

    def break_claim(number: int, factor: int) -> None:
        wrong = text.replace(closed_form(number), closed_form(number, factor))
        client.await_warning(client.change(wrong))

    with Client() as client:
        client.open(folder / "paper.tex", text)
        client.await_rest()
        for place, number in (("top", 0), ("middle", UNITS // 2), ("end", UNITS - 1)):
            times = []
            # Each mistake is new and of another length, so that all text after it moves to a new place.
            for digits in range(1, 6):
                times.append(timed(partial(break_claim, number, 10**digits + number)))
                client.await_rest()
            figure = f"{1000 * median(times):.0f} ms, slowest {1000 * max(times):.0f} ms"
            report(f"edit at the {place} of 7,000 lines to its warning, median of 5", figure, "100 ms")


def typo_seconds(path: Path, text: str) -> list[float]:
    """From a keystroke to its warning, for nine new typos in a theorem set in the middle of the text."""
    middle = text.index("\n\n", len(text) // 2) + 2 if "\n\n" in text else 0

    def with_theorem(divisor: int) -> str:
        claim = rf"For all $n \ge 1$ we have $\sum_{{k=1}}^n k^2 = \frac{{n(n+1)(2n+1)}}{{{divisor}}}$."
        return f"{text[:middle]}\\begin{{theorem}}\n{claim}\n\\end{{theorem}}\n{text[middle:]}"

    times = []
    with Client() as client:
        client.open(path, with_theorem(6))
        client.await_rest()
        expected = client.warnings + 1
        for divisor in range(61, 70):
            began = perf_counter()
            client.await_warning(client.change(with_theorem(divisor)), expected)
            times.append(perf_counter() - began)
            client.await_rest()
            client.change(with_theorem(6))
            client.await_rest()
    return times


def typo(folder: Path, document: Path | None = None) -> None:
    """The longer file repeats the text. Each is read alone, without the rest of its project."""
    text = (document.read_text(encoding="utf-8") if document else paper(28)).replace(r"\end{document}", "")
    short = median(typo_seconds(folder / "short.tex", ""))
    report("typo to its warning in 3 lines, median of 9", f"{1000 * short:.0f} ms")
    for copies, target in ((1, "100 ms"), (5, "2 times")):
        times = typo_seconds(folder / "long.tex", copies * text)
        figure = f"{1000 * median(times):.0f} ms, slowest {1000 * max(times):.0f} ms"
        lines = copies * len(text.splitlines())
        report(f"the same in {lines:,} lines", f"{figure}; {median(times) / short:.1f} times", target)


def check_seconds(path: Path) -> float:
    command = [sys.executable, "-m", "closedform", "check", "--jobs", "2", str(path)]
    return timed(partial(subprocess.run, command, check=True, capture_output=True))


def check(folder: Path) -> None:
    for number in range(40):
        (folder / f"paper{number}.tex").write_text(paper(11, first=11 * number))
    what = "check of 40 files with 31,000 lines and 1,320 statements, on two workers"
    report(what, f"{check_seconds(folder):.1f} s", "60 s")


def reading_cost(units: int, in_bytes: bool) -> float:
    """Seconds, or the peak of memory. What every reading needs has been loaded before."""
    gc.set_threshold(50_000)  # as the command line does
    text = paper(units)
    read(paper(4, first=units), Language.LATEX)
    if not in_bytes:
        return timed(partial(read, text, Language.LATEX))
    tracemalloc.start()
    read(text, Language.LATEX)
    return tracemalloc.get_traced_memory()[1]


def scaling(folder: Path) -> None:
    sizes = (30, 300)
    for units in sizes:
        (folder / f"{units}.tex").write_text(paper(units))
    short, long = (check_seconds(folder / f"{units}.tex") for units in sizes)
    what = "21,000 lines against 2,100"
    report(f"{what}, check", f"{long:.1f} s against {short:.1f} s; {long / short:.1f} times", "12 times")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        short, long = fresh.map(reading_cost, sizes, [False, False])
        small, large = (size / 1e6 for size in fresh.map(reading_cost, sizes, [True, True]))
    report(
        f"{what}, reading alone", f"{long:.2f} s against {short:.2f} s; {long / short:.1f} times", "12 times"
    )
    figure = f"{large:.1f} MB against {small:.1f} MB; {large / small:.1f} times"
    report(f"{what}, memory for reading", figure, "10 times")


def memory(folder: Path) -> None:
    """A thesis stays open while one of its chapters is edited. Every edit makes a new false claim."""
    if sys.platform != "linux":
        report("memory and idle time", "measured only on Linux")
        return
    chapter = paper(3, first=UNITS)
    with Client() as client:
        client.open(folder / "thesis.tex", paper(UNITS))
        client.await_rest()
        client.open(folder / "chapter.tex", chapter)
        sizes = []
        for number in range(1001):
            wrong = closed_form(UNITS, number + 2)
            client.change(chapter.replace(closed_form(UNITS), " " * number + wrong))
            client.hover(wrong)  # which has it read and judged without a pause
            if number % 250 == 0:
                client.await_rest()
                sizes.append(f"{client.megabytes():.0f}")
        what = "server and workers, 7,000 lines open, after 0, 250, 500, 750 and 1,000 edits"
        report(what, f"{', '.join(sizes)} MB", "500 MB, not growing")
        report("CPU time in 5 idle seconds", f"{client.cpu_seconds(over=5):.2f} s", "none")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--document", type=Path)
    chosen = parser.parse_args()
    parts: dict[str, Callable[[Path], None]] = {"start": start, "hover": hover, "edit": edit}
    parts |= {
        "typo": partial(typo, document=chosen.document),
        "check": check,
        "scaling": scaling,
        "memory": memory,
    }
    print("In the editor")
    for name in chosen.parts or parts:
        with TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
