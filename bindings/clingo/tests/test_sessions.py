"""Seeded sessions of clingo's Python API, on both engines. sessions/run.py takes other seeds and counts."""

from engines import BINARIES, HERE, EngineTest


class Sessions(EngineTest):
    def test_they_agree_and_call_every_function(self) -> None:
        report = self.output(self.theirs(HERE / "sessions/run.py", "--library", BINARIES / "libclingo.so"))
        self.assertEqual(report, "300 of 300 sessions agree.\nThey call 254 of 254 functions.\n")
