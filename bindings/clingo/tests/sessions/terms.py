"""Sessions on symbols, signatures and errors, with the functions that only C calls."""

import ctypes
from collections.abc import Iterator
from random import Random

import clingo
from clingo import Control, Function, Infimum, Number, String, Supremum, Symbol, SymbolType, parse_term
from reach import c_call, ffi, lib, reached


def symbol(random: Random, depth: int = 2) -> Symbol:
    forms = [
        lambda: Number(random.choice([0, 1, -1, 7, 2**31 - 1, -(2**31) + 1, 2**30])),
        lambda: String(random.choice(["", "a", 'q"\\\n', "é"])),
        lambda: random.choice([Infimum, Supremum]),
        lambda: Symbol(c_call("clingo_symbol_t", lib.clingo_symbol_create_id, b"a", random.random() < 0.5)),  # type: ignore[no-untyped-call]
        lambda: Function("", [symbol(random, depth - 1) for _ in range(random.randint(0, 2))]),
        lambda: Function(
            random.choice("fg"), [symbol(random, depth - 1)] * random.randint(0, 2), random.random() < 0.7
        ),
    ]
    return random.choice(forms if depth else forms[:4])()


def parts(term: Symbol) -> object:
    if term.type == SymbolType.Function:
        return term.name, term.positive, term.negative, [parts(argument) for argument in term.arguments]
    return term.number if term.type == SymbolType.Number else term.string if term.type == SymbolType.String else None


def symbols(random: Random) -> Iterator[object]:
    terms = [symbol(random) for _ in range(6)]
    yield [(str(term), parts(term)) for term in sorted(terms)]
    yield [(parse_term(str(term)) == term, hash(parse_term(str(term))) == hash(term)) for term in terms]
    # The grounder orders them the same way, and gives them back as they came.
    control = Control()
    control.add("pair", ["x", "y"], "less(x,y) :- x < y.")
    control.ground([("pair", terms[:2]), ("pair", terms[2:4])])
    yield sorted(str(atom.symbol) for atom in control.symbolic_atoms)


def signatures(random: Random) -> Iterator[object]:
    def signature() -> int:
        name, arity = random.choice([b"p", b"q"]), random.randint(0, 2)
        return int(c_call("clingo_signature_t", lib.clingo_signature_create, name, arity, random.random() < 0.5))

    one, other = signature(), signature()
    yield lib.clingo_signature_is_less_than(one, other), lib.clingo_signature_is_equal_to(one, other)
    yield lib.clingo_signature_is_negative(one), lib.clingo_signature_hash(one) == lib.clingo_signature_hash(other)


def iterators(random: Random) -> Iterator[object]:
    control, count = Control(), random.choice([1, 3, 200])
    control.add(f"p(1..{count}).")
    control.ground()
    atoms = c_call("clingo_symbolic_atoms_t*", lib.clingo_control_symbolic_atoms, control._rep)

    def iterator(function: object, *arguments: object) -> int:
        return int(c_call("clingo_symbolic_atom_iterator_t", function, atoms, *arguments))

    last = iterator(lib.clingo_symbolic_atoms_find, Function("p", [Number(count)])._rep)
    first, end = iterator(lib.clingo_symbolic_atoms_begin, ffi.NULL), iterator(lib.clingo_symbolic_atoms_end)
    pairs = [(first, last), (first, end), (iterator(lib.clingo_symbolic_atoms_next, last), end)]
    yield [c_call("bool", lib.clingo_symbolic_atoms_iterator_is_equal_to, atoms, *pair) for pair in pairs]


def errors(random: Random) -> Iterator[object]:
    code, text = random.randint(0, 4), random.choice([b"", b"a text"])
    lib.clingo_set_error(code, text or b"cause")
    yield lib.clingo_error_code(), ffi.string(lib.clingo_error_string(code)), clingo.version()
    yield ffi.string(lib.clingo_warning_string(random.randint(0, 6)))
    copies = [c_call("char const*", lib.clingo_add_string, text) for _ in range(2)]
    yield ffi.string(copies[0]), copies[0] == copies[1]


def facade(random: Random) -> Iterator[object]:
    """Only clingo has an object of clasp's to give. Each engine must say which it is."""
    control, pointer, function = Control(), ctypes.c_void_p(), ctypes.CDLL(None).clingo_control_clasp_facade
    function.restype = ctypes.c_bool
    reached.add("clingo_control_clasp_facade")
    has_it = function(ctypes.c_void_p(int(ffi.cast("size_t", control._rep))), ctypes.byref(pointer))
    yield has_it == (pointer.value is not None) == (lib.clingo_script_version(b"myrmex") == ffi.NULL)


SESSIONS = [symbols, signatures, iterators, errors, facade]
