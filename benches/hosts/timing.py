"""Times one piece of work in several host languages. Each argument is NAME=COMMAND, and the first is the baseline.

A command prints a line for each of its rounds: its results, and then the seconds. The best round counts.
"""

import subprocess
import sys
from pathlib import Path
from statistics import median


def hosts_of_arguments(usage: str | None) -> dict[str, str]:
    hosts = dict(argument.split("=", 1) for argument in sys.argv[1:])
    if not hosts:
        sys.exit(usage)
    return hosts


def best_seconds(command: str, folder: Path, results: list[int]) -> float:
    output = subprocess.run(command, shell=True, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout
    rounds = [line.split() for line in output.splitlines()]
    wanted = [str(result) for result in results]
    if not rounds or any(words[:-1] != wanted for words in rounds):
        sys.exit(f"error: each line of `{command}` must start with {' '.join(wanted)}, but it prints\n{output}")
    return min(float(words[-1]) for words in rounds)


def time_in_turns(hosts: dict[str, str], folder: Path, results: list[int], passes: int) -> dict[str, list[float]]:
    """The hosts take turns, so that a slow spell of the machine falls on all of them."""
    times: dict[str, list[float]] = {name: [] for name in hosts}
    for _ in range(passes):
        for name, command in hosts.items():
            times[name].append(best_seconds(command, folder, results))
    return times


def median_ratio(times: list[float], baseline: list[float]) -> float:
    return median(own / other for own, other in zip(times, baseline, strict=True))
