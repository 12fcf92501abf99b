"""Large systems of difference constraints, ten for each variable."""

from collections.abc import Callable, Iterator
from random import Random

RULES = "&diff { x(U) - x(V) } <= K :- arc(U,V,K). #show."


def precedences(variables: int, random: Random) -> Iterator[tuple[int, int, int]]:
    """A project: each task precedes some that soon follow it, so paths are long."""
    for task in range(variables):
        yield from ((task, later, -random.randint(1, 99)) for later in random.sample(range(task + 1, task + 51), 10))


def time_lags(variables: int, random: Random) -> Iterator[tuple[int, int, int]]:
    """Least and greatest distances between neighbours in a hidden schedule: one long component, full of cycles."""
    times = [10 * task + random.randrange(10) for task in range(variables + 40)]
    for task in range(20, variables + 20):
        others = random.sample([*range(task - 20, task), *range(task + 1, task + 21)], 10)
        yield from ((task, other, times[task] - times[other] + random.randrange(5)) for other in others)


def scattered(variables: int, random: Random) -> Iterator[tuple[int, int, int]]:
    """The same between any two variables."""
    times = [random.randrange(100_000) for _ in range(variables)]
    for task in range(variables):
        others = random.sample(range(variables), 10)
        yield from ((task, other, times[task] - times[other] + random.randrange(1000)) for other in others)


Family = Callable[[int, Random], Iterator[tuple[int, int, int]]]
FAMILIES: dict[str, Family] = {"precedences": precedences, "time-lags": time_lags, "scattered": scattered}


def program(family: Family, variables: int) -> str:
    """Neither the names nor the order of the facts give the schedule away."""
    random = Random(variables)
    names, arcs = random.sample(range(variables + 60), variables + 60), list(family(variables, random))
    random.shuffle(arcs)
    return "\n".join([RULES, *(f"arc({names[one]},{names[other]},{most})." for one, other, most in arcs)])
