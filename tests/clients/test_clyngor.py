"""clyngor, a Python client that runs clingo's command and reads its text, with myrmex in that place."""

import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any

import clyngor
from links import CLINGO, MYRMEX

MENU = '1 { eat(soup; "pie, warm") }. #minimize { 3,soup : eat(soup); 4,pie : eat("pie, warm"); 1@1 : eat(_) }.'


def solve(text: str, **settings: Any) -> Any:
    return clyngor.solve(inline=text, solver=clyngor.Solver(backend="binary", binary_path=str(MYRMEX)), **settings)


class Clyngor(unittest.TestCase):
    def setUp(self) -> None:
        # clyngor does not wait for the processes that it starts.
        warnings.simplefilter("ignore", ResourceWarning)

    def test_models_with_constants_and_a_number(self) -> None:
        text = "1 { p(1..n) } 1."
        answers = solve(text, constants={"n": 3})
        self.assertEqual(set(answers), {frozenset({("p", (number,))}) for number in (1, 2, 3)})
        self.assertEqual(answers.statistics["Models"], "3")
        self.assertEqual(len(list(solve(text, constants={"n": 3}, nb_model=2))), 2)
        self.assertEqual(list(solve("")), [])
        self.assertEqual(list(solve("#show.")), [frozenset()])

    def test_optimal_models(self) -> None:
        best = frozenset({("eat", ("soup",))})
        self.assertEqual(list(solve(MENU).with_optimality)[-1], (best, (1, 3), True))
        optima = clyngor.opt_models_from_clyngor_answers(solve(MENU, options="--opt-mode=optN"))
        self.assertEqual(list(optima), [best])

    def test_no_model_and_no_result(self) -> None:
        for answers, unsatisfiable in (
            (solve("a. :- a."), True),
            (solve("p(0). p(X+1) :- p(X).", time_limit=1), False),
        ):
            self.assertEqual(list(answers), [])
            self.assertEqual((answers.is_unsatisfiable, answers.is_unknown), (unsatisfiable, not unsatisfiable))

    def test_a_syntax_error_has_its_place(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "my rules.lp"
            path.write_text("a.\nb :- c(.\n")
            for settings, name in (({"text": path.read_text()}, "-"), ({"text": "", "files": [str(path)]}, str(path))):
                with self.assertRaises(clyngor.ASPSyntaxError) as raised:
                    list(solve(**settings))
                error = raised.exception
                self.assertEqual((error.filename, error.lineno, error.offset), (name, 2, 8))

    def test_other_errors_are_not_taken_for_no_models(self) -> None:
        for text, words in (("p(X).", "unsafe"), ('#include "absent.lp".', "absent.lp")):
            with self.assertRaisesRegex(SystemError, words):
                list(solve(text))
        answers = solve("", files=["absent.lp"], clean_path=False)
        self.assertEqual((list(answers), answers.is_unknown), ([], True))

    def test_a_warning_is_an_error_on_request(self) -> None:
        text = "a. b :- c(1,x)."
        self.assertEqual(list(solve(text)), [frozenset({("a", ())})])
        with self.assertRaises(clyngor.ASPWarning) as raised:
            list(solve(text, error_on_warning=True))
        self.assertEqual(raised.exception.atom, "c(1,x)")

    def test_grounding_apart_from_solving(self) -> None:
        with clyngor.using_solver(backend="binary", binary_path=str(CLINGO)):
            ground = clyngor.grounded_program(inline="1 { a; b } 1.")
            self.assertTrue(ground.startswith("asp 1 "))
            self.assertEqual(set(clyngor.solve_from_grounded(ground).no_arg), {frozenset("a"), frozenset("b")})

    def test_the_version_says_that_no_scripts_run(self) -> None:
        solver = clyngor.Solver(backend="binary", binary_path=str(CLINGO))
        said = solver.version()["clingo version"], solver.has_python_support(), solver.has_lua_support()
        self.assertEqual(said, ("5.8.3", False, False))
