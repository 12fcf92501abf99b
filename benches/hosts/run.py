"""Times the reading of 100,000 models with their atoms in each host language, beside plain C.

Each argument is NAME=COMMAND, and the first is the baseline. A command runs in a folder that has models.lp. In each of
five rounds it makes a solver, reads every shown atom of every model as a structured term, and adds up their first
arguments. For each round it prints a line: the number of models, that sum, and the seconds. The best round counts.
The hosts take turns in several passes, and the medians of their times and of their ratios are printed.
A NAME such as "C++, structs" is also compared with the row that is named before its comma.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

MODELS = 100_000
PASSES = 7


def program(width: int) -> str:
    """Five digits, each shown `width` times."""
    return f"1 {{ pick(0..9,P) }} 1 :- P = 1..5. digit(D,P,1..{width}) :- pick(D,P). #show digit/3."


def best_seconds(command: str, folder: str, width: int) -> float:
    output = subprocess.run(command, shell=True, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout
    rounds = [line.split() for line in output.splitlines()]
    wanted = [str(MODELS), str(MODELS * 5 * width * 9 // 2)]
    if not rounds or any(words[:2] != wanted for words in rounds):
        sys.exit(f"error: each line of `{command}` must start with {' '.join(wanted)}, but it prints\n{output}")
    return min(float(words[2]) for words in rounds)


def main() -> None:
    hosts = [argument.split("=", 1) for argument in sys.argv[1:]]
    if not hosts:
        sys.exit(__doc__)
    names = [name for name, _ in hosts]
    plain_rows = [names.index(name.split(",")[0]) for name in names]
    print("| Atoms in a model | Host | Seconds | Over C | Over terms |\n|---|---|---|---|---|")
    for width in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "models.lp").write_text(program(width))
            # The hosts take turns, so that a slow spell of the machine falls on all of them.
            passes = [[best_seconds(command, folder, width) for _, command in hosts] for _ in range(PASSES)]
        for index, (name, plain) in enumerate(zip(names, plain_rows, strict=True)):
            seconds = median(times[index] for times in passes)
            ratio = median(times[index] / times[0] for times in passes)
            mapping = "" if plain == index else f"{median(times[index] / times[plain] for times in passes):.2f}"
            print(f"| {5 * width} | {name} | {seconds:.3f} | {ratio:.2f} | {mapping} |", flush=True)


if __name__ == "__main__":
    main()
