"""Runs the blocks of docs/libclingo.md that have the tag `libclingo`, as tests/docs.rs runs a `console` block."""

import os
import sys
import sysconfig

from engines import BINARIES, ROOT, EngineTest
from snippets import BLOCK, matches


class Page(EngineTest):
    def test_every_command_prints_what_the_page_says(self) -> None:
        self.output(self.command("make", "-sC", ROOT, "install", f"PREBUILT={BINARIES}", f"PREFIX={self.folder}/local"))
        (self.folder / "examples").symlink_to(ROOT / "examples")
        (self.folder / "jna.jar").symlink_to(f"{sys.prefix}/jna.jar")
        settings = {
            "PATH": f"{sys.prefix}/bin:{os.environ['PATH']}",
            "OURS": f"{self.folder}/local/lib/myrmex",
            "HEADERS": f"{sysconfig.get_path('platlib')}/clingo",
        }
        blocks = BLOCK.findall((ROOT / "docs/libclingo.md").read_text(encoding="utf-8"))
        steps = [step for tags, text in blocks if tags == "text libclingo" for step in f"\n{text}".split("\n$ ")[1:]]
        self.assertGreater(len(steps), 5)
        for line, _, wanted in (step.partition("\n") for step in steps):
            output = self.output(self.command("bash", "-c", f"exec 2>&1; {line}", **settings))
            self.assertTrue(matches(wanted, output), f"{line}\n{output}")
