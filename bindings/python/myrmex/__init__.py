"""Runs programs that use clingo's Python package on myrmex.

That package calls its engine through the dynamic linker. A library with the same functions that is loaded first, and
globally, takes the engine's place.
"""

import ctypes
import os
import sys
from importlib import metadata
from pathlib import Path
from typing import Literal

__all__ = ["ActivationError", "activate", "engine", "library_path"]

_CLINGO_SERIES = "5.8"
# myrmex.pth reads it as a Python process starts.
_INHERITED = "MYRMEX_ACTIVATE"


class ActivationError(RuntimeError):
    """myrmex cannot take the place of clingo's engine in this process."""


def library_path() -> Path:
    """The file of myrmex's libclingo."""
    return Path(__file__).with_name("libclingo.so.4")


def engine() -> Literal["myrmex", "clingo"]:
    """The engine that clingo's package runs on, or will run on once it is imported."""
    if imported := sys.modules.get("clingo._internal"):
        is_ours = imported._lib.clingo_script_version(b"myrmex")
    elif version_of := getattr(ctypes.CDLL(None), "clingo_script_version", None):
        version_of.restype = ctypes.c_char_p
        is_ours = version_of(b"myrmex")
    else:
        is_ours = False
    return "myrmex" if is_ours else "clingo"


def activate() -> None:
    """Makes myrmex the engine of clingo's package, here and in the Python processes that this one starts.

    Call it before anything imports clingo. A second call does nothing.
    """
    _check_version()
    if engine() != "myrmex":
        if "clingo" in sys.modules:
            raise ActivationError(
                "clingo was imported first, and is bound to its own engine: call myrmex.activate() before "
                "`import clingo`, or run the program with `python -m myrmex`"
            )
        ctypes.CDLL(str(library_path()), mode=os.RTLD_GLOBAL)
        if engine() != "myrmex":
            raise ActivationError("another libclingo was loaded first, and would stay clingo's engine")
    os.environ[_INHERITED] = "1"


def _check_version() -> None:
    advice = f"myrmex needs clingo {_CLINGO_SERIES}: pip install 'clingo=={_CLINGO_SERIES}.*'"
    try:
        version = metadata.version("clingo")
    except metadata.PackageNotFoundError:
        raise ActivationError(f"clingo's package is not installed, and {advice}") from None
    if version.split(".")[:2] != _CLINGO_SERIES.split("."):
        raise ActivationError(f"clingo's package has version {version}, but {advice}")
