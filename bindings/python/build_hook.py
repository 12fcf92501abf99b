"""Puts libclingo into the wheel: the file that MYRMEX_LIBCLINGO names, or else one that Cargo builds."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# By the ELF header's number for the processor.
PROCESSORS = {62: "x86_64", 183: "aarch64"}


def build_library(root: str) -> Path:
    cargo = shutil.which("cargo", path=os.pathsep.join([*os.get_exec_path(), str(Path.home() / ".cargo/bin")]))
    if cargo is None:
        sys.exit("error: building myrmex needs Rust 1.89 or later; see https://rustup.rs")
    command = [cargo, "build", "--release", "--locked", "--package", "myrmex-clingo"]
    report = subprocess.check_output([*command, "--message-format=json-render-diagnostics"], cwd=root)
    files = (Path(file) for line in report.splitlines() for file in json.loads(line).get("filenames", []))
    return next(file for file in files if file.name == "libclingo.so")


def platform_tag(library: bytes) -> str:
    """The library needs only glibc and libgcc, so the newest symbol version that it names decides where it runs."""
    processor = PROCESSORS[int.from_bytes(library[18:20], "little")]
    minors = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", library)]
    return f"manylinux_2_{max(minors)}_{processor}" if minors else f"linux_{processor}"


class LibraryHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if sys.platform != "linux":
            sys.exit("error: myrmex's Python package is for Linux")
        library = Path(os.environ.get("MYRMEX_LIBCLINGO") or build_library(self.root))
        build_data["force_include"][str(library.resolve())] = "myrmex/libclingo.so.4"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag(library.read_bytes())}"
