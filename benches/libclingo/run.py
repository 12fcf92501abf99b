"""Times work through clingo's Python package, on myrmex's libclingo and on clingo's own engine.

Without programs, it adds 100,000 facts through the backend and solves, parses 100,000 statements to trees, also adds
those to a control, reads 100,000 models, takes 500 small steps, and solves 5,000 times under assumptions.
A program is a command line of clingo's, as one argument.
A time is the least of several runs, without Python's start-up. A ratio above 1 is in myrmex's favour.
The exit status is 1 if the two disagree.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from work import WORK

HERE = Path(__file__).parent
Measured = tuple[float, str]


def python(script: str, arguments: list[str], library: str) -> str:
    command = [sys.executable, str(HERE / script), *arguments]
    ended = subprocess.run(command, env=os.environ | {"LD_PRELOAD": library}, stdout=subprocess.PIPE, text=True)
    if ended.returncode not in (0, 10, 20, 30):
        sys.exit(f"exit status {ended.returncode}: {shlex.join(command)}")
    return ended.stdout


def time_work(name: str, library: str) -> Measured:
    seconds, outcome = python("work.py", [name], library).strip().split(" ", 1)
    return float(seconds), outcome


def time_program(arguments: str, library: str) -> Measured:
    report = json.loads(python("solve.py", [*shlex.split(arguments), "--outf=2", "-q", "-Wnone"], library))
    found = report["Models"]
    return max(report["Time"]["Total"], 0.001), f"{report['Result']} {found.get('Costs', found['Number'])}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs="*", help="as in 'examples/queens.lp -c n=10 0'")
    parser.add_argument("--library", type=Path, default=Path("target/release/libclingo.so"))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if not options.library.is_file():
        parser.error(f"there is no {options.library}; run `make clingo`")
    measure: Callable[[str, str], Measured] = time_program if options.programs else time_work
    print(f"{'myrmex':>9}{'clingo':>9}{'ratio':>8}")
    disagreements = 0
    for name in options.programs or WORK:
        runs = [
            [measure(name, library) for library in (str(options.library.resolve()), "")] for _ in range(options.runs)
        ]
        (ours, outcome), (theirs, wanted) = map(min, zip(*runs, strict=True))
        note = outcome if outcome == wanted else f"{outcome}; BUT clingo says {wanted}"
        disagreements += outcome != wanted
        print(f"{ours:9.3f}{theirs:9.3f}{theirs / ours:8.2f}  {name}: {note}", flush=True)
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
