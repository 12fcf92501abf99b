"""Notes which functions of the library Python calls. Import it before anything that uses clingo."""

import importlib
import pkgutil
import sys
from typing import Any

reached: set[str] = set()


class Recorder:
    """Stands in for the object through which clingo's package calls the library."""

    def __init__(self, library: object) -> None:
        self.library = library

    def __getattr__(self, name: str) -> Any:
        member = getattr(self.library, name)
        if not name.startswith("clingo_") or not callable(member):
            return member

        def first_call(*arguments: object) -> object:
            reached.add(name)
            setattr(self, name, member)
            return member(*arguments)

        return first_call


internal = importlib.import_module("clingo._internal")
lib: Any = Recorder(internal._lib)
ffi: Any = internal._ffi
c_call: Any = internal._c_call
IS_MYRMEX: bool = lib.clingo_script_version(b"myrmex") != ffi.NULL
for found in pkgutil.iter_modules(sys.modules["clingo"].__path__, "clingo."):
    if not found.name.endswith(("__main__", "._clingo")):
        vars(importlib.import_module(found.name))["_lib"] = lib

# Python makes these two symbols when it is imported, which was before now.
for create in (lib.clingo_symbol_create_infimum, lib.clingo_symbol_create_supremum):
    create(ffi.new("clingo_symbol_t*"))
