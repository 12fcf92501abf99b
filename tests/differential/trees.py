"""Compares myrmex's syntax trees, their places, their text and their unpooling with clingo's, and sees that a program
keeps its models when it is printed, and when it is added as trees."""

import argparse
import ctypes
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from ctypes import c_bool, c_size_t, c_void_p
from pathlib import Path
from random import Random
from typing import Any

import clingo
import programs
import theory_programs
from clingo import ast
from compare import MOST_MODELS, Difference, Model
from library import Library, Program, RefusalError, Solver, load

FUNCTION, INTEGER, STRING, INFIMUM, SUPREMUM = range(5)
EXHAUSTED = 1
TRUTH = "false true"
WORDS = {
    "sign": "no_sign negation double_negation",
    "comparison": "greater_than less_than less_equal greater_equal not_equal equal",
    "function": "count sum sum_plus min max",
    "sequence_type": "tuple set list",
    "atom_type": "head body any directive",
    "comment_type": "line block",
    "unary_operation": "minus negation absolute",
    "binary_operation": "xor or and plus minus multiplication division modulo power",
    "theory_operator_definition": "unary binary_left binary_right",
    **dict.fromkeys(["external", "value", "is_default", "positive"], TRUTH),
}
"""The names of clingo's numbers, by their attribute, or for an `operator_type` by its tree."""

Node = tuple[int, int, str] | None
"""The kind, the arity or the integer, and the text. None matches any."""


class RawNode(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_int),
        ("arity", ctypes.c_uint32),
        ("negated", c_bool),
        ("integer", ctypes.c_int64),
        ("text", c_void_p),
        ("length", c_size_t),
    )


Source = str | list[list[RawNode]]
"""A text, or the nodes of each call."""


class Terms:
    """What a call of the library has given."""

    def __init__(self, library: Library, name: str, *arguments: Any) -> None:
        self.library, self.handle = library, None
        self.handle = library.handle(name, *arguments)
        self.raw = library.listing("terms_nodes", self.handle, RawNode)

    def __del__(self) -> None:
        self.library.call("terms_free", self.handle)

    def nodes(self) -> list[Node]:
        return [(it.kind, it.arity + it.integer, ctypes.string_at(it.text, it.length).decode()) for it in self.raw]

    def trees(self) -> Iterator[list[RawNode]]:
        start, missing = 0, 1
        for index, node in enumerate(self.raw):
            missing += node.arity - 1
            if missing == 0:
                yield self.raw[start : index + 1]
                start, missing = index + 1, 1


def array(nodes: list[RawNode]) -> tuple[Any, c_size_t]:
    return (RawNode * len(nodes))(*nodes), c_size_t(len(nodes))


def place_of(kind: str, place: ast.Location, is_ascii: bool) -> list[Node]:
    """clingo counts bytes, starts an element of #minimize with the first, and ends `not { }` before it starts."""
    numbers: list[Node] = [(INTEGER, number, "") for end in place for number in (end.line, end.column)]
    ignored = [1, 3] * (not is_ascii) + [0, 1] * (kind == "minimize") + [0, 1, 2, 3] * (place.end < place.begin)
    kept = [None if index in ignored else number for index, number in enumerate(numbers)]
    return [(FUNCTION, 5, "place"), (STRING, 0, place.begin.filename), *kept]


def symbol_of(symbol: clingo.Symbol) -> Node:
    if symbol.type == clingo.SymbolType.Number:
        return INTEGER, symbol.number, ""
    if symbol.type == clingo.SymbolType.String:
        return STRING, 0, symbol.string
    return {"#inf": (INFIMUM, 0, ""), "#sup": (SUPREMUM, 0, "")}.get(str(symbol), (FUNCTION, 0, str(symbol)))


def nodes_of(trees: Iterable[ast.AST], is_ascii: bool) -> list[Node]:
    nodes: list[Node] = []

    def add(value: Any, kind: str = "", attribute: str = "") -> None:
        words = WORDS.get(kind if attribute == "operator_type" else attribute)
        if isinstance(value, ast.AST):
            kind = re.sub("(?<=.)(?=[A-Z])", "_", value.ast_type.name).lower()
            nodes.append((FUNCTION, len(items := value.items()), kind))
            for key, part in items:
                add(part, kind, key)
        elif isinstance(value, ast.Location):
            nodes.extend(place_of(kind, value, is_ascii))
        elif isinstance(value, clingo.Symbol):
            nodes.append(symbol_of(value))
        elif isinstance(value, int):
            nodes.append((FUNCTION, 0, words.split()[value]) if words else (INTEGER, value, ""))
        elif value is None or isinstance(value, str):
            nodes.append((FUNCTION, 0, "none") if value is None else (STRING, 0, value))
        else:
            nodes.append((FUNCTION, len(value), ""))
            for item in value:
                add(item)

    for tree in trees:
        add(tree)
    return nodes


def ensure_same(what: str, found: list[Any], expected: list[Any]) -> None:
    pairs = enumerate(zip([*found, "end"], [*expected, "end"], strict=False))
    for index in (index for index, (own, other) in pairs if other not in (None, own)):
        around = slice(max(index - 12, 0), index + 3)
        raise Difference(what, f"myrmex: {found[around]}\nclingo: {expected[around]}")


def parsed_by_clingo(text: str) -> list[ast.AST] | None:
    trees: list[ast.AST] = []
    try:
        ast.parse_string(text, trees.append, logger=lambda _code, _message: None)
    except RuntimeError:
        return None
    return trees


def program_of(library: Library, source: Source) -> Program:
    program = Program(library)
    if isinstance(source, str):
        program.add(source)
    else:
        for nodes in source:
            program.call("add_trees", *array(nodes))
    return program


def models_of(library: Library, source: Source) -> Counter[Model] | int | None:
    """The status of a refusal, or else the models, unless they are too many or take too long."""
    try:
        solver = Solver(program_of(library, source), {"time_limit": "1", "theory_atoms": "free"})
        models = solver.models()
    except RefusalError as refusal:
        return refusal.status
    solver.call("stop_reason", ctypes.byref(reason := ctypes.c_int()))
    return Counter(models) if len(models) <= MOST_MODELS and reason.value == EXHAUSTED else None


def compare_meanings(library: Library, text: str, others: dict[str, Source]) -> str:
    """By their models, or else by their ground programs. Returns what has agreed."""
    models = models_of(library, text)
    found = {way: None if models is None else models_of(library, source) for way, source in others.items()}
    for way in (way for way, own in found.items() if own not in (models, None)):
        raise Difference(f"the models differ {way}", f"{found[way]}\n{models}")
    if None not in found.values():
        return "refused alike" if isinstance(models, int) else "with the same models"
    ground = {program_of(library, source).aspif() for source in (text, others["printed"], others["as trees"])}
    return "with the same ground program" if len(ground) == 1 else "undecided"


def check(library: Library, text: str, tally: Counter[str]) -> None:
    program, expected = Program(library), parsed_by_clingo(text)
    try:
        own = Terms(library, "program_parse_text", program.handle, "<string>", text, c_size_t(len(text.encode())))
    except RefusalError as refusal:
        if expected is not None:
            raise Difference("only clingo parses it", str(refusal)) from None
        tally["refused by both"] += 1
        return
    trees = list(own.trees())
    printed = Terms(library, "trees_print", *array(own.raw))
    again = ctypes.string_at(printed.raw[0].text, printed.raw[0].length).decode()
    if expected is not None and "<incmode>" not in text:
        tally["compared with clingo"] += 1
        ensure_same("the trees differ", own.nodes(), nodes_of(expected, text.isascii()))
        ensure_same("the text differs", [*map(str, parsed_by_clingo(again) or [])][1:], [*map(str, expected)])
        for tree, other in zip(trees, expected, strict=True):
            if ";" in str(other):
                unpooled = Terms(library, "program_unpool", program.handle, *array(tree), c_bool(True), c_bool(True))
                ensure_same("unpooling differs", unpooled.nodes(), nodes_of(others := other.unpool(), text.isascii()))
                tally["unpooled statements"] += others != [other]
    tally[compare_meanings(library, text, {"printed": again, "as trees": [own.raw], "tree by tree": trees})] += 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="files, and folders with files that end in .lp")
    parser.add_argument("--library", default="target/debug/libmyrmex.so")
    parser.add_argument("--count", type=int, default=100, help="how many random programs")
    parser.add_argument("--seed", type=int, default=0, help="the first program's seed; the others count up from it")
    options = parser.parse_args()
    files = [file for path in options.paths for file in (sorted(path.rglob("*.lp")) if path.is_dir() else [path])]
    texts = {str(file): file.read_text() for file in files}
    for seed in range(options.seed, options.seed + options.count):
        texts[f"seed {seed}"] = (programs if seed % 4 else theory_programs).generate(Random(seed)).text
    tally: Counter[str] = Counter()
    for name, text in texts.items():
        try:
            check(load(options.library), text, tally)
        except Difference as difference:
            print(f"--- {name}: {difference}", flush=True)
            tally["failed"] += 1
    print(f"trees of {len(texts)} texts:", ", ".join(f"{count} {kind}" for kind, count in tally.most_common()))
    return 1 if tally["failed"] or not tally["compared with clingo"] or not tally["with the same models"] else 0


if __name__ == "__main__":
    sys.exit(main())
