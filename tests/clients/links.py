"""The command of MYRMEX_BINARIES, and links to it under the names of clingo's programs."""

import atexit
import os
import tempfile
from pathlib import Path

MYRMEX = Path(os.environ.get("MYRMEX_BINARIES", Path(__file__).parents[2] / "target" / "debug")).resolve() / "myrmex"

_folder = tempfile.TemporaryDirectory()
atexit.register(_folder.cleanup)
CLINGO, GRINGO, CLASP = (Path(_folder.name) / name for name in ("clingo", "gringo", "clasp"))
for _link in (CLINGO, GRINGO, CLASP):
    _link.symlink_to(MYRMEX)
