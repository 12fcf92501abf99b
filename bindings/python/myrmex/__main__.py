"""usage: python -m myrmex (SCRIPT | -m MODULE | -c CODE) [ARGUMENT ...]

Runs a Python program as `python` would, with myrmex as the engine of clingo's package.
"""

import os
import runpy
import sys
from importlib import metadata
from types import ModuleType

from myrmex import ActivationError, activate

USAGE_ERROR = 2


def run(target: str, arguments: list[str]) -> None:
    if target == "-m":
        sys.argv = arguments
        runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
    elif target == "-c":
        sys.argv = ["-c", *arguments[1:]]
        module = sys.modules["__main__"] = ModuleType("__main__")
        exec(compile(arguments[0], "<string>", "exec"), vars(module))
    else:
        sys.argv = [target, *arguments]
        # `-m myrmex` has put the working directory where a script expects its own.
        if not getattr(sys.flags, "safe_path", sys.flags.isolated):
            sys.path[0] = os.path.dirname(os.path.realpath(target))
        runpy.run_path(target, run_name="__main__")


def refuse(cause: object) -> int:
    print(f"myrmex: {cause}", file=sys.stderr)
    return USAGE_ERROR


def main() -> int:
    target, *arguments = sys.argv[1:] or [""]
    if target in ("-h", "--help", "-V", "--version"):
        print(__doc__ if target in ("-h", "--help") else f"myrmex {metadata.version('myrmex')}")
        return 0
    if target in ("-m", "-c"):
        if not arguments:
            return refuse(f"{target} needs a value\n{__doc__}")
    elif not target or target.startswith("-"):
        return refuse(f"it needs a script, -m or -c\n{__doc__}")
    elif not os.path.exists(target):
        return refuse(f"there is no file {target}")
    try:
        activate()
    except ActivationError as refusal:
        return refuse(refusal)
    run(target, arguments)
    return 0


if __name__ == "__main__":
    sys.exit(main())
