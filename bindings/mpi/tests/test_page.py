"""Runs the blocks of docs/cluster.md that have the tag `mpi`, as tests/docs.rs runs a `console` block."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from jobs import BINARIES, ENVIRONMENT, ROOT
from snippets import BLOCK, matches


class Page(unittest.TestCase):
    def test_every_command_prints_what_the_page_says(self) -> None:
        folder, steps = Path(self.enterContext(tempfile.TemporaryDirectory())), []
        (folder / "examples").symlink_to(ROOT / "examples")
        for tags, text in BLOCK.findall((ROOT / "docs" / "cluster.md").read_text(encoding="utf-8")):
            if "file=" in tags:
                (folder / tags.split("file=")[1]).write_text(text)
            elif tags == "text mpi":
                steps += [step.split("\n", 1) for step in f"\n{text}".split("\n$ ")[1:]]
        self.assertTrue(steps)
        settings = ENVIRONMENT | {"PATH": f"{BINARIES}:{os.environ['PATH']}"}
        for line, wanted in steps:
            shell = ["bash", "-c", f"exec 2>&1 </dev/null; {line}"]
            output = subprocess.run(shell, cwd=folder, env=settings, capture_output=True, text=True, timeout=120).stdout
            self.assertTrue(matches(wanted, output), f"{line}\n{output}")
