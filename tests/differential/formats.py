"""Gives clingo the reified and the smodels output of random programs, which must have the programs' models."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import ground_programs
import programs
from compare import (
    ALL_MODELS,
    BAD_INPUT,
    PROJECTED,
    Comparison,
    Difference,
    Model,
    ask_clingo,
    expected_models,
    require_equal,
)
from run import count_kinds, draw

META = Path(__file__).with_name("meta.lp").read_text()


def pairs(facts: str, pattern: str) -> defaultdict[int, set[int]]:
    """The second number of each fact, by its first."""
    found = defaultdict(set)
    for key, member in re.findall(rf"^{pattern}\)\.$", facts, re.MULTILINE):
        found[int(key)].add(int(member))
    return found


def components(facts: str) -> set[frozenset[int]]:
    """The sets of several atoms that depend positively on each other, by the transitive closure."""
    heads, needs = pairs(facts, r"atom_tuple\((\d+),(\d+)"), defaultdict[int, set[int]](set)
    for body, members in (
        (r"normal\((\d+)\)", r"literal_tuple\((\d+),(\d+)"),
        (r"sum\((\d+),-?\d+\)", r"weighted_literal_tuple\((\d+),(\d+),\d+"),
    ):
        positive = pairs(facts, members)
        for head, bodies in pairs(facts, rf"rule\(\w+\((\d+)\),{body}").items():
            for atom in heads[head]:
                needs[atom].update(*(positive[body] for body in bodies))
    for via in needs:
        for reached in needs.values():
            if via in reached:
                reached |= needs[via]
    cycles = (frozenset(other for other in needs[atom] if atom in needs.get(other, ())) for atom in needs)
    return {atoms for atoms in cycles if len(atoms) > 1}


def check_reified(comparison: Comparison, wanted: list[Model]) -> list[str]:
    facts = comparison.output(["--output=reify", "--reify-sccs"], (0,))
    require_equal("reified", wanted, ask_clingo(facts + META, ALL_MODELS + comparison.tuning))
    listed = set(map(frozenset, pairs(facts, r"scc\((\d+),(\d+)").values()))
    if listed != components(facts):
        raise Difference("components", f"{listed} instead of {components(facts)}")
    with_steps = comparison.output(["--output=reify", "--reify-sccs", "--reify-steps"], (0,))
    if with_steps != "tag(incremental).\n" + facts.replace(").\n", ",0).\n"):
        raise Difference("steps", with_steps)
    if "\nproject(" in facts:
        classes = len(ask_clingo(facts + META, PROJECTED + comparison.tuning) or [])
        if classes != len(expected_models(comparison.case, PROJECTED + comparison.tuning) or []):
            raise Difference("reified projection", f"{classes} models")
    return ["reified"] + ["with components"] * bool(listed) + ["with a projection"] * ("\nproject(" in facts)


def above_least(models: list[Model]) -> list[Model]:
    """smodels has no negative weights, so its costs may be higher by a constant."""
    least = [min(level) for level in zip(*(costs for _, costs in models), strict=True)]
    return [(shown, tuple(cost - low for cost, low in zip(costs, least, strict=True))) for shown, costs in models]


def check_smodels(comparison: Comparison, wanted: list[Model]) -> list[str]:
    written = comparison.run(["--output=smodels"])
    if written.returncode == BAD_INPUT and "#project" in written.stderr and comparison.case.has("#project", 3):
        return []
    clasp = [sys.executable, "-m", "clingo", "--mode=clasp", "--outf=2", "0", *ALL_MODELS, *comparison.tuning]
    solved = subprocess.run(clasp, input=written.stdout, capture_output=True, text=True)
    report = json.loads(solved.stdout)
    if written.returncode != 0 or report["Result"] == "UNKNOWN":
        raise Difference("smodels: refused", written.stderr + solved.stderr)
    witnesses = report["Call"][-1].get("Witnesses", [])
    found = [(frozenset(witness["Value"]), tuple(witness.get("Costs", []))) for witness in witnesses]
    require_equal("smodels", above_least(wanted), above_least(found))
    return ["smodels"]


def try_seed(binary: str, seed: int) -> list[str]:
    """What was checked. clasp errs on a rare program with its equivalence preprocessing, and on others without."""
    case, _ = draw(seed, ground_programs.generate if seed % 5 == 0 else programs.generate)
    for tuning in ([], ["--eq=0"]):
        comparison, wanted = Comparison(binary, case, tuning), expected_models(case, ALL_MODELS + tuning)
        try:
            return [] if wanted is None else check_reified(comparison, wanted) + check_smodels(comparison, wanted)
        except Difference as difference:
            report = f"--- seed {seed} {' '.join(case.flags)}: {difference}\n{case.text}"
    print(report, flush=True)
    return ["failed"]


def main() -> int:
    kinds = count_kinds(__doc__, try_seed)
    print("formats:", ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()))
    return 1 if kinds["failed"] or not (kinds["smodels"] and kinds["with components"]) else 0


if __name__ == "__main__":
    sys.exit(main())
