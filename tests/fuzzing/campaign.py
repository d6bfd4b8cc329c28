"""Fuzzes one reader under atheris, or the engine with odd formulas, and keeps an input for each fault.

    python -m fuzzing.campaign TARGET FOLDER SECONDS

FOLDER/TARGET holds the corpus, one text a file. The faults go to FOLDER/faults.
"""

import gc
import logging
import os
import random
import sys
import time
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["closedform"] if sys.argv[1] != "engine" else ["nothing"]):
    from closedform.reader.source import Language
    from fuzzing import degenerate, mutation, properties, seeds
    from fuzzing.allowance import Overdue, cpu_allowance

CPU_SECONDS = 3  # for one input


class Campaign:
    def __init__(self, target, folder, seconds):
        self.target, self.corpus, self.faults = target, folder / target, folder / "faults"
        self.ends = time.monotonic() + seconds
        self.runs, self.overdue, self.kinds = 0, 0, set()
        for each in (self.corpus, self.faults):
            each.mkdir(parents=True, exist_ok=True)
        for number, text in enumerate(seeds.SEEDS["latex" if target == "engine" else target]):
            (self.corpus / f"seed-{number}").write_text(text)
        self.texts = [path.read_bytes().decode(errors="ignore") for path in sorted(self.corpus.iterdir())]

    def fuzz_reader(self):
        def mutate(data, most, seed):
            if seed % 4 == 0:
                return atheris.Mutate(data, most)
            return mutation.garbled(data.decode(errors="ignore"), self.texts, random.Random(seed)).encode()[
                :most
            ]

        def run(data):
            self.attempt(properties.check_format, data.decode(errors="ignore"), self.target)

        arguments = [sys.argv[0], str(self.corpus), "-max_len=600", "-verbosity=0"]
        atheris.Setup([*arguments, f"-artifact_prefix={self.faults}/"], run, custom_mutator=mutate)
        atheris.Fuzz()

    def fuzz_engine(self):
        import closedform.analysis.engine  # noqa: F401  (not within the first input's time)

        while True:
            text = mutation.varied(random.choice(self.texts), random)
            self.attempt(properties.check_analysis, text, Language.LATEX)
            self.attempt(properties.check_analysis, degenerate.statement(random), Language.LATEX)

    def attempt(self, check, text, form):
        self.runs += 1
        try:
            with cpu_allowance(CPU_SECONDS):
                check(text, form)
        except Overdue as error:
            self.overdue += 1
            if self.target != "engine":  # whose deadline is the pool's to keep
                self.keep(text, error)
        except Exception as error:
            self.keep(text, error)
        if time.monotonic() > self.ends:
            print(f"{self.target}: {self.runs} inputs in {time.process_time():.0f} s of CPU,", end=" ")
            print(f"{self.overdue} out of time, {len(self.kinds)} kinds of fault", flush=True)
            os._exit(bool(self.kinds))

    def keep(self, text, error):
        frames = traceback.extract_tb(error.__traceback__)
        last = [frame for frame in frames if "closedform" in Path(frame.filename).parts][-1:] or frames[-1:]
        kind = f"{self.target}-{type(error).__name__}-{Path(last[0].filename).stem}-{last[0].lineno}"
        if kind not in self.kinds:
            self.kinds.add(kind)
            (self.faults / f"{kind}.txt").write_text(text)
            (self.faults / f"{kind}.log").write_text("".join(traceback.format_exception(error)))


def main():
    target, folder, seconds = sys.argv[1:]
    logging.disable()
    sys.set_int_max_str_digits(0)
    gc.set_threshold(50_000)
    campaign = Campaign(target, Path(folder), float(seconds))
    campaign.fuzz_engine() if target == "engine" else campaign.fuzz_reader()


if __name__ == "__main__":
    main()
