"""Finds the functions of the C header that a binding's tests never call.

`build` makes a stand-in for the library, shared and static. Each of its functions passes the call on to the real
library, and on its first call appends its name to the file that MYRMEX_REACHED names. `check` compares such a file
with the header.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

INCLUDE = Path(__file__).resolve().parents[2] / "include"
DECLARATION = re.compile(r"^(?!typedef)(\w[\w *]*?)(myrmex_\w+)\(([^;]*)\);", re.MULTILINE)

PRELUDE = """\
#include <dlfcn.h>
#include <myrmex.h>
#include <stdio.h>
#include <stdlib.h>

static void *find(void **slot, const char *name) {
    void *function = __atomic_load_n(slot, __ATOMIC_ACQUIRE);
    if (function) return function;
    void *library = dlopen(REAL, RTLD_NOW | RTLD_LOCAL);
    if (!library || !(function = dlsym(library, name))) {
        fprintf(stderr, "%s\\n", dlerror());
        abort();
    }
    const char *path = getenv("MYRMEX_REACHED");
    FILE *log = path ? fopen(path, "a") : NULL;
    if (log) {
        fprintf(log, "%s\\n", name);
        fclose(log);
    }
    __atomic_store_n(slot, function, __ATOMIC_RELEASE);
    return function;
}
"""


def declarations() -> list[tuple[str, str, str]]:
    """The result type, the name and the parameters of each function."""
    code = re.sub(r"//.*", "", (INCLUDE / "myrmex.h").read_text(encoding="utf-8"))
    functions = DECLARATION.findall(code)
    if unread := set(re.findall(r"\b(myrmex_\w+)\(", code)) - {name for _, name, _ in functions}:
        sys.exit(f"error: cannot read the declaration of {', '.join(sorted(unread))}")
    return functions


def forwarder(result: str, name: str, parameters: str) -> str:
    arguments = "" if parameters == "void" else ", ".join(re.findall(r"(\w+)\s*(?:,|$)", parameters))
    call = f'((__typeof__({name}) *)find(&slot, "{name}"))({arguments})'
    return f"{result}{name}({parameters}) {{\n    static void *slot;\n    return {call};\n}}\n"


def build(real: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    source = f"#define REAL {json.dumps(str(real.resolve()), ensure_ascii=False)}\n{PRELUDE}"
    source += "".join(forwarder(*function) for function in declarations())
    (folder / "stand_in.c").write_text(source, encoding="utf-8")
    compiler = shlex.split(os.environ.get("CC", "cc"))
    for command in (
        [*compiler, "-Wall", "-Werror", "-fPIC", f"-I{INCLUDE}", "-c", "stand_in.c"],
        [*compiler, "-shared", "stand_in.o", "-ldl", "-o", real.name],
        ["ar", "rcs", "libmyrmex.a", "stand_in.o"],
    ):
        subprocess.run(command, cwd=folder, check=True)


def check(log: Path) -> None:
    names = {name for _, name, _ in declarations()}
    reached = set(log.read_text().split()) if log.exists() else set()
    if not reached:
        sys.exit(f"error: {log.stem} has called nothing")
    if missing := names - reached:
        sys.exit(f"error: {log.stem} never calls " + ", ".join(sorted(missing)))
    print(f"{log.stem} calls all {len(names)} functions")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    builder = commands.add_parser("build")
    builder.add_argument("real", type=Path, help="the real shared library")
    builder.add_argument("folder", type=Path, help="where the stand-in goes")
    commands.add_parser("check").add_argument("log", type=Path)
    arguments = parser.parse_args()
    if arguments.command == "build":
        build(arguments.real, arguments.folder)
    else:
        check(arguments.log)


if __name__ == "__main__":
    main()
