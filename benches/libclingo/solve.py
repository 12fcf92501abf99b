"""clingo's command line, from its package. Without a `main` of its own, no Python runs for a model."""

import sys

import clingo

if __name__ == "__main__":
    sys.exit(clingo.clingo_main(object(), sys.argv[1:]))  # type: ignore[arg-type]
