"""The benchmark's problems: each is an encoding, some flags, and text from a seeded generator."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

from measure import BY_CORES, GROUND, PRESETS
from packages import repository

ENCODINGS = Path(__file__).parent / "encodings"


@dataclass(frozen=True)
class Problem:
    group: str
    name: str
    encodings: str
    flags: str = ""
    generate: Callable[[Random], Iterator[str]] | None = None

    def arguments(self, folder: Path) -> list[str]:
        """The command line of either solver. Generated text is written into `folder`."""
        files = [ENCODINGS / f"{name}.lp" for name in self.encodings.split()]
        if self.generate:
            files.append(folder / "generated.lp")
            with files[-1].open("w") as file:
                file.writelines(line + "\n" for line in self.generate(Random(self.name)))
        return [*map(str, files), *self.flags.split()]


def graph(nodes: int, edges: int, random: Random) -> Iterator[str]:
    chosen: set[tuple[int, int]] = set()
    while len(chosen) < edges:
        low, high = sorted(random.sample(range(1, nodes + 1), 2))
        chosen.add((low, high))
    return (f"edge({low},{high})." for low, high in sorted(chosen))


def ring_with_chords(nodes: int, chords: int, random: Random) -> Iterator[str]:
    ring = random.sample(range(1, nodes + 1), nodes)
    yield from sorted(f"edge({ring[index - 1]},{ring[index]})." for index in range(nodes))
    yield from graph(nodes, chords, random)


def grid(side: int, _random: Random) -> Iterator[str]:
    for node in range(side * side):
        if node % side < side - 1:
            yield f"edge({node},{node + 1})."
        if node + side < side * side:
            yield f"edge({node},{node + side})."


def signed(variables: list[int], random: Random) -> list[int]:
    return [random.choice([variable, -variable]) for variable in variables]


def clauses(variables: int, density: float, random: Random) -> Iterator[str]:
    """Random 3-SAT, whose threshold lies at a density of 4.26."""
    yield f"{{ x(1..{variables}) }}."
    for _ in range(round(density * variables)):
        literals = signed(random.sample(range(1, variables + 1), 3), random)
        yield f":- {', '.join('not ' * (literal < 0) + f'x({abs(literal)})' for literal in literals)}."


def terms(outer: int, inner: int, count: int, random: Random) -> Iterator[str]:
    """A formula with two quantifiers; each term has one outer variable and three inner ones."""
    yield f"#const e = {outer}."
    for _ in range(count):
        variables = [random.randint(1, outer), *random.sample(range(outer + 1, outer + inner + 1), 3)]
        yield f"term({','.join(map(str, signed(variables, random)))})."


def facts(count: int, random: Random) -> Iterator[str]:
    return (f'sale({index},item{random.randrange(5000)},"shop {index % 97}").' for index in range(count))


def rules(count: int, random: Random) -> Iterator[str]:
    yield "{ p(0..99) }."
    for index in range(100, count + 100):
        yield f"p({index}) :- p({random.randrange(index)}), not p({random.randrange(index)})."


ANYTIME = "--time-limit=5"
# Those of clingo, for the groups that have others than the presets.
CONFIGURATIONS = {
    "search": (*PRESETS, "--configuration=frumpy"),
    "enumerate": (*PRESETS, "--configuration=frumpy"),
    "counting": (BY_CORES, *PRESETS),
    "optimise": (BY_CORES, *PRESETS),
    "packages": (BY_CORES, f"{BY_CORES},one --configuration=tweety"),
    "anytime": (*PRESETS, "--opt-heuristic=sign,model --restart-on-model"),
    "ground": ("",),
    "load": ("",),
}

PROBLEMS = [
    Problem("search", "3-sat", "", generate=partial(clauses, 280, 4.26)),
    Problem("search", "colouring", "colouring", "-c k=4", partial(graph, 130, 580)),
    Problem("search", "cycle", "cycle", generate=partial(ring_with_chords, 1500, 1500)),
    Problem("search", "pigeons", "pigeons", "-c n=9"),
    Problem("search", "sums", "sums", "-c n=110 -c k=5"),
    Problem("search", "forall", "forall", generate=partial(terms, 32, 70, 350)),
    Problem("search", "towers", "towers", "-c n=6"),
    Problem("search", "still-life", "life", "-c n=8 -c k=37"),
    Problem("plans", "crates", "crates", "-c n=5 -c k=3 -c h=20"),
    Problem("plans", "crates-solvable", "crates", "-c n=5 -c k=3 -c h=24"),
    Problem("counting", "pairwise-pigeons", "pairwise_pigeons", "-c n=45"),
    Problem("counting", "cheapest", "cheapest", "-c n=60"),
    Problem("counting", "roster", "roster", "-c n=50"),
    Problem("counting", "even-colouring", "even", "-c n=31"),
    Problem("counting", "torus-cover", "torus_cover", "-c n=101"),
    Problem("counting", "knapsack", "knapsack", "-c n=100"),
    Problem("symmetry", "five-colours", "colouring", "-c k=5", partial(graph, 110, 790)),
    Problem("symmetry", "pinned-progressions", "progressions pinned", "-c n=400"),
    Problem("enumerate", "latin", "latin", "-n 300000 -c n=7 -c fixed=2"),
    Problem("enumerate", "grid-colourings", "colouring", "-n 0 -c k=3", partial(grid, 5)),
    Problem("enumerate", "grid-cycles", "cycle", "-n 100000", partial(grid, 8)),
    Problem("local", "progressions", "progressions", "-c n=230"),
    Problem("local", "large-3-sat", "", generate=partial(clauses, 1500, 4.1)),
    Problem("local", "large-colouring", "colouring", "-c k=3", partial(graph, 2500, 5400)),
    Problem("optimise", "cover", "cover", "-c w=5", partial(graph, 76, 240)),
    Problem("optimise", "ruler", "ruler", "-c n=9 -c most=50"),
    Problem("optimise", "shortest-cycle", "cycle shortest", generate=partial(ring_with_chords, 18, 36)),
    Problem("packages", "small", "packages", "", partial(repository, 2000, 0.5)),
    Problem("packages", "dense", "packages", "", partial(repository, 15_000, 0.5)),
    Problem("packages", "sparse", "packages", "", partial(repository, 15_000, 0)),
    Problem("anytime", "long-cycle", "cycle shortest", ANYTIME, partial(ring_with_chords, 60, 900)),
    Problem("anytime", "large-cover", "cover", f"{ANYTIME} -c w=5", partial(graph, 2000, 6000)),
    Problem("ground", "closure", "closure", GROUND, partial(graph, 1400, 10_000)),
    Problem("ground", "cousins", "cousins", f"{GROUND} -c n=1300"),
    Problem("ground", "triangles", "triangles", GROUND, partial(graph, 1000, 40_000)),
    Problem("ground", "large-latin", "latin", f"{GROUND} -c n=50 -c fixed=1"),
    Problem("ground", "many-colours", "colouring", f"{GROUND} -c k=30", partial(graph, 2000, 20_000)),
    Problem("load", "facts-100k", "", GROUND, partial(facts, 100_000)),
    Problem("load", "facts-1m", "", GROUND, partial(facts, 1_000_000)),
    Problem("load", "rules-100k", "", GROUND, partial(rules, 100_000)),
    Problem("load", "rules-1m", "", GROUND, partial(rules, 1_000_000)),
]
