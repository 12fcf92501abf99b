"""Trees, scripts, the configuration, the statistics and applications, against clingo's own engine."""

import json
import re
import signal
import subprocess
import sys

from engines import HERE, ROOT, Ended, EngineTest
from probes import PROBES

PLAIN = ("-c", "import sys, clingo; sys.exit(clingo.clingo_main(object()))")
SAMPLE = (str(HERE / "application.py"),)
FILES = {
    "one.lp": "{a}. :- not a. #show.",
    "cost.lp": "{a}. :- not a. :~ a. [3] #show.",
    "none.lp": "a. :- a.",
    "twice.lp": "{b}. :- b. #program more. {c}. :- not c. :- c.",
    "bad.lp": "a :- b c.",
    "warn.lp": "a :- b. a :- c. a :- d.",
    "many.lp": "{a(1..6)}.",
    "steps.lp": "#include <incmode>. #program step(t). s(t). #program check(t). :- query(t), t < 2. #show.",
    "hard.lp": "1 { in(P,1..20) } 1 :- P = 1..21. "
    ":- in(P,H), in(Q,H), P < Q, in(H,(P+Q)/3). :- in(P,H), in(Q,H), P < Q, not in(H,(P+Q)/3).",
}
SAMPLE_RUNS = """one.lp 0 --value 3 --many=1 --ma 2|one.lp 0 -x4 --no-flag -V0|cost.lp|cost.lp -q1
cost.lp -q|cost.lp --outf=1|cost.lp --outf=3|none.lp|twice.lp 0|bad.lp|missing.lp|warn.lp 0|warn.lp 0 -Wnone
raise|return|--value=bad|--value=1 --value=2|--flag=no|--nope|--outf=x|--invalid"""
PLAIN_RUNS = (
    "one.lp 0|many.lp 0 -q|many.lp 5 -q|steps.lp 0|steps.lp 0 -c imax=2|bad.lp|missing.lp|none.lp one.lp|cost.lp -V0"
)
HUGE_TREE = """
import copy
from clingo import ast
trees = []
ast.parse_string("p(" + "X+" * 100_000 + "1).", trees.append)
rule = trees[1]
print(copy.deepcopy(rule) == rule, rule < rule, hash(rule) == hash(rule), len(str(rule)))
try:
    rule.body.append(rule)
except RuntimeError as error:
    print(error)
"""
CONFLICTS = """
import clingo
control = clingo.Control()
control.add("#external on. 1 { in(P,1..5) } 1 :- P = 1..6, on. :- in(P,H), in(Q,H), P < Q.")
control.ground([("base", [])])
control.assign_external(clingo.Function("on"), True)
for forgets in (False, False, True):
    if forgets:
        control.remove_minimize()
    control.solve()
    print(int(control.statistics["solving"]["solvers"]["conflicts"]))
"""
REFUSALS = """
import clingo, sys
control = clingo.Control()
for refuse in (lambda: clingo.Control([sys.argv[1]]), lambda: setattr(control.configuration, *sys.argv[2:])):
    try:
        refuse()
    except RuntimeError as error:
        print(error)
"""


def seen(ended: Ended) -> tuple[int, str, list[str]]:
    """Without the times, and with only the application's own lines of standard error."""
    report = re.sub(r"\d+\.\d+s", "TIME", ended.stdout)
    return ended.returncode, report, [line for line in ended.stderr.splitlines() if line.startswith("***")]


class Api(EngineTest):
    def setUp(self) -> None:
        super().setUp()
        for name, text in FILES.items():
            self.write(name, text)

    def test_each_probe_sees_the_same(self) -> None:
        for probe in PROBES:
            with self.subTest(probe.__name__):
                ours, theirs = map(self.output, self.both(HERE / "probes.py", probe.__name__))
                self.assertTrue(theirs)
                self.assertEqual(ours.splitlines(), theirs.splitlines())

    def test_a_deep_tree_needs_no_stack_and_a_cyclic_one_is_refused(self) -> None:
        self.assertEqual(
            self.output(self.ours("-c", HUGE_TREE)), "True False True 400005\nan ast cannot contain itself\n"
        )

    def test_conflicts_are_those_of_one_call(self) -> None:
        first, with_lemmas, with_new_engine = map(int, self.output(self.ours("-c", CONFLICTS)).split())
        self.assertLess(10 * with_lemmas, first)
        self.assertGreater(2 * with_new_engine, first)

    def test_what_would_change_the_answers_is_refused(self) -> None:
        for flag, key, value in (
            ("--supp-models", "asp.supp_models", "1"),
            ("--conf=one.lp", "configuration", "one.lp"),
        ):
            lines = self.output(self.ours("-c", REFUSALS, flag, key, value)).splitlines()
            self.assertEqual([line.startswith("myrmex does not have clingo's option") for line in lines], [True, True])

    def test_applications_print_and_end_the_same(self) -> None:
        for start, runs in ((SAMPLE, SAMPLE_RUNS), (PLAIN, PLAIN_RUNS)):
            for arguments in runs.replace("\n", "|").split("|"):
                with self.subTest(arguments):
                    self.assertEqual(*map(seen, self.both(*start, *arguments.split())))

    def test_json_has_the_same_answers(self) -> None:
        ours, theirs = (json.loads(ended.stdout) for ended in self.both(*PLAIN, "--outf=2", given=FILES["cost.lp"]))
        for key in ("Solver", "Input", "Result", "Models", "Calls"):
            self.assertEqual(ours[key], theirs[key])

    def test_a_printed_ground_program_has_the_same_models(self) -> None:
        for flag in ("--text", "--output=intermediate", "--mode=gringo", "--pre"):
            with self.subTest(flag):
                ground = self.output(self.ours(*PLAIN, ROOT / "examples/queens.lp", "-c", "n=6", flag))
                self.assertIn("Models       : 4\n", self.theirs(*PLAIN, "0", "-q", given=ground).stdout)

    def test_help_and_version_name_the_application(self) -> None:
        usual, more = (self.output(self.ours(*SAMPLE, flag)) for flag in ("--help", "--help=2"))
        self.assertIn("sample version 1.2\nusage: sample [number] [options] [files]\n", usual)
        self.assertIn("  --value,-x <v>          : A value, <v>\n", usual)
        self.assertEqual(("--rare" in usual, "--rare" in more), (False, True))
        self.assertRegex(
            self.output(self.ours(*SAMPLE, "-v")), r"(?s)^sample version 1.2\n.*libclingo version 5.8.3.*myrmex"
        )

    def test_the_time_limit_ends_a_run(self) -> None:
        for start, status in ((PLAIN, 1), (SAMPLE, 65)):
            ended = self.ours(*start, "hard.lp", "--time-limit=0.2")
            self.assertEqual(ended.returncode, status, ended.stderr)
            self.assertIn("UNKNOWN\n\nTIME LIMIT   : 1\n", ended.stdout)

    def test_a_signal_ends_a_run_with_its_summary(self) -> None:
        command = [sys.executable, "-m", "myrmex", *PLAIN, "hard.lp"]
        with subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as run:
            assert run.stdout
            self.assertIn("Solving...\n", iter(run.stdout.readline, ""))
            run.send_signal(signal.SIGTERM)
            self.assertIn("INTERRUPTED  : 1\n", run.stdout.read())
        self.assertEqual(run.returncode, 1)
