"""The Python package: how it starts programs, what it refuses, and what it says of the engine."""

from importlib import metadata

from engines import BINARIES, EngineTest

TELL = "import clingo, myrmex; print(myrmex.engine())"
SURROUNDINGS = """
import os, sys
print(__name__, sys.argv[1:], os.path.basename(sys.argv[0]), os.path.abspath(sys.path[0]))
sys.exit(7)
"""
CHILD = """
import multiprocessing, clingo, myrmex
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply(myrmex.engine))
"""
SCRIPTED = """
#script (python)
import clingo
def double(number): return clingo.Number(2 * number.number)
def main(control):
    control.ground([("step", [clingo.Number(4)])])
    control.solve()
#end.
#program step(t). p(@double(t)).
"""
WITH_SCRIPTS = "import sys, clingo.script; clingo.script.enable_python(); sys.exit(clingo.clingo_main(object()))"


class Package(EngineTest):
    def test_it_tells_the_engine(self) -> None:
        self.assertEqual([self.output(ended) for ended in self.both("-c", TELL)], ["myrmex\n", "clingo\n"])
        before = "import myrmex; print(myrmex.engine()); myrmex.activate(); print(myrmex.engine()); "
        ended = self.theirs("-c", f"{before}{TELL}; myrmex.activate()")
        self.assertEqual(self.output(ended).split(), ["clingo", "myrmex", "myrmex"])
        preloaded = self.theirs("-c", f"{TELL}; myrmex.activate()", LD_PRELOAD=str(BINARIES / "libclingo.so"))
        self.assertEqual(self.output(preloaded), "myrmex\n")

    def test_a_program_starts_as_under_python(self) -> None:
        script = self.write("tools/tool.py", SURROUNDINGS)
        for start in ([script], ["-m", "tools.tool"], ["-c", SURROUNDINGS]):
            ours, theirs = self.both(*start, "-m", "a b")
            self.assertEqual((ours.returncode, ours.stdout), (7, theirs.stdout), ours.stderr)

    def test_child_processes_inherit_the_engine(self) -> None:
        script = self.write("parent.py", CHILD)
        self.assertEqual([self.output(ended) for ended in self.both(script)], ["myrmex\n", "clingo\n"])

    def test_scripts_run(self) -> None:
        ended = self.ours("-c", WITH_SCRIPTS, "-V0", given=SCRIPTED)
        self.assertEqual(ended.stdout, "p(8)\nSATISFIABLE\n", ended.stderr)

    def test_it_refuses_after_clingo_was_imported(self) -> None:
        ended = self.theirs("-c", "import clingo, myrmex; myrmex.activate()")
        self.assertIn("myrmex.ActivationError: clingo was imported first", ended.stderr)

    def test_it_refuses_another_version_of_clingo(self) -> None:
        self.write("old/clingo-5.7.1.dist-info/METADATA", "Name: clingo\nVersion: 5.7.1\n")
        ended = self.ours("-c", "print('ran')", PYTHONPATH="old")
        self.assertEqual((ended.returncode, ended.stdout), (2, ""))
        self.assertIn("has version 5.7.1, but myrmex needs clingo 5.8", ended.stderr)

    def test_it_refuses_a_wrong_command_line(self) -> None:
        for arguments, cause in (([], "needs a script"), (["-m"], "needs a value"), (["none.py"], "no file none.py")):
            ended = self.ours(*arguments)
            self.assertEqual(ended.returncode, 2)
            self.assertIn(cause, ended.stderr)

    def test_the_wheel_is_for_manylinux(self) -> None:
        self.assertRegex(metadata.distribution("myrmex").read_text("WHEEL") or "", r"Tag: py3-none-manylinux_2_\d+_")
