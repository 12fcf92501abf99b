"""The time and peak memory of one run of myrmex, and of the best of several runs of clingo."""

import json
import math
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

# An application object without a `main` leaves all the work to clingo's own code.
CLINGO = [sys.executable, "-c", "import sys, clingo; sys.exit(clingo.clingo_main(object(), sys.argv[1:]))"]
FINISHED = (0, 10, 11, 20, 30)
GROUND = "--output=intermediate"
# What an expert would try on clingo, in general and for an optimum.
PRESETS = ("", "--configuration=trendy")
BY_CORES = "--opt-strategy=usc"


@dataclass
class Run:
    seconds: float
    mebibytes: float
    answer: str | None
    """None if the limit ended it."""
    cost: int | None = None
    flags: str = ""


def peak_mebibytes(process: int) -> float:
    """Asked of the live process: its exit record would count the memory that it had from us before it started."""
    try:
        lines = Path(f"/proc/{process}/status").read_text().splitlines()
    except OSError:
        return 0
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), 0)


def measure(command: list[str], limit: float) -> Run:
    solves = GROUND not in command
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0.0
        flags = ["-W", "none", *["--outf=2", "-q"] * solves]
        process = subprocess.Popen(command + flags, stdout=output if solves else subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        while process.poll() is None:
            peak = max(peak, peak_mebibytes(process.pid))
            time.sleep(0.001)
        seconds = time.perf_counter() - start
        timer.cancel()
        if seconds >= limit:
            return Run(limit, peak, None)
        if process.returncode not in FINISHED:
            sys.exit(f"exit status {process.returncode}: {' '.join(command)}")
        output.seek(0)
        if not solves:
            return Run(seconds, peak, "grounded")
        report = json.load(output)
        return Run(seconds, peak, answer_of(report), report["Models"].get("Costs", [None])[0])


def answer_of(report: dict[str, Any]) -> str:
    if report["Result"] == "OPTIMUM FOUND":
        return f"optimum {report['Models']['Costs']}"
    return f"models: {report['Models']['Number']}"


@cache
def start_up() -> Run:
    return measure([sys.executable, "-c", "import clingo", GROUND], limit=60)


def best_of_clingo(configurations: Iterable[str], arguments: list[str], limit: float) -> Run:
    """Less Python's start-up. Of the runs that end in time, the lowest cost counts first, and then the time."""
    runs = []
    for flags in configurations:
        runs.append(replace(measure([*CLINGO, *flags.split(), *arguments], limit), flags=flags))
        if runs[-1].answer and not any(argument.startswith("--time-limit") for argument in arguments):
            limit = runs[-1].seconds
    best = min(runs, key=lambda run: (not run.answer, math.inf if run.cost is None else run.cost, run.seconds))
    seconds = max(best.seconds - start_up().seconds, 0.001) if best.answer else best.seconds
    return replace(best, seconds=seconds, mebibytes=max(best.mebibytes - start_up().mebibytes, 1))
