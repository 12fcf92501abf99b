"""As much of myrmex's C API as the random sequences need."""

import ctypes
from collections.abc import Iterable
from ctypes import POINTER, byref, c_char_p, c_int, c_int32, c_int64, c_size_t, c_void_p
from functools import cache
from typing import Any

from compare import MOST_MODELS, Model

EXTERNAL_VALUES = ["free", "true", "false", "release"]
UNSUPPORTED, ASPIF = 6, 1
Writer = ctypes.CFUNCTYPE(ctypes.c_bool, c_void_p, c_size_t, c_void_p)


class RefusalError(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Library:
    def __init__(self, path: str) -> None:
        self.functions = ctypes.CDLL(path)
        self.functions.myrmex_last_error.restype = c_char_p

    def call(self, name: str, *arguments: Any) -> None:
        converted = (argument.encode() if isinstance(argument, str) else argument for argument in arguments)
        if status := getattr(self.functions, f"myrmex_{name}")(*converted):
            raise RefusalError(status, f"{name}: {self.functions.myrmex_last_error().decode()}")

    def handle(self, name: str, *arguments: Any) -> c_void_p:
        self.call(name, *arguments, byref(made := c_void_p()))
        return made

    def listing(self, name: str, handle: c_void_p, kind: Any) -> list[Any]:
        self.call(name, handle, byref(items := POINTER(kind)()), byref(count := c_size_t()))
        return [items[index] for index in range(count.value)]


load = cache(Library)


class Program:
    def __init__(self, library: Library, handle: c_void_p | None = None) -> None:
        self.library, self.handle = library, handle or library.handle("program_new")

    def copy(self) -> "Program":
        return Program(self.library, self.library.handle("program_copy", self.handle))

    def __del__(self) -> None:
        self.call("free")

    def call(self, name: str, *arguments: Any) -> None:
        self.library.call(f"program_{name}", self.handle, *arguments)

    def add(self, text: str) -> None:
        self.call("add_bytes", "text", text, c_size_t(len(text.encode())))

    def literal(self, text: str) -> int:
        self.call("atom", text.removeprefix("not "), byref(atom := c_int32()))
        return -atom.value if text.startswith("not ") else atom.value

    def literals(self, texts: Iterable[str]) -> tuple[Any, c_size_t]:
        numbers = [self.literal(text) for text in texts]
        return (c_int32 * len(numbers))(*numbers), c_size_t(len(numbers))

    def add_rule(self, is_choice: bool, head: list[str], body: list[str]) -> None:
        self.call("add_rule", c_int(is_choice), *self.literals(head), *self.literals(body))

    def ground(self, parts: list[str]) -> None:
        self.call("ground", (c_char_p * len(parts))(*(part.encode() for part in parts)), c_size_t(len(parts)))

    def aspif(self) -> str:
        chunks: list[bytes] = []

        def write(start: int, length: int, _user: int) -> bool:
            chunks.append(ctypes.string_at(start, length))
            return True

        self.call("write", ASPIF, Writer(write), None)
        return b"".join(chunks).decode()


class Solver:
    def __init__(self, program: Program, options: dict[str, str]) -> None:
        self.program, self.library = program, program.library
        self.handle = self.library.handle("solver_new", program.handle)
        for key, value in {"opt_mode": "enum", "check": "true", **options}.items():
            self.call("set", key, value)

    def __del__(self) -> None:
        self.call("free")

    def call(self, name: str, *arguments: Any) -> None:
        self.library.call(f"solver_{name}", self.handle, *arguments)

    def set_external(self, atom: str, value: str) -> None:
        self.call("set_external", self.program.literal(atom), EXTERNAL_VALUES.index(value))

    def failed_assumptions(self) -> list[int]:
        return self.library.listing("solver_failed_assumptions", self.handle, c_int32)

    def models(self, most: int = MOST_MODELS + 1) -> list[Model]:
        found: list[Model] = []
        while len(found) < most and (model := self.library.handle("solver_next", self.handle)):
            terms = frozenset(term.decode() for term in self.library.listing("model_terms", model, c_char_p))
            found.append((terms, tuple(self.library.listing("model_costs", model, c_int64))))
            self.library.call("model_free", model)
        return found
