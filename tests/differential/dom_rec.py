"""Compares `--enum-mode=domRec` with clingo's, on random programs that show exactly their domain atoms."""

import argparse
import sys
from random import Random

from case import Case, part, shrink
from compare import Comparison, Difference, ask_clingo, require_equal

DOM_REC = ["--heuristic=Domain", "--enum-mode=domRec"]
# With more, the models could outnumber those that clingo is asked for.
MOST_GUESSED = 6
DOM_MODS = ["false,show", "true,show", "5,16", "3,16", "level,show"]


def rule(random: Random, atoms: list[str]) -> str:
    body = ", ".join(random.choice(["", "", "not "]) + atom for atom in random.sample(atoms, random.randint(1, 3)))
    one, other = random.sample(atoms, 2)
    head = random.choice([one, one, one, f"{one}; {other}", f"{{ {one} }}", "", ""])
    if random.random() < 0.15:
        body = f"{random.randint(1, 2)} {{ {body.replace(',', ';')} }}"
    return f"{head} :- {body}."


def statement(random: Random, atom: str) -> str:
    """Its condition, if it has one, is an atom that a constraint makes true."""
    condition, level = random.choice(["", "", " : on"]), random.randint(1, 3)
    settings = random.choice([["true"], ["false"], ["false"], ["level"], ["level", "sign"]])
    return " ".join(f"#heuristic {atom}{condition}. [{level},{setting}]" for setting in settings)


def generate(random: Random) -> tuple[Case, list[str]]:
    atoms = [f"a{number}" for number in range(random.randint(5, 11))]
    guessed = random.sample(atoms, random.randint(3, min(len(atoms) - 1, MOST_GUESSED)))
    # Without any domain atom that is left open, clingo's answer depends on what its preprocessing finds.
    shown = random.sample(atoms, random.randint(2, len(atoms)))
    lines = [f"{{ free; {'; '.join(guessed)} }}.", "#show free/0.", *(f"#show {atom}/0." for atom in shown)]
    lines += [part(rule(random, atoms)) for _ in range(random.randint(3, 2 * len(atoms)))]
    if random.random() < 0.5:
        return Case("\n".join(lines)), [*DOM_REC, f"--dom-mod={random.choice(DOM_MODS)}"]
    lines += ["{ on }. :- not on.", *(statement(random, atom) for atom in ["free", *shown])]
    lines += [part(f"#heuristic {atom}. [{random.randint(-2, 0)},true]") for atom in atoms if atom not in shown]
    return Case("\n".join(lines)), DOM_REC


def difference(binary: str, case: Case, flags: list[str]) -> tuple[Difference | None, int]:
    """With the number of clingo's models."""
    wanted = ask_clingo(case.text, [*flags, "--eq=0"]) or []
    try:
        require_equal(" ".join(flags), wanted, Comparison(binary, case, []).solve(flags))
    except Difference as found:
        return found, len(wanted)
    return None, len(wanted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/debug/myrmex")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    several = 0
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        case, flags = generate(Random(seed))
        found, models = difference(arguments.binary, case, flags)
        if found:
            case = shrink(case, lambda it: difference(arguments.binary, it, flags)[0] is not None)  # noqa: B023
            sys.exit(f"seed {seed}: {difference(arguments.binary, case, flags)[0]}\n{case.text}")
        several += models > 1
    print(f"{arguments.count} programs agree with clingo's domRec; {several} have several models")
    if several < arguments.count // 4:
        sys.exit("too few programs have several models")


if __name__ == "__main__":
    main()
