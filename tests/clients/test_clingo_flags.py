"""Every flag of `clingo --help=3` is honoured, refused with its cause, or ignored and shown to be tuning."""

import re
import shlex
import subprocess
import sys
import tempfile
import unittest

from links import MYRMEX

CLINGO = [sys.executable, "-m", "clingo"]
# It has a loop, a head cycle, an aggregate and costs, on which a flag's effect would show.
PROGRAM = "{ a; b }. c :- d. d :- c. c :- a, b. e; f :- a. e :- f, b. f :- e, b. g :- 2 { a; b; e }. :~ g. [1]"
# A value that clingo takes, for each flag that needs one.
VALUES = """
    block-restarts=50 compute=1 configuration=trendy const=n=1 contraction=9 counter-restarts=3 del-cfl=F,9 del-glue=2
    del-grow=1.1 del-init=3.0 del-max=99 del-on-restart=9 deletion=sort distribute=all dom-mod=no enum-mode=record eq=0
    forget-on-step=signs global-restarts=2 hcc-out=file heuristic=Domain init-watches=rnd integrate=all lemma-in=file
    lemma-out=file lemma-out-dom=input lemma-out-lbd=2 lemma-out-max=2 loops=no mode=clingo models=2 opt-heuristic=sign
    opt-mode=optN opt-stop=1 opt-strategy=usc opt-usc-shrink=min out-atomf=%0. out-ifs=, outf=1 output=reify
    output-debug=text parallel-mode=2,split preserve-facts=all rand-freq=0.5 rand-prob=2 reset-restarts=repeat
    restarts=L,9 score-other=all score-res=set seed=-1 share=all show-preds=a/0 shuffle=1,1 sign-def=rnd
    sign-def-disj=pos solve-limit=99,99 strengthen=local tester=--sat-prepro time-limit=60 trans-ext=all update-lbd=less
    update-mode=conflict vsids-progress=80 warn=none
"""
VALUE = dict(pair.split("=", 1) for pair in VALUES.split())


def run(command: list[str], text: str = PROGRAM) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(command, input=text, capture_output=True, text=True, cwd=folder, timeout=60)


def listed_flags() -> list[tuple[str, bool]]:
    """The names, and whether each may follow `--no-`."""
    found = re.findall(r"^  --(\[no-\])?([a-z-]+)(\S*\|no\b)?", run([*CLINGO, "--help=3"]).stdout, re.MULTILINE)
    return [(name, bool(before or after)) for before, name, after in found]


def written(name: str, spelling: str) -> str:
    return f"--{spelling}={VALUE[name]}" if name in VALUE else f"--{spelling}"


def treatment(flag: str) -> str:
    """`honoured`, `ignored`, or the refusal."""
    ended = run([str(MYRMEX), flag])
    if ended.returncode == 65:
        return ended.stderr
    assert ended.returncode in (0, 10, 30), (flag, ended)
    return "ignored" if "ignores --" in ended.stderr else "honoured"


def clingo_models(*flags: str) -> list[list[str]]:
    lines = run([*CLINGO, "-V0", "0", "--opt-mode=enum,9", *flags]).stdout.splitlines()
    return sorted(sorted(line.split()) for line in lines)


def without_details(report: str) -> list[list[str]]:
    """Times and the order of terms are a solver's own."""
    report = re.sub(r"\S+ version .*|\d+\.\d+s", "", report)
    return [sorted(re.split(r"[ ,\t]", line)) for line in report.splitlines()]


class ClingoFlags(unittest.TestCase):
    def test_every_flag_in_full_and_by_its_shortest_prefix(self) -> None:
        flags, models = listed_flags(), clingo_models()
        self.assertGreater(len(flags), 100)
        names = [name for name, _ in flags] + ["dlp-old-map", "file", "keep-facts", "number", "opt-sat"]
        for name, is_negatable in flags:
            with self.subTest(name):
                found = treatment(written(name, name))
                if found == "ignored":
                    self.assertEqual(clingo_models(written(name, name)), models)
                elif found != "honoured":
                    self.assertRegex(found, rf"^error: myrmex does not have clingo's flag `--{name}`: \S+ \S+")
                prefixes = (name[:length] for length in range(1, len(name)))
                shortest = next((it for it in prefixes if sum(other.startswith(it) for other in names) == 1), name)
                self.assertEqual(treatment(written(name, shortest)), found)
                if is_negatable:
                    self.assertIn(treatment(f"--no-{name}"), ("honoured", "ignored"))

    def test_the_comparison_sees_a_flag_that_is_no_tuning(self) -> None:
        for flag in ("--supp-models", "--no-ufs-check", "--rewrite-minimize"):
            self.assertNotEqual(clingo_models(flag), clingo_models())

    def test_reports_are_clingos(self) -> None:
        # Each has one model at most, which clingo too knows to be the last.
        programs = ['p(1). -q. _aux. #show _t. #show "_s".', "a. :- a.", "a. :~ a. [2@1] :~ a. [3]"]
        formats = [
            "--outf=1",
            "--outf=1 -V0",
            "--outf=1 -q",
            "--outf=1 --quiet=2,0",
            "--outf=1 --out-atomf=<%0> --out-ifs=,",
            "--out-atomf=%%%s.",
            "--out-hide-aux",
            "--out-hide-aux --out-atomf=[%0] '--out-ifs=\\t'",
            "-V0 --quiet=0,0,0",
        ]
        for program in programs:
            for flags in map(shlex.split, formats):
                with self.subTest(program, flags=flags):
                    ours, theirs = (run([*it, "0", *flags], program).stdout for it in ([str(MYRMEX)], CLINGO))
                    self.assertEqual(without_details(ours), without_details(theirs))
