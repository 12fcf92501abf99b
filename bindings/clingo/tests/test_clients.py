"""Applications from PyPI: clorm passes its own tests, and the others give the answers that they give on clingo."""

import re
import shutil
import sys
from pathlib import Path

from engines import HERE, Ended, EngineTest

JOBS = """
time(a,1,3; a,2,4; b,1,1; b,2,6; c,1,5; c,2,5). job(J) :- time(J,_,_).
1 { before(J,K); before(K,J) } 1 :- job(J), job(K), J < K.
follows((J,1),(J,2),D) :- time(J,1,D). follows((J,M),(K,M),D) :- before(J,K), time(J,M,D).
#show before/2.
"""
DIFFERENCES = f"""{JOBS}
&diff {{ S - T }} <= -D :- follows(S,T,D). &diff {{ 0 - (J,M) }} <= 0 :- time(J,M,_).
&diff {{ (J,M) - bound }} <= -D :- time(J,M,D). &diff {{ bound - 0 }} <= 19.
"""
INTEGERS = """
&dom { 1..4 } = q(I) :- I = 1..4. &distinct { q(I) : I = 1..4 }. &distinct { q(I)+I : I = 1..4 }.
{ a }. &sum { q(1); q(2) } <= 4 :- a. low :- &sum { q(4) } < 3.
"""
LINEAR = "{ a; b; c }. &sum { 2*x; y } >= 3. &sum { x } <= 1 :- a. &sum { y } <= 0 :- b. &sum { x; -y } = 5 :- c."
TEMPORAL = """
#program initial. off.
#program dynamic. { switch; wait } = 1. on :- 'off, switch. on :- 'on, wait. off :- not on.
#program always. twice :- not not &tel { switch & < <? switch }.
#program final. :- not on. :- not twice.
"""
PREFERENCES = """
2 { a(1..4) }. b :- a(1), a(2).
#preference(few,subset) { a(X) : X = 1..4 }. #preference(cheap,less(weight)) { X :: a(X) : X = 1..4; 9 :: b }.
#preference(both,pareto) { **few; **cheap }. #optimize(both).
"""


def answers(ended: Ended) -> tuple[list[list[list[str]]], list[str]]:
    """The lines below each `Answer`, with their words sorted, and the result."""
    body, *result = re.split(r"(?m)^(\w*SATISFIABLE|OPTIMUM FOUND|UNKNOWN)\n\nModels", ended.stdout)
    blocks = re.split(r"(?m)^Answer: .*\n", body)[1:]
    lines = (
        [sorted(line.split()) for line in block.splitlines() if line[:7] not in ("OPTIMUM", "Solving")]
        for block in blocks
    )
    return sorted(filter(None, lines)), [*result[:1], str(ended.returncode)]


class Clients(EngineTest):
    def assert_same_answers(self, least: int, program: str, *arguments: str | Path) -> None:
        ours, theirs = self.both(*arguments, self.write("program.lp", program))
        self.assertGreaterEqual(len(answers(theirs)[0]), least, theirs.stdout + theirs.stderr)
        self.assertEqual(answers(ours), answers(theirs), ours.stderr)

    def test_clorm_passes_its_own_tests(self) -> None:
        shutil.unpack_archive(next(Path(sys.prefix).glob("clorm-*.tar.gz")), self.folder)
        self.folder = next(self.folder.glob("clorm-*"))
        shutil.copy(HERE / "clorm_support.py", self.folder / "tests/support.py")
        modules = [f"tests.{file.stem}" for file in sorted(self.folder.glob("tests/test_*.py"))]
        ended = self.ours("-m", "unittest", *modules, CLORM_NOCLINGO="True")
        self.assertEqual(ended.returncode, 0, ended.stderr)
        self.assertRegex(ended.stderr, r"Ran 334 tests")

    def test_clingo_dl(self) -> None:
        self.assert_same_answers(3, DIFFERENCES, "-m", "clingodl", "0")

    def test_clingcon(self) -> None:
        self.assert_same_answers(7, INTEGERS, "-m", "clingcon", "0")
        self.assert_same_answers(
            1, INTEGERS + "&minimize { 9*q(1); 3*q(2); q(3); 99 }. :- a.", "-m", "clingcon", "0", "-q1"
        )

    def test_clingo_lpx(self) -> None:
        """Which solution of the inequalities comes with a model depends on the search."""
        runs = self.both("-m", "clingolpx", "0", self.write("program.lp", LINEAR))
        ours, theirs = ([answer[0] for answer in answers(ended)[0]] for ended in runs)
        self.assertEqual((len(ours), ours), (5, theirs), runs[0].stderr)

    def test_telingo(self) -> None:
        self.assert_same_answers(4, TEMPORAL, "-m", "telingo", "0", "--imin=5")

    def test_asprin(self) -> None:
        self.assert_same_answers(1, PREFERENCES, Path(sys.executable).with_name("asprin"), "0", "--quiet=1")
        self.assert_same_answers(
            6, PREFERENCES.replace("(both).", "(few)."), Path(sys.executable).with_name("asprin"), "0", "--quiet=1"
        )

    def test_clingox(self) -> None:
        self.assertEqual(*map(self.output, self.both(HERE / "use_clingox.py")))
