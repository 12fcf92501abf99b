"""Runs the blocks of docs/cluster.md that have the tag `mpi`, as tests/docs.rs runs a `console` block."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from jobs import BINARIES, ENVIRONMENT, ROOT
from snippets import BLOCK, matches


class Page(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.steps: list[list[str]] = []
        (self.folder / "examples").symlink_to(ROOT / "examples")
        for tags, text in BLOCK.findall((ROOT / "docs" / "cluster.md").read_text(encoding="utf-8")):
            if tags == "text mpi":
                self.steps += [step.split("\n", 1) for step in f"\n{text}".split("\n$ ")[1:]]

    def shell(self, line: str) -> str:
        settings = ENVIRONMENT | {"PATH": f"{BINARIES}:{os.environ['PATH']}"}
        shell = ["bash", "-c", f"exec 2>&1 </dev/null; {line}"]
        return subprocess.run(shell, cwd=self.folder, env=settings, capture_output=True, text=True, timeout=120).stdout

    def test_every_command_prints_what_the_page_says(self) -> None:
        self.assertTrue(self.steps)
        for line, wanted in self.steps:
            output = self.shell(line)
            self.assertTrue(matches(wanted, output), f"{line}\n{output}")

    def test_the_slurm_script_notices_a_full_disk(self) -> None:
        job = "SLURM_JOB_NAME=full bash examples/slurm.sh examples/queens.lp 0 -q"
        result = self.folder / "full.result"
        result.symlink_to("/dev/full")
        self.assertRegex(self.shell(f"{job}; echo $?"), r"full.result has no summary.*\n74\n$")
        result.unlink()
        for flag in ("--outf=0", "--outf=2"):
            self.assertEqual(self.shell(f"{job} {flag}"), "done: see full.result\n")
