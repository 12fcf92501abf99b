"""Prints a random package repository for encodings/packages.lp: large, easy, and optimised on 40 priority levels.

A package needs later ones, mostly near it or among the popular libraries at the end, and now and then an earlier one.
One version of each package is planted to fit all others, so there is a solution, though seldom the best one.
"""

import argparse
from collections.abc import Iterator
from random import Random

TIERS = 8
FEATURES = 3


def span_around(version: int, count: int, random: Random) -> tuple[int, int]:
    newest = 0 if random.random() < 0.9 else random.randint(0, version)
    return newest, random.randint(version, count - 1)


def needed_by(package: int, count: int, random: Random) -> int:
    kind = random.random()
    if kind < 0.01:
        return max(0, package - random.randint(1, 20))
    if kind < 0.5:
        return min(count - 1, package + 1 + int(random.expovariate(20 / count)))
    return count - 1 - int((count - 1 - package) * random.random() ** 3)


def repository(count: int, lasting: float, random: Random) -> Iterator[str]:
    """About 70 ground rules for each of `count` packages. A share `lasting` of the needs holds for all versions."""
    versions = [random.randint(2, 14) for _ in range(count)]
    planted = [random.randrange(known) for known in versions]
    dependency = 0
    for package, known in enumerate(versions):
        yield f"tier({package},{TIERS - 1 - package * TIERS // count}). version({package},0..{known - 1})."
        yield from (f"feature({package},{name},{random.choice(['on', 'off'])})." for name in range(FEATURES))
        yield from (f"deprecated({package},{version})." for version in range(known) if random.random() < 0.1)
        if random.random() < (0.3 if package < count // TIERS else 0.02):
            yield f"wanted({package})."
        for _ in range(random.randint(2, 7)):
            dependency += 1
            is_lasting = random.random() < lasting
            first, last = (0, known - 1) if is_lasting else sorted(random.choices(range(known), k=2))
            yield f"dependency({dependency},{package},{first},{last})."
            if random.random() < 0.25:
                yield f"optional({dependency},{random.randrange(FEATURES)})."
            providers = {needed_by(package, count, random): 0 for _ in range(random.choice([1, 1, 1, 1, 2, 3]))}
            for rank, provider in enumerate(providers):
                newest, oldest = span_around(planted[provider], versions[provider], random)
                yield f"provider({dependency},{provider},{rank},{newest},{oldest})."
                if random.random() < 0.1:
                    yield f"demands({dependency},{provider},{random.randrange(FEATURES)})."
        other = needed_by(package, count, random)
        pair = random.randrange(known), random.randrange(versions[other])
        if pair != (planted[package], planted[other]):
            yield f"conflict({package},{pair[0]},{other},{pair[1]})."


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", type=int, nargs="?", default=15_000)
    parser.add_argument("seed", type=int, nargs="?", default=0)
    parser.add_argument(
        "--lasting", type=float, default=0.5, help="with 0.5 two thirds get installed, with 0 a quarter"
    )
    options = parser.parse_args()
    print("\n".join(repository(options.packages, options.lasting, Random(options.seed))))
