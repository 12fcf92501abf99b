"""What clingo and myrmex make of one program, and where they differ."""

import json
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import clingo
from case import Case

MOST_MODELS = 400
SECONDS = 20
BAD_INPUT = 65
ALL_MODELS = ["--opt-mode=enum"]
PROJECTED = ["--opt-mode=ignore", "--project"]
METHODS = {
    "walk": "walk.moves",
    "lns": "auto.ticks.lns",
    "bit-parallel search": "backdoor.lane_nodes",
    "component counter": "backdoor.census_branches",
    "cutting planes": "pb.conflicts",
    "search for symmetries": "auto.ticks.symmetry",
    "removal of blocked clauses": "cdcl.blocked",
    "second thread": "auto.threads",
}
"""What must have its turn, each with the statistic that is positive if it did."""
TECHNIQUES = {
    "decomposition": "ground.decompositions_from.",
    "chain": "ground.chains_from.",
    "shared counter": "ground.counters_from.",
    "deferred sum": "ground.deferred_from.",
    "lazy constraint": "cdcl.lazy_instances",
    "shared sum": "cdcl.shared_sums",
}
"""Likewise for the rewritings of large rules, each with the start of its statistics."""

Model = tuple[frozenset[str], tuple[int, ...]]
"""The shown terms and the costs."""


class Difference(Exception):
    def __init__(self, kind: str, details: str) -> None:
        super().__init__(f"{kind}\n{details}")
        self.kind = kind


@cache
def text_of(handle: int) -> str:
    return str(clingo.Symbol(handle))  # type: ignore[no-untyped-call]


def ask_clingo(text: str, flags: list[str]) -> list[Model] | None:
    """Up to one more than `MOST_MODELS` models, or None if clingo refuses the program."""
    models: list[Model] = []

    def record(model: clingo.Model) -> None:
        # The raw array is private, but the version is pinned, and wrapping each symbol takes most of the run's time.
        handles = model.symbols(shown=True)._p_symbols  # type: ignore[attr-defined]
        models.append((frozenset(map(text_of, handles)), tuple(model.cost)))

    control = clingo.Control([str(MOST_MODELS + 1), "-Wnone", *flags], logger=lambda _code, _text: None)
    try:
        if text.startswith("asp "):
            with tempfile.NamedTemporaryFile("w", suffix=".aspif") as file:
                file.write(text)
                file.flush()
                control.load(file.name)
        else:
            control.add("base", [], text)
        control.ground([("base", [])])
    except RuntimeError:
        return None
    control.solve(on_model=record)
    return models


def expected_models(case: Case, flags: list[str]) -> list[Model] | None:
    """By default, clasp 3.4 loses models of some choice rules with a weight body. Only aspif can have such rules."""
    return ask_clingo(case.text, flags + case.flags + ["--trans-ext=weight"] * case.is_aspif)


def without_idle_levels(models: list[Model]) -> Counter[Model]:
    """Grounders differ on whether a priority that costs nothing in any model exists."""
    used = sorted({level for _, costs in models for level, cost in enumerate(costs) if cost})
    return Counter((shown, tuple(costs[level] for level in used)) for shown, costs in models)


def require_equal(kind: str, wanted: list[Model], found: list[Model] | None) -> None:
    if found is None:
        raise Difference(f"{kind}: refused", "")
    ours, theirs = without_idle_levels(found), without_idle_levels(wanted)
    if ours != theirs:
        lines = [f"{len(wanted)} models expected, {len(found)} found"]
        for label, models in (("missing", theirs - ours), ("surplus", ours - theirs)):
            lines += [f"{label}: {' '.join(sorted(shown))} {list(costs) or ''}" for shown, costs in list(models)[:3]]
        raise Difference(kind, "\n".join(lines))


@dataclass
class Comparison:
    binary: str
    case: Case
    tuning: list[str]
    """Flags for clingo that should change no answer."""
    methods: set[str] = field(default_factory=set)
    """Those of `METHODS` that have run."""
    only_models: bool = False

    def run(self, flags: list[str]) -> subprocess.CompletedProcess[str]:
        command = [self.binary, *self.case.flags, *(f"--set={setting}" for setting in self.case.settings), *flags]
        try:
            return subprocess.run(command, input=self.case.text, capture_output=True, text=True, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            raise Difference("no answer in time", " ".join(flags)) from None

    def output(self, flags: list[str], statuses: tuple[int, ...]) -> str:
        done = self.run(["-W", "none", *flags])
        if done.returncode not in statuses:
            raise Difference(f"exit status {done.returncode}", f"{' '.join(flags)}\n{done.stderr}")
        return done.stdout

    def report(self, flags: list[str]) -> dict[str, Any]:
        report: dict[str, Any] = json.loads(self.output(["-n", "0", "--outf=2", "--stats", *flags], (20, 30)))
        self.methods.update(method for method, key in METHODS.items() if report["Stats"].get(key))
        self.methods.update(name for name, key in TECHNIQUES.items() if any(key in it for it in report["Stats"]))
        return report

    def solve(self, flags: list[str]) -> list[Model]:
        witnesses = self.report(["--set", "check=true", *flags])["Call"][-1].get("Witnesses", [])
        return [(frozenset(witness["Value"]), tuple(witness.get("Costs", []))) for witness in witnesses]

    def check(self, wanted: list[Model] | None) -> None:
        """Raises the first difference from `wanted`, which is clingo's answer."""
        if wanted is None:
            if (status := self.run([]).returncode) != BAD_INPUT:
                raise Difference("clingo refuses the program", f"exit status {status}")
            return
        domain = ["--heuristic=Domain"] if self.case.has("#heuristic", 7) else []
        models = self.solve(ALL_MODELS + domain)
        require_equal("models", wanted, models)
        if models and "deferred sum" in self.methods:
            self.check_priorities(len(models[0][1]))
        if self.only_models:
            return
        # Only models that are neither printed nor checked are counted without being built.
        if len(wanted) > 1 and (count := self.report(["-q", "--opt-mode=ignore"])["Models"]["Number"]) != len(wanted):
            raise Difference("count", f"{len(wanted)} models expected, {count} counted")
        written = {flag: self.output([flag], (0,)) for flag in ("--output=intermediate", "--text")}
        # clingo takes the shown terms of aspif for atoms, and then forbids a term together with its negation.
        if any(f"-{term}" in shown for shown, _ in wanted for term in shown):
            del written["--output=intermediate"]
        for flag, program in written.items():
            require_equal(f"clingo on the output of {flag}", wanted, ask_clingo(program, ALL_MODELS + self.tuning))
        if self.case.guarded_places:
            self.check_guards()
        if self.case.has("#project", 3):
            self.check_projection(written)
        for flags, expected in tasks(wanted, self.case, "deferred sum" in self.methods):
            found = self.solve(flags)
            require_equal(" ".join(flags), expected, found[-len(expected) :])

    def check_priorities(self, count: int) -> None:
        """Also those that cost nothing in any model must exist as they do with an atom for each value."""
        plain = replace(self, case=replace(self.case, settings=("rewriting=none",)))
        if count != (wanted := len(plain.solve(ALL_MODELS)[0][1])):
            raise Difference("priorities", f"{wanted} expected, {count} found")

    def check_guards(self) -> None:
        """No grounding fails or warns for an instance that its body excludes. The search after it does not matter."""
        plain = replace(self, case=replace(self.case, settings=()))
        for flag in ("--set=variant=tuned", "--set=variant=paper", "--repair"):
            said = plain.run([flag, "-q", "-n1"]).stderr
            if "overflow" in said or set(re.findall(r"<stdin>:(\d+:\d+)", said)) & set(self.case.guarded_places):
                raise Difference("an excluded instance has an effect", f"{flag}\n{said}")

    def check_projection(self, written: dict[str, str]) -> None:
        """Which model stands for its class is free, so only the numbers are compared."""
        wanted = len(expected_models(self.case, PROJECTED + self.tuning) or [])
        counts = {flag: len(ask_clingo(program, PROJECTED + self.tuning) or []) for flag, program in written.items()}
        for source, count in {"myrmex": len(self.solve(PROJECTED)), **counts}.items():
            if count != wanted:
                raise Difference(f"projection ({source})", f"{wanted} models expected, {count} found")


def tasks(models: list[Model], case: Case, defers: bool) -> Iterator[tuple[list[str], list[Model]]]:
    """Further tasks, each with the models that it must end on. Ground programs are large enough for all, and
    a program that `defers` sums needs their atoms for consequences."""
    if not models:
        return
    sets = [shown for shown, _ in models]
    if (case.is_aspif or defers) and not case.has("#project", 3):
        yield ["--opt-mode=ignore", "--enum-mode=brave"], [(frozenset.union(*sets), ())]
        yield ["--opt-mode=ignore", "--enum-mode=cautious"], [(frozenset.intersection(*sets), ())]
    if best := min(costs for _, costs in models):
        for strategy in ("auto", "bb", "usc") if case.is_aspif else ("auto",):
            flags = [] if strategy == "auto" else [f"--opt-strategy={strategy}"]
            yield ["--opt-mode=optN", *flags], [model for model in models if model[1] == best]
