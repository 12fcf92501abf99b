"""Random programs with theory atoms must ground to clingo's theory atoms, in every format and both ways."""

import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

import clingo
import theory_programs
from case import Case, shrink
from compare import BAD_INPUT, MOST_MODELS, Comparison, Difference, Model, require_equal
from run import count_kinds

FREE = ["--theory-atoms=free"]
KINDS = ["refused", "with free atoms", "with derived atoms", "with directives", "with conditions"]
BRACKETS = {"tuple": "()", "set": "{}", "list": "[]"}


@dataclass
class Atom:
    literal: int
    frame: str
    """Its name and its guard."""
    elements: list[tuple[str, list[int]]]

    def text(self, holds: Callable[[int], bool] = lambda _: True) -> str:
        """With the elements whose conditions hold."""
        tuples = {terms for terms, condition in self.elements if all(map(holds, condition))}
        return f"&{self.frame} {{{'; '.join(sorted(tuples))}}}"


@dataclass
class Meaning:
    atoms: list[Atom]
    models: list[Model]
    """Beside its shown terms, each has its true theory atoms, with the elements that count in it."""


def term_text(term: clingo.TheoryTerm) -> str:
    """In prefix notation, which hides no difference of structure."""
    if term.type in (clingo.TheoryTermType.Number, clingo.TheoryTermType.Symbol):
        return str(term)
    is_function = term.type == clingo.TheoryTermType.Function
    opening, closing = (f"{term.name}(", ")") if is_function else tuple(BRACKETS[term.type.name.lower()])
    return opening + ",".join(map(term_text, term.arguments)) + closing


def read_atom(atom: clingo.TheoryAtom) -> Atom:
    guard = f" {atom.guard[0]} {term_text(atom.guard[1])}" if atom.guard else ""
    elements = [(",".join(map(term_text, element.terms)), list(element.condition)) for element in atom.elements]
    return Atom(atom.literal, term_text(atom.term) + guard, elements)


def meaning(text: str) -> Meaning | None:
    """What clingo makes of text or aspif, unless it refuses that."""
    control = clingo.Control([str(MOST_MODELS + 1), "--eq=0"], logger=lambda _code, _text: None)
    try:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(text)
            file.flush()
            control.load(file.name)
        control.ground([("base", [])])
    except RuntimeError:
        return None
    found = Meaning(list(map(read_atom, control.theory_atoms)), [])

    def record(model: clingo.Model) -> None:
        values = (it.text(model.is_true) for it in found.atoms if not it.literal or model.is_true(it.literal))
        found.models.append((frozenset([*map(str, model.symbols(shown=True)), *values]), ()))

    control.solve(on_model=record)
    return found


def reified_atoms(text: str) -> list[Atom]:
    facts = defaultdict[str, list[list[clingo.Symbol]]](list)
    for fact in (clingo.parse_term(line.removesuffix(".")) for line in text.splitlines()):
        facts[fact.name].append(list(fact.arguments))
    terms = {row[0]: str(row[1]) for row in facts["theory_number"]}
    terms |= {row[0]: row[1].string for row in facts["theory_string"]}

    def joined(number: clingo.Symbol) -> str:
        return ",".join(terms[row[2]] for row in sorted(facts["theory_tuple"]) if len(row) == 3 and row[0] == number)

    for number, kind, arguments in sorted(facts["theory_function"] + facts["theory_sequence"]):
        opening, closing = (f"{terms[kind]}(", ")") if kind in terms else tuple(BRACKETS[kind.name])
        terms[number] = opening + joined(arguments) + closing
    tuples = {row[0]: joined(row[1]) for row in facts["theory_element"]}
    atoms = []
    for literal, name, members, *guard in facts["theory_atom"]:
        elements = [tuples[row[1]] for row in facts["theory_element_tuple"] if len(row) == 2 and row[0] == members]
        frame = " ".join(terms[term] for term in (name, *guard))
        atoms.append(Atom(literal.number, frame, [(element, []) for element in elements]))
    return atoms


def require_atoms(kind: str, wanted: list[Atom], found: list[Atom]) -> None:
    theirs, ours = (Counter((atom.literal == 0, atom.text()) for atom in atoms) for atoms in (wanted, found))
    if ours != theirs:
        raise Difference(f"atoms of {kind}", f"missing: {list(theirs - ours)}\nsurplus: {list(ours - theirs)}")


def require_meaning(kind: str, wanted: Meaning, written: str, is_from_text: bool) -> None:
    """Grounding text again drops the atoms and elements that only an unfounded loop supports."""
    if (found := meaning(written)) is None:
        raise Difference(f"{kind}: refused", written)
    if not is_from_text:
        require_atoms(kind, wanted.atoms, found.atoms)
    require_equal(kind, wanted.models, found.models)


def check(binary: str, case: Case, has_gringo: bool) -> list[str]:
    """Raises the first difference, or says what the program had."""
    comparison, wanted = Comparison(binary, case, []), meaning(case.text)
    if wanted is None:
        if (status := comparison.run(FREE).returncode) != BAD_INPUT:
            raise Difference("clingo refuses the program", f"exit status {status}")
        return ["refused"]
    if len(wanted.models) > MOST_MODELS:
        return []
    shown = [(frozenset(term for term in terms if term[0] != "&"), costs) for terms, costs in wanted.models]
    require_equal("models", shown, comparison.solve(FREE))
    require_atoms("reified", wanted.atoms, reified_atoms(comparison.output(["--output=reify"], (0,))))
    sources = {"text": comparison.output(["--text"], (0,)), "aspif": comparison.output(["--pre"], (0,))}
    # A faithful grounding may keep elements whose conditions never hold.
    faithful = meaning(comparison.output(["--pre", "--keep-facts"], (0,)))
    require_equal("faithful", wanted.models, faithful.models if faithful else None)
    if has_gringo:
        gringo = [sys.executable, "-m", "clingo", "--mode=gringo"]
        sources["clingo's aspif"] = subprocess.run(gringo, input=case.text, capture_output=True, text=True).stdout
    for name, source in sources.items():
        require_meaning(name, wanted, source, name == "text")
        for flag in ("--pre", "--text"):
            again = replace(comparison, case=Case(source)).output([flag], (0,))
            require_meaning(f"{name}, again with {flag}", wanted, again, name == "text" or flag == "--text")
    heads = {line.split()[3] for line in sources["aspif"].splitlines() if line.startswith("1 0 1 ")}
    literals = [str(atom.literal) for atom in (meaning(sources["aspif"]) or wanted).atoms]
    has = [
        any(literal not in heads and literal != "0" for literal in literals),
        any(literal in heads for literal in literals),
        "0" in literals,
        any(condition for atom in wanted.atoms for _, condition in atom.elements),
    ]
    return [kind for kind, is_there in zip(KINDS[1:], has, strict=True) if is_there]


def try_seed(binary: str, seed: int) -> list[str]:
    def outcome(case: Case) -> list[str] | Difference:
        try:
            # Starting clingo as a command takes longer than all else.
            return check(binary, case, has_gringo=seed % 4 == 0)
        except Difference as difference:
            return difference

    case = theory_programs.generate(Random(seed))
    if not isinstance(first := outcome(case), Difference):
        return first
    case = shrink(case, lambda smaller: getattr(outcome(smaller), "kind", None) == first.kind)
    print(f"--- seed {seed}: {outcome(case)}\n{case.text}", flush=True)
    return ["failed"]


def main() -> int:
    kinds = count_kinds(__doc__, try_seed)
    print("theory atoms:", ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()))
    return 1 if kinds["failed"] or not all(kinds[kind] for kind in KINDS) else 0


if __name__ == "__main__":
    sys.exit(main())
