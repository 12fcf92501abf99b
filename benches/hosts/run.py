"""Times the reading of 100,000 models with their atoms in each host language, beside plain C.

Each argument is NAME=COMMAND, and the first is the baseline. A command runs in a folder that has models.lp. In each of
five rounds it makes a solver, reads every shown atom of every model as a structured term, and adds up their first
arguments. For each round it prints a line: the number of models, that sum, and the seconds. The best round counts.
The hosts take turns in several passes, and the medians of their times and of their ratios are printed.
A NAME such as "C++, structs" is also compared with the row that is named before its comma.
"""

import tempfile
from pathlib import Path
from statistics import median

from timing import hosts_of_arguments, median_ratio, time_in_turns

MODELS = 100_000
PASSES = 7


def program(width: int) -> str:
    """Five digits, each shown `width` times."""
    return f"1 {{ pick(0..9,P) }} 1 :- P = 1..5. digit(D,P,1..{width}) :- pick(D,P). #show digit/3."


def main() -> None:
    hosts = hosts_of_arguments(__doc__)
    print("| Atoms in a model | Host | Seconds | Over C | Over terms |\n|---|---|---|---|---|")
    for width in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "models.lp").write_text(program(width))
            times = time_in_turns(hosts, Path(folder), [MODELS, MODELS * 5 * width * 9 // 2], PASSES)
        baseline = next(iter(times.values()))
        for name, own in times.items():
            ratio = median_ratio(own, baseline)
            mapping = f"{median_ratio(own, times[name.split(',')[0]]):.2f}" if "," in name else ""
            print(f"| {5 * width} | {name} | {median(own):.3f} | {ratio:.2f} | {mapping} |", flush=True)


if __name__ == "__main__":
    main()
