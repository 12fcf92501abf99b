"""Splits and counts through the C API, and takes the processor time of each call."""

import ctypes
import time
from collections.abc import Sequence
from ctypes import POINTER, byref, c_double, c_int32, c_size_t, c_uint64, c_void_p
from typing import Any

Cube = tuple[int, ...]


class Solver:
    def __init__(self, library: str, text: str) -> None:
        self.library, self.handle, program = ctypes.CDLL(library), c_void_p(), c_void_p()
        self.call("program_new", byref(program))
        self.call("program_add_text", program, text.encode(), c_size_t(len(text.encode())))
        self.call("solver_new", program, byref(self.handle))
        self.call("program_free", program)

    def call(self, name: str, *arguments: Any) -> float:
        start = time.thread_time()
        if status := getattr(self.library, f"myrmex_{name}")(*arguments):
            raise SystemExit(f"error: myrmex_{name} gives the status {status}")
        return time.thread_time() - start

    def on_cube(self, name: str, cube: Sequence[int], *rest: Any) -> float:
        return self.call(name, self.handle, (c_int32 * len(cube))(*cube), c_size_t(len(cube)), *rest)

    def split(self, cube: Cube, most: int) -> tuple[list[tuple[Cube, float]], float]:
        """The parts with their shares, and the seconds."""
        cubes, count, parts = c_void_p(), c_size_t(), []
        seconds = self.on_cube("solver_split", cube, c_size_t(most), byref(cubes))
        self.call("cubes_count", cubes, byref(count))
        for index in range(count.value):
            literals, length, share = POINTER(c_int32)(), c_size_t(), c_double()
            self.call("cubes_at", cubes, c_size_t(index), byref(literals), byref(length), byref(share))
            parts.append((tuple(literals[: length.value]), share.value))
        self.call("cubes_free", cubes)
        return parts, seconds

    def seconds_to_count(self, cube: Cube) -> float:
        seconds = self.on_cube("solver_set_cube", cube)
        return seconds + self.call("solver_count", self.handle, c_uint64(2**64 - 1), byref(c_uint64()))
