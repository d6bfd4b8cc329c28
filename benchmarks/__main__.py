"""Runs the benchmarks that are named, or all of them: `python -m benchmarks [NAME ...]`."""

import subprocess
import sys

NAMES = ("peers", "editor", "hypergeometric", "sums", "taylor", "far_terms", "guessing")


def main() -> None:
    failed = []
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name} ==", flush=True)
        # Each has a process of its own, so that none finds the caches warm.
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
            failed.append(name)
    if failed:
        raise SystemExit(f"failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
