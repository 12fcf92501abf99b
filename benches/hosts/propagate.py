"""Times the same two propagators in each host language, beside plain C.

Each argument is NAME=COMMAND, and the first is the baseline. A command runs in this folder, and gets "queens" or
"tours" as its argument. It counts that problem's models as propagate.c does, and prints what that does.
"""

from pathlib import Path
from statistics import median

from timing import hosts_of_arguments, median_ratio, time_in_turns

MODELS = {"queens": 14_200, "tours": 65_350}
PASSES = 3


def main() -> None:
    hosts = hosts_of_arguments(__doc__)
    print("| Problem | Host | Seconds | Over C |\n|---|---|---|---|")
    for problem, models in MODELS.items():
        commands = {name: f"{command} {problem}" for name, command in hosts.items()}
        times = time_in_turns(commands, Path(__file__).parent, [models], PASSES)
        baseline = next(iter(times.values()))
        for name, own in times.items():
            print(f"| {problem} | {name} | {median(own):.3f} | {median_ratio(own, baseline):.2f} |", flush=True)


if __name__ == "__main__":
    main()
