"""SIMULATES myrmex-mpi on 288 and 10,000 ranks, from the times of cubes that it measures on one core.

It splits as the coordinator does, along random paths, and counts the cubes at their ends. A job is then as many draws
from those as make up the whole, handed out by one coordinator, the largest first. It leaves out the further splitting
near the end, recalls, and the start of MPI.
"""

import argparse
import heapq
import math
from dataclasses import dataclass
from random import Random
from statistics import mean

from cubes import Cube, Solver
from speedup import QUEENS

# As in bindings/mpi/src/schedule.rs.
LEAST_PARTS, MOST_PARTS = 8, 64
# These two are assumed: the seconds from a rank's news to its next order, and the coordinator's work on that.
LATENCY, SERVICE = 1e-3, 20e-6
MOST_SAMPLES = 500
# Beyond this size, one rank would take too long, and the work of the coarser cubes stands in for its time.
LARGEST_MEASURED = 16


@dataclass
class Sample:
    share: float
    seconds: float
    # The time of the splits that lead to it, one after the other.
    wait: float


def draw(solver: Solver, ranks: int, budget: float, random: Random) -> list[Sample]:
    """Each cube is as likely as its share."""
    fair = 1 / (ranks * (0.75 + math.log2(ranks) / 3))
    splits: dict[Cube, tuple[list[tuple[Cube, float]], float]] = {}
    samples: list[Sample] = []
    while len(samples) < MOST_SAMPLES and sum(sample.seconds for sample in samples) < budget:
        cube: Cube = ()
        share, wait = 1.0, 0.0
        while share > fair:
            if cube not in splits:
                splits[cube] = solver.split(cube, min(max(int(2 * share / fair), LEAST_PARTS), MOST_PARTS))
            parts, seconds = splits[cube]
            wait += seconds + LATENCY
            if len(parts) < 2:
                break
            cube, part = random.choices(parts, [part[1] for part in parts])[0]
            share *= part
        samples.append(Sample(share, solver.seconds_to_count(cube), wait))
    return samples


def work_of(samples: list[Sample]) -> float:
    return mean(sample.seconds / sample.share for sample in samples)


def simulate(samples: list[Sample], ranks: int, start: float, alone: float, random: Random) -> str:
    count = round(mean(1 / sample.share for sample in samples))
    cubes = random.choices(samples, [1 / sample.share for sample in samples], k=count)
    start += mean(cube.wait for cube in cubes)
    free, coordinator, queueing = [start] * ranks, start, 0.0
    for cube in sorted(cubes, key=lambda cube: -cube.share):
        coordinator = max(coordinator, free[0]) + SERVICE
        queueing += coordinator + LATENCY - free[0]
        heapq.heapreplace(free, coordinator + LATENCY + cube.seconds)
    end = max(free)
    losses = {
        "grounding and splitting": start,
        "the cost of starting cubes": (sum(cube.seconds for cube in cubes) - alone) / ranks,
        "waiting for the coordinator": queueing / ranks,
        "waiting for the last cubes": end - mean(free),
    }
    limit = max(losses, key=lambda name: losses[name])
    times = f"{alone:.2f} | {end:.2f} | {alone / end:,.1f}"
    return f"{ranks:,} | {count:,} ({len(samples)}) | {times} | {limit}, {losses[limit] / end:.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="the shared library")
    parser.add_argument("--sizes", type=int, nargs="+", default=[14, 16, 19])
    parser.add_argument("--seconds", type=float, default=25, help="the most time for the cubes of one row")
    options, random = parser.parse_args(), Random(0)
    print("| Queens | Ranks | Cubes (measured) | 1 rank, s | Simulated, s | Simulated speed-up | Largest loss |")
    print("|---" * 7 + "|")
    for size in options.sizes:
        solver = Solver(options.library, QUEENS.read_text().replace("#const n = 8.", f"#const n = {size}."))
        start = solver.split((), 1)[1]
        alone = solver.seconds_to_count(()) if size <= LARGEST_MEASURED else None
        for ranks in (288, 10_000):
            samples = draw(solver, ranks, options.seconds, random)
            alone = alone or work_of(samples)
            print(f"| {size} | {simulate(samples, ranks, start, alone, random)} |", flush=True)


if __name__ == "__main__":
    main()
