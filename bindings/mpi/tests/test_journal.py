"""Jobs that are killed, and journals that are torn, damaged, old or another's."""

import errno
import json
import os
import shutil
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from jobs import ALONE, ENCODINGS, ENVIRONMENT, HARD, HERE, QUEENS, ROOT, Run, entries, interrupt, run

# cdcl takes long enough over these for a kill to come in mid-run.
SLOW = [QUEENS, "-cn=12", "--engine=cdcl", "0"]
SLOW_COUNT = 14_200
TOUR = str(ROOT / "examples" / "tour.lp")


def digest_of(text: str) -> int:
    """FNV-1a with 128 bits, as src/entry.rs has it."""
    digest = 0x6C62272E07BB014262B821756295C58D
    for byte in text.encode():
        digest = (digest ^ byte) * (2**88 + 0x13B) % 2**128
    return digest


def line_of(entry: str) -> str:
    return f"{digest_of(entry) % 2**32:08x} {entry}\n"


class Journal(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.path = self.folder / "journal"
        self.flag = f"--journal={self.path}"

    def interrupt(self, ranks: int, flags: list[str], victim: int, how: signal.Signals) -> Run:
        """Signals a rank once three more cubes are done."""
        wanted = len(entries(self.path, "done")) + 3
        return interrupt(
            ranks, *flags, self.flag, once=lambda: len(entries(self.path, "done")) >= wanted, victim=victim, how=how
        )

    def counted(self) -> int:
        return sum(entry[2] for entry in entries(self.path, "done"))

    def test_a_count_survives_the_kill_of_any_rank(self) -> None:
        killed = self.interrupt(2, [*SLOW, "-q"], 1, signal.SIGKILL)
        self.assertEqual((killed.status, killed.errors.count("error")), (128 + signal.SIGKILL, 1), killed.errors)
        self.assertIn("rank 1 is lost", killed.errors)
        first = self.counted()
        self.interrupt(4, [*SLOW, "-q"], 0, signal.SIGKILL)
        self.assertTrue(0 < first < self.counted() < SLOW_COUNT)
        done = len(entries(self.path, "done"))
        resumed = run(3, *SLOW, "-q", "--stats", self.flag)
        self.assertEqual((resumed.status, resumed.count, self.counted()), (30, SLOW_COUNT, SLOW_COUNT))
        self.assertEqual(resumed.report["Stats"]["mpi.cubes"], len(entries(self.path, "done")) - done)

    def test_a_resumed_listing_has_every_model_once(self) -> None:
        stopped = self.interrupt(2, SLOW, 1, signal.SIGTERM)
        self.assertEqual((stopped.status, stopped.report["INTERRUPTED"]), (11, 1))
        resumed = run(2, *SLOW, self.flag)
        self.assertEqual((resumed.status, resumed.count), (30, SLOW_COUNT))
        self.assertEqual(resumed.models, run(ALONE, QUEENS, "-cn=12", "0").models)

    def test_a_journal_keeps_the_values_of_integers(self) -> None:
        flags, text = ["0", self.flag], "{ a }. &dom { 1..3 } = x."
        first = run(2, *flags, text=text)
        self.assertEqual((len(first.models), run(2, *flags, text=text).models), (6, first.models))
        self.assertEqual(run(2, *flags, "--set=integer_models=stable", text=text).status, 65)

    def test_a_job_resumes_wherever_its_journal_is_torn(self) -> None:
        for flags in ([QUEENS, "0"], [TOUR, "--opt-mode=optN", "--quiet=1"]):
            self.path.unlink(missing_ok=True)
            alone = run(ALONE, *flags)
            run(2, *flags, self.flag)
            whole = self.path.read_bytes()
            for length in (9, 60, len(whole) // 3, len(whole) * 2 // 3, len(whole) - 1, len(whole)):
                self.path.write_bytes(whole[:length])
                resumed = run(2, *flags, self.flag)
                self.assertEqual((resumed.verdict, resumed.models), (alone.verdict, alone.models), length)

    def test_a_job_resumes_before_a_hole(self) -> None:
        alone = run(ALONE, QUEENS, "0")
        run(2, QUEENS, "0", self.flag)
        whole = self.path.read_bytes()
        holes = [whole[:at] + bytes(512) + whole[at + 512 :] for at in (len(whole) // 3, len(whole) - 2000)]
        for contents in (*holes, whole + bytes(4096), bytes(150)):
            self.path.write_bytes(contents)
            resumed = run(2, QUEENS, "0", self.flag)
            self.assertEqual((resumed.verdict, resumed.models), (alone.verdict, alone.models))
            self.assertNotIn(0, self.path.read_bytes())

    def test_a_job_resumes_on_the_program_of_an_earlier_grounder(self) -> None:
        """That grounder has numbered the atoms the other way round, and has finished the cube in which `b` holds."""
        aspif, text = "asp 1 0 0\n1 1 2 1 2 0 0\n4 1 b 1 1\n4 1 a 1 2\n0\n", "{ a; b }."
        run(1, "0", self.flag, text=text)
        (job,), (inputs,) = entries(self.path, "job"), entries(self.path, "inputs")
        self.assertIn("4 1 a 1 1", entries(self.path, "program")[0][2])
        earlier = [
            ["job", f"{digest_of(aspif):032x}", job[2]],
            ["start"],
            ["program", 0, aspif],
            ["inputs", inputs[1], len(aspif), 0, None],
            ["split", 0, [[[1], 0.5], [[-1], 0.5]]],
            ["model", 1, [["b"], [], []]],
            ["model", 1, [["a", "b"], [], []]],
            ["done", 1, 2, 0.1],
        ]
        lines = (line_of(json.dumps(entry, separators=(",", ":"))) for entry in earlier)
        self.path.write_text("myrmex journal 1\n" + "".join(lines))
        resumed = run(2, "--models=0", "--seed=3", "--time-limit=100", self.flag, text=text)
        self.assertEqual((resumed.status, resumed.models), (30, run(ALONE, "0", text=text).models))

    def test_the_stored_program_serves_only_the_same_inputs(self) -> None:
        main, included = self.folder / "main.lp", self.folder / "included.lp"
        main.write_text('#include "included.lp". #const n = 2.')
        included.write_text("{ p(1..n) }.")
        flags = [str(main), "0", "-q", self.flag]
        self.assertEqual(run(1, *flags).count, 4)
        self.assertIn("another program", run(1, *flags, "-cn=3").errors)
        included.write_text("{ p(0..n) }.")
        self.assertIn("another program", run(1, *flags).errors)
        included.write_text("{ p(1..n) }. % The same ground program.")
        self.assertEqual([run(1, *flags).count for _ in range(2)], [4, 4])
        self.assertEqual([len(entries(self.path, kind)) for kind in ("program", "inputs")], [1, 2])

    def test_a_stored_program_may_have_many_pieces(self) -> None:
        """Only grounding warns."""
        text = f'{{ p("{"é" * 600_000}"); q }}. :- undefined.'
        first, resumed = (run(1, "0", "-q", self.flag, text=text) for _ in range(2))
        self.assertEqual((first.count, resumed.count, len(entries(self.path, "program"))), (4, 4, 2))
        self.assertEqual(["undefined" in each.errors for each in (first, resumed)], [True, False])

    def test_an_optimisation_goes_on_from_its_best_model(self) -> None:
        flags = [TOUR, self.flag]
        run(1, *flags, "1")
        best = entries(self.path, "best")[-1][1][1]
        resumed = run(2, *flags)
        self.assertEqual((resumed.witnesses[0]["Costs"], resumed.verdict), (best, run(ALONE, TOUR).verdict))

    def test_cubes_decide_after_the_race_of_an_earlier_run(self) -> None:
        pigeons = "1 { in(P,1..7) } 1 :- P = 1..n. :- in(P,H), in(Q,H), P < Q."
        for size, status in ((8, 20), (7, 10)):
            self.path.unlink(missing_ok=True)
            run(1, f"-cn={size}", self.flag, text=pigeons)
            heading = self.path.read_text().splitlines(keepends=True)[:3]
            self.path.write_text("".join(heading) + line_of('["split",0,[[[1],0.5],[[-1],0.5]]]'))
            resumed = run(1, f"-cn={size}", "--stats", self.flag, text=pigeons)
            self.assertEqual(resumed.status, status)
            self.assertGreater(resumed.report["Stats"]["mpi.splits"], 0)

    def test_a_long_race_turns_to_cubes(self) -> None:
        for text in (HARD, f"{HARD} #minimize {{ X : in(X,1) }}."):
            self.path.unlink(missing_ok=True)
            stopped = interrupt(2, "-cn=45", "--stats", self.flag, once=lambda: entries(self.path, "split"), text=text)
            self.assertEqual((stopped.status, stopped.report["INTERRUPTED"]), (1, 1))
            self.assertGreater(stopped.report["Stats"]["mpi.splits"], 0)

    def test_cubes_improve_on_a_poor_model_up_to_the_optimum(self) -> None:
        """The journal is that of a race that has turned to cubes. The shortest ruler with 8 marks has length 34."""
        flags = [str(ENCODINGS / "ruler.lp"), "-cn=8", "-cmost=50", self.flag]
        self.assertGreater(run(1, *flags, "1").report["Models"]["Costs"], [34])
        begun = self.path.read_text() + line_of('["split",0,[[[1],0.5],[[-1],0.5]]]')
        for ranks in (2, 3):
            self.path.write_text(begun)
            resumed = run(ranks, *flags, "--stats")
            self.assertEqual((resumed.status, resumed.report["Models"]["Costs"]), (30, [34]))
            self.assertGreater(resumed.report["Stats"]["mpi.splits"], 0)

    def test_a_signal_ends_the_job_while_the_ranks_read_a_large_program(self) -> None:
        text = "p(1..700). { q(X,Y) } :- p(X), p(Y). r(X,Y) :- q(X,Y), not q(Y,X). :- r(X,Y), r(Y,X+1)."
        stopped = interrupt(2, "0", "-q", self.flag, once=lambda: entries(self.path, "start"), text=text)
        self.assertEqual((stopped.status, stopped.errors), (1, "note: interrupted by a signal\n"))

    def test_a_stochastic_engine_leaves_the_optimal_models_to_another(self) -> None:
        flags, text = [QUEENS, "-", "--opt-mode=optN", "-q", self.flag], "#minimize { 1 : queen(1,1) }."
        run(2, *flags, "2", text=text)
        begun = self.path.read_bytes()
        self.assertTrue(entries(self.path, "optimum"))
        refused = run(2, *flags, "0", "--engine=mfc", "--set=iterations=50", text=text)
        self.assertEqual((refused.status, self.path.read_bytes()), (65, begun))
        self.assertIn("cannot record a stochastic engine's search for several models", refused.errors)
        resumed = run(2, *flags, "0", text=text)
        self.assertEqual((resumed.status, resumed.report["Models"]["Optimal"]), (30, 88))

    def test_a_repair_that_is_not_needed_is_recorded(self) -> None:
        first, resumed = (run(2, QUEENS, "--repair", self.flag) for _ in range(2))
        self.assertEqual((resumed.verdict, resumed.report["Repair"]), (first.verdict, "not needed"))
        self.assertEqual(resumed.witnesses[0]["Value"], first.witnesses[-1]["Value"])

    def test_printing_the_ground_program_takes_no_journal(self) -> None:
        for flag in ("--mode=gringo", "--text", "--output=intermediate"):
            refused = run(2, QUEENS, flag, self.flag)
            self.assertEqual((refused.status, refused.output, self.path.exists()), (65, "", False))
            self.assertIn("cannot be used with '--journal", refused.errors)
        self.assertEqual(run(2, QUEENS, "--mode=clingo", self.flag).status, 10)

    def test_the_folder_of_a_new_journal_is_synced_where_it_can_be(self) -> None:
        shim = self.folder / "folder_sync.so"
        subprocess.run([os.environ.get("CC", "cc"), "-shared", "-fPIC", "-o", shim, HERE / "folder_sync.c"], check=True)
        for failure, status in ((0, 10), (errno.EINVAL, 10), (errno.EIO, 74)):
            self.path.unlink(missing_ok=True)
            with mock.patch.dict(ENVIRONMENT, LD_PRELOAD=str(shim), FOLDER_SYNC_ERRNO=str(failure)):
                ended = run(1, QUEENS, self.flag)
            self.assertEqual(ended.status, status, ended.errors)
            self.assertIn(f"synced folder {self.folder.stat().st_ino}\n", ended.errors)

    def test_other_files_are_refused_and_kept(self) -> None:
        run(1, QUEENS, "0", "-q", self.flag)
        whole = self.path.read_bytes()
        lines = whole.splitlines(keepends=True)
        cases = [
            (whole, ["-cn=7"], "another program"),
            (whole, ["--project"], "another question"),
            (whole.replace(b"journal 1", b"journal 2"), [], "has version 2"),
            (whole.replace(lines[5], lines[5].replace(b",", b",1", 1)), [], "damaged in line 6"),
            (whole + lines[-1], [], f"damaged in line {len(lines) + 1}"),
            (b"a :- b.\n", [], "some other file"),
        ]
        for contents, flags, words in cases:
            self.path.write_bytes(contents)
            refused = run(2, QUEENS, "0", "-q", *flags, self.flag)
            self.assertEqual((refused.status, self.path.read_bytes()), (65, contents))
            self.assertIn(words, refused.errors)

    def test_a_journal_without_the_program_outlives_the_rewriting_of_large_rules(self) -> None:
        text = "{ p(1..60) } 1. t(T) :- T = #sum { X : p(X) }. :- t(T), T < 15."
        self.assertEqual(run(1, "0", "-q", "--set=rewriting=none", self.flag, text=text).count, 46)
        lines = self.path.read_text().splitlines(keepends=True)
        self.path.write_text("".join(line for line in lines if not line[9:].startswith(('["program"', '["inputs"'))))
        resumed = run(1, "0", "-q", self.flag, text=text)
        self.assertEqual((resumed.status, resumed.count), (30, 46))

    def test_a_journal_of_version_1_is_still_read(self) -> None:
        """The sample stops in its second run, among the optimal models. Never make it anew."""
        flags = [str(HERE / "sample.aspif"), "--opt-mode=optN", "--quiet=1"]
        shutil.copy(HERE / "sample-1.journal", self.path)
        done = len(entries(self.path, "done"))
        resumed, alone = run(2, *flags, "--stats", self.flag), run(ALONE, *flags)
        self.assertEqual((resumed.verdict, resumed.models), (alone.verdict, alone.models))
        self.assertEqual(resumed.witnesses[0]["Value"], entries(HERE / "sample-1.journal", "model")[0][2][0])
        self.assertTrue(entries(self.path, "program"))
        self.assertTrue(0 < resumed.report["Stats"]["mpi.cubes"] == len(entries(self.path, "done")) - done)
