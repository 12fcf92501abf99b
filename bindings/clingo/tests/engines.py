"""Runs Python on myrmex's libclingo and on clingo's own engine. `make test-clingo` installs both."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
HERE = Path(__file__).resolve().parent
BINARIES = Path(os.environ.get("MYRMEX_BINARIES", ROOT / "target/debug")).resolve()
Ended = subprocess.CompletedProcess[str]


class EngineTest(unittest.TestCase):
    """Each test has a scratch folder, in which its commands run."""

    maxDiff = None

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name: str, text: str) -> str:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def command(self, *words: str | Path, given: str = "", **variables: str) -> Ended:
        # With buffers, what clingo prints from C comes after what Python prints later.
        settings = os.environ | {"PYTHONHASHSEED": "0", "PYTHONUNBUFFERED": "1"} | variables
        return subprocess.run(
            words, cwd=self.folder, env=settings, input=given, capture_output=True, encoding="utf-8", timeout=300
        )

    def theirs(self, *arguments: str | Path, given: str = "", **variables: str) -> Ended:
        return self.command(sys.executable, *arguments, given=given, **variables)

    def ours(self, *arguments: str | Path, given: str = "", **variables: str) -> Ended:
        return self.theirs("-m", "myrmex", *arguments, given=given, **variables)

    def both(self, *arguments: str | Path, given: str = "") -> tuple[Ended, Ended]:
        return self.ours(*arguments, given=given), self.theirs(*arguments, given=given)

    def output(self, ended: Ended) -> str:
        """What a command prints, which must succeed."""
        self.assertEqual(ended.returncode, 0, ended.stdout + ended.stderr)
        return ended.stdout
