"""With 1, 2 and 4 ranks, the answers are those of one process."""

import os
import unittest
from random import Random

import ground_programs
import programs
from jobs import ALONE, ENCODINGS, HARD, QUEENS, ROOT, Run, run

RANKS = [1, 2, 4]
PAPERS = ROOT / "benches" / "papers"
LADDER = "edge((X,0),(X,1)) :- X = 1..9. edge((X,Y),(X+1,Y)) :- X = 1..8, Y = 0..1."
BOARD = "#const k = 3. edge((X,Y),(X+1,Y)) :- X = 1..3, Y = 1..4. edge((X,Y),(X,Y+1)) :- X = 1..4, Y = 1..3."
# Look-ahead takes the switches, and cannot see that nearly all work lies where all of them are on.
SWITCHES = """
    { on(1..5) }.
    { spare(S,1..200) } :- S = 1..5, not on(S).
    copy(S,R,C) :- on(S), queen(R,C).
    1 { in(P,1..4) } 1 :- P = 1..5, S = 1..5, not on(S).
    :- in(P,H), in(Q,H), P < Q."""
MOST_LISTED = 3000


class Answers(unittest.TestCase):
    def agree(self, ranks: int, *flags: str, text: str = "") -> tuple[Run, Run]:
        alone, spread = run(ALONE, *flags, text=text), run(ranks, *flags, text=text)
        self.assertEqual(spread.verdict, alone.verdict, f"{ranks} ranks, {flags}\n{text}")
        self.assertEqual(spread.errors, alone.errors)
        return alone, spread

    def test_the_papers_programs(self) -> None:
        cases = [
            (PAPERS / "queens.lp", 9, "", 352),
            (PAPERS / "pigeons.lp", 8, "", 40_320),
            (PAPERS / "ramsey.lp", 6, "", 27_454),
            (PAPERS / "reach.lp", 4, "", 1606),
            (ENCODINGS / "cycle.lp", 0, LADDER, 2),
            (ENCODINGS / "colouring.lp", 0, BOARD, 7812),
            (ENCODINGS / "progressions.lp", 14, "", None),
        ]
        for path, size, instance, count in cases:
            for ranks in RANKS:
                alone, spread = self.agree(ranks, str(path), "-", f"-cn={size}", "0", "-q", text=instance)
                self.assertEqual(spread.count, count or alone.count, path)

    def test_integer_constraints(self) -> None:
        guesses = '{ a(1..4) }. &dom { 0..3 } = "x y". &sum { I : a(I) } >= "x y".'
        waits = "{ a(1..4) }. &diff { x(I) - x(I+1) } <= -I :- a(I). &diff { 0 - x(1) } <= 0. :- not 3 { a(I) }."
        for ranks in RANKS:
            alone, spread = self.agree(ranks, "0", text=guesses)
            self.assertEqual((spread.count, spread.models), (58, alone.models))
            self.assertEqual(self.agree(ranks, str(ROOT / "examples" / "workshop.lp"))[1].verdict[3], [11])
            _, spread = self.agree(ranks, "--minimize-variable=x(2)", text=waits + ":- not a(1).")
            self.assertEqual(spread.witnesses[-1]["Assignment"]["x(2)"], 1)
            _, spread = self.agree(ranks, "--repair", text=guesses + ' &sum { "x y" } > 5. &maximize { "x y" }.')
            self.assertEqual(len(spread.witnesses[-1]["Dropped"]), 1)

    def test_random_programs(self) -> None:
        tasks = [["0", "--opt-mode=enum"], ["0", "--opt-mode=ignore", "--project", "-q"], [], ["--opt-mode=optN", "-q"]]
        seed, tried = int(os.environ.get("MYRMEX_SEED", "0")), 0
        while tried < int(os.environ.get("MYRMEX_PROGRAMS", "15")):
            seed += 1
            case = (ground_programs if seed % 2 else programs).generate(Random(seed))
            flags = [*case.flags, "-Wnone"]
            size = run(ALONE, *flags, "-q", "--opt-mode=ignore", str(MOST_LISTED), text=case.text)
            if size.status not in (20, 30) or (size.count < 4 and seed % 7):
                continue
            tried += 1
            for turn, task in enumerate([["--repair"]] if size.count == 0 and tried % 2 else tasks):
                with self.subTest(seed=seed, task=task):
                    self.compare_task(RANKS[(tried + turn) % 3], [*flags, *task], case.text)

    def compare_task(self, ranks: int, flags: list[str], text: str) -> None:
        alone, spread = run(ALONE, *flags, text=text), run(ranks, *flags, text=text)
        self.assertEqual(spread.report["Result"], alone.report["Result"])
        if "Optimum" in alone.report["Models"] or "0" in flags:
            self.assertEqual(spread.verdict, alone.verdict)
        if "0" in flags:
            self.assertEqual((spread.count, spread.models), (alone.count, alone.models))
        if "--opt-mode=optN" in flags:
            self.assertEqual(spread.report["Models"].get("Optimal"), alone.report["Models"].get("Optimal"))
        if "--repair" in flags and alone.witnesses:
            self.assertEqual(len(spread.witnesses[-1]["Dropped"]), len(alone.witnesses[-1]["Dropped"]))

    def test_models_that_read_the_same_are_all_listed(self) -> None:
        alone, spread = self.agree(4, "0", text='{ p(1..12) }. #show. #show "é\\"\\n" : p(1). #show q : p(2).')
        self.assertEqual(spread.models, alone.models)

    def test_a_model_may_be_longer_than_a_piece_of_a_message(self) -> None:
        """Each rank takes one of the two cubes, and a piece has 16 MiB."""
        text = f'{{ a }}. t(0,"{"x" * 1100}"). t(N+1,(T,T)) :- t(N,T), N < 14. #show a/0. #show T : t(14,T).'
        alone, spread = self.agree(2, "0", text=text)
        self.assertGreater(min(map(len, spread.models)), 2**24)
        self.assertTrue(spread.models == alone.models)

    def test_an_objective_that_grounds_to_nothing_leaves_all_models(self) -> None:
        for flags in (["0"], ["0", "-q"]):
            _, spread = self.agree(2, *flags, "-Wnone", text="{ p(1..7) }. #minimize { 1 : q }.")
            self.assertEqual(spread.count, 128)

    def test_the_options_of_the_grounding_reach_the_ranks(self) -> None:
        for option in ("contradiction=all_literals", "variant=paper"):
            alone, spread = self.agree(2, "0", f"--set={option}", text="{ a; b }. c :- a. -c :- b.")
            self.assertEqual(spread.models, alone.models)

    def test_the_models_of_a_recalled_cube_come_once(self) -> None:
        flags = [QUEENS, "-", "-cn=12", "0"]
        spread = run(4, *flags, "--engine=cdcl", "--stats", text=SWITCHES)
        self.assertEqual(spread.models, run(ALONE, *flags).models)
        self.assertGreater(spread.report["Stats"]["mpi.recalls"], 0)

    def test_a_projected_model_is_listed_once_whatever_stands_for_it(self) -> None:
        text = f"{SWITCHES} {{ free(1..9) }}. #show free/1. #project queen/2. #project on/1."
        spread = run(4, QUEENS, "-", "-cn=12", "0", "--project", "--engine=cdcl", "--stats", text=text)
        self.assertEqual((spread.count, spread.report["Stats"]["mpi.recalls"]), (14_200, 0))

    def test_an_optimisation_that_outlasts_the_race_finds_the_optimum(self) -> None:
        spread = run(2, str(ENCODINGS / "ruler.lp"), "-cn=9", "-cmost=50")
        self.assertEqual((spread.status, spread.report["Models"]["Costs"]), (30, [44]))

    def test_a_number_of_models_is_kept(self) -> None:
        for flags in (["7"], ["7", "-q"]):
            _, spread = self.agree(4, QUEENS, *flags)
            self.assertEqual((spread.count, len(spread.models)), (7, 0 if "-q" in flags else 7))
        _, beyond_64_bits = self.agree(2, "0", "-q", text="{ p(1..70) }.")
        self.assertEqual(beyond_64_bits.count, 2**64 - 1)

    def test_a_race_gives_a_stable_model(self) -> None:
        # Eight ranks bring all engines in, also those that refuse a head cycle.
        for text in ("", "a; b. a :- b. b :- a."):
            first = run(8, QUEENS, "-", "-cn=12", text=text)
            self.assertEqual((first.status, first.count, first.errors), (10, 1, ""))
            check = run(ALONE, QUEENS, "-cn=12", "--check", " ".join(first.witnesses[0]["Value"]))
            self.assertEqual(check.report["Result"], "STABLE")

    def test_a_stochastic_engine_proves_nothing(self) -> None:
        _, spread = self.agree(2, "--engine=aco", "--set=iterations=3", text="{ a; b }. :- a. :- not a.")
        self.assertEqual((spread.status, spread.report["Iterations"]), (0, 6))

    def test_a_repair_names_its_rules(self) -> None:
        text = "day(mon). { on }.\n:- day(D), on.\n:- not on."
        for unit in ("instance", "source"):
            flags = ["--repair", f"--repair-unit={unit}", "--droppable=-:2,3", "--droppable=-:3,5"]
            alone, spread = self.agree(2, *flags, text=text)
            self.assertEqual(*({**each.witnesses[-1], "Time": 0} for each in (spread, alone)))
        self.agree(4, QUEENS, "--repair")

    def test_a_repair_that_is_not_needed_drops_nothing(self) -> None:
        for ranks in (1, 2):
            _, spread = self.agree(ranks, str(ENCODINGS / "towers.lp"), "-cn=6", "--repair", "--quiet=1")
            self.assertEqual((spread.report["Repair"], spread.witnesses[-1]["Dropped"]), ("not needed", []))
            check = run(
                ALONE, str(ENCODINGS / "towers.lp"), "-cn=6", "--check", " ".join(spread.witnesses[-1]["Value"])
            )
            self.assertEqual(check.report["Result"], "STABLE")

    def test_a_repair_ends_only_at_the_least_price(self) -> None:
        text = "{ a; b }.\n:- a.\n:- not a.\n:- b, a.\n:- not b."
        for marks, lines in ((["2,9", "3,5", "4,1", "5,2"], [3]), (["2,1", "3,5", "4,2", "5,3"], [2, 4])):
            _, spread = self.agree(2, "--repair", *(f"--droppable=-:{mark}" for mark in marks), text=text)
            self.assertEqual(sorted(rule["Line"] for rule in spread.witnesses[-1]["Dropped"]), lines)

    def test_the_time_limit_ends_the_job(self) -> None:
        for flags in ([], ["0", "-q"], ["--repair", "-q"]):
            spread = run(2, "-cn=45", "--time-limit=0.3", *flags, text=HARD)
            self.assertEqual(
                (spread.report.get("TIME LIMIT"), spread.errors), (1, "note: the time limit was reached\n")
            )

    def test_a_stopped_optimisation_has_bounds(self) -> None:
        # Each of the three pairs costs 1, which cores prove at once. That some number stays out, nothing proves.
        text = HARD.replace("1 { in", "{ in") + (
            "1 { x(1..2,P) } :- P = 1..3. :~ x(N,P). [1@2,N,P] :~ X = 1..n, not in(X,_). [1@1,X]"
        )
        for ranks in (1, 3):
            report = run(ranks, "-cn=45", "--time-limit=2", "--opt-strategy=usc", "-q", text=text).report
            self.assertEqual(report["Bounds"], {"Lower": [3, 0], "Upper": report["Models"]["Costs"]})

    def test_a_time_limit_lifts_the_default_limit_on_iterations(self) -> None:
        pigeons = "1 { in(P,1..4) } 1 :- P = 1..5. :- in(P,H), in(Q,H), P < Q."
        _, spread = self.agree(2, "--engine=mfc", "--time-limit=2", text=pigeons)
        self.assertEqual((spread.status, spread.report.get("TIME LIMIT")), (1, 1))
        _, spread = self.agree(2, "--engine=mfc", "--time-limit=100", "--set=iterations=5", text=pigeons)
        self.assertEqual((spread.status, spread.report["Iterations"]), (0, 10))

    def test_the_memory_limit_ends_the_job(self) -> None:
        spread = run(2, "0", "-q", "--memory-limit=60", text="p(1..1000). { q(X,Y) } :- p(X), p(Y).")
        self.assertEqual((spread.status, spread.errors), (33, "note: the memory limit was reached\n"))

    def test_a_worker_at_the_memory_limit_is_named(self) -> None:
        # The ground program fits, and the search does not.
        spread = run(
            2, "--engine=cdcl", "--memory-limit=40", text="p(1..400). { q(X,Y) } :- p(X), p(Y). :- q(X,Y), q(Y,X+1)."
        )
        self.assertEqual(spread.status, 33)
        self.assertRegex(spread.errors, r"^note: rank [01] needs more memory\nnote: the memory limit was reached\n$")

    def test_what_cannot_be_divided_runs_on_one_rank(self) -> None:
        spread = run(2, QUEENS, "-cn=5", "--enum-mode=brave", "--quiet=1")
        self.assertEqual((spread.status, len(spread.witnesses[-1]["Value"])), (30, 25))
        self.assertIn("--enum-mode is not divided", spread.errors)

    def test_flags_that_choose_the_model_or_end_the_search_hold_on_many_ranks(self) -> None:
        text = "{ a; b; c }. :- a, c. #heuristic a. [1,true] #heuristic b. [1,true]"
        for flags in (["--heuristic=Domain"], ["--heuristic=Domain", "--dom-mod=true,show"], ["--solve-limit=0"]):
            alone, spread = run(ALONE, *flags, text=text), run(2, *flags, text=text)
            self.assertEqual((spread.verdict, spread.models), (alone.verdict, alone.models))
            self.assertIn("is not divided", spread.errors)
        alone, spread = self.agree(
            2, "0", "--show-preds=a/0,_b/0", "--out-hide-aux", "--keep-facts", text="{ a; _b; c }."
        )
        self.assertEqual((spread.models, len(spread.models)), (alone.models, 2))

    def test_an_error_ends_the_job_with_one_message(self) -> None:
        cases = [
            ([], "p(X).", "unsafe"),
            (["--no-such-flag"], "", "--no-such-flag"),
            (["0", "--engine=backdoor"], "{ p(1..9) }. a; b. a :- b. b :- a.", "rank "),
            (["--explain", "--journal=unused"], "a.", "--journal cannot record --explain"),
        ]
        for flags, text, words in cases:
            spread = run(4, *flags, text=text)
            self.assertEqual((spread.status, spread.errors.count("error")), (65, 1), spread.errors)
            self.assertIn(words, spread.errors)
