"""Uses one part of clingo's API and prints what it sees, which must be the same on both engines."""

import copy
import sys
import threading
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import clingo
from clingo import Control, Number, ast
from clingo._internal import _c_call, _ffi, _lib  # type: ignore[attr-defined]
from clingo.script import Script, register_script

PLACE = ast.Location(ast.Position("first", 1, 2), ast.Position("second", 3, 4))
PROGRAM = """
#const n = 2. #const m = 1. [override] % a comment
#theory t { e { - : 2, unary; + : 1, binary, left; ^ : 0, binary, right }; &a/1 : e, {<=,=}, e, any; &b/0 : e, head }.
p(1..n; "s"; -f(x); |-3|; ~1; 2**3\\5; (1,); #inf). -q(X) :- p(X), not not p(X), 0 < X <= 2, #true.
1 { r(X) : p(X), X = (1;2) } 2. s(X) : r(X); t :- 1 <= #sum { X,a : r(X) } < 9, p(X) : r(X).
#min { X : u(X) : r(X) } 2 :- not { t } 0. &a(1) { -x + y ^ 2, [1], {z}, f(w) : t } <= 3.
#show r/1. #show (X,v) : s(X). #defined w/0. #external w. [true] #edge (1,2) : t. #project t/0. #project r(X) : p(X).
#heuristic t : w. [1@2,level] :~ r(X). [X@1,a] %* a block *%
#program step(k). z(k).
"""


def attempt(work: Callable[..., object], *arguments: object) -> object:
    try:
        return work(*arguments)
    except RuntimeError as error:
        return f"error: {error}"


def fails(work: Callable[..., object], *arguments: object) -> bool:
    return str(attempt(work, *arguments)).startswith("error: ")


def parse(text: str) -> list[ast.AST]:
    trees: list[ast.AST] = []
    ast.parse_string(text, trees.append)
    return trees


def models(control: Control) -> list[list[str]]:
    with control.solve(yield_=True) as found:
        return sorted(sorted(map(str, model.symbols(shown=True))) for model in found)


def grounded(text: str, *arguments: str) -> Control:
    control = Control(arguments)
    control.add(text)
    control.ground([("base", [])])
    return control


def constructors() -> None:
    names, kinds = _lib.g_clingo_ast_attribute_names, _lib.g_clingo_ast_constructors
    print([_ffi.string(names.names[at]) for at in range(names.size)])
    for kind in kinds.constructors[0 : kinds.size]:
        print(_ffi.string(kind.name), [(it.attribute, it.type) for it in kind.arguments[0 : kind.size]])


def rebuild(value: Any) -> Any:
    if isinstance(value, ast.AST):
        return value.update(**{key: rebuild(inner) for key, inner in value.items()})
    return [rebuild(inner) for inner in value] if isinstance(value, ast.ASTSequence) else value


def trees() -> None:
    parsed = parse(PROGRAM)
    for tree in parsed:
        built = rebuild(tree)
        print(repr(built), built, built == tree, hash(built) == hash(tree), sep="\n")
        for other, condition in product((False, True), repeat=2):
            print([str(each) for each in tree.unpool(other, condition)])
    print(*sorted(parsed + parse("a. a :- b. a :- b, c. b. 1 {a}. {a} 1. {a}. a(1). a(x). a(X).")), sep="\n")


def changes() -> None:
    rule = parse("a(1) :- b, c, &t { + - x }, 1 { d }.")[1]
    shallow, deep = copy.copy(rule), copy.deepcopy(rule)
    rule.head.atom.symbol.name = "z"
    rule.head.atom.symbol.arguments[0].symbol = Number(5)
    rule.head.sign, rule.location = ast.Sign.Negation, PLACE
    rule.body[0] = rule.body[1]
    rule.body.insert(4, deep.head)
    del rule.body[1]
    operators = rule.body[1].atom.elements[0].terms[0].elements[0].operators
    operators.insert(0, "*")
    del operators[1]
    aggregate = rule.body[2].atom
    aggregate.left_guard, aggregate.right_guard = None, aggregate.left_guard
    print(rule, shallow, deep, rule.location, shallow.location, list(operators), sep="\n")
    print(_lib.clingo_ast_attribute_set_string_at(operators._rep, operators._attribute, 1, b"/"), list(operators))
    for attribute in (_lib.clingo_ast_attribute_name, _lib.clingo_ast_attribute_body):
        print(fails(_c_call, "int", _lib.clingo_ast_attribute_get_number, rule._rep, attribute))


def builder() -> None:
    control = Control(["0", "--opt-mode=ignore"])
    with ast.ProgramBuilder(control) as statements:
        for tree in parse(PROGRAM):
            statements.add(rebuild(tree))
    control.ground([("base", []), ("step", [Number(1)])])
    print(sorted(map(str, control.theory_atoms)), models(control))
    for wrong in (ast.Id(PLACE, "a"), ast.Rule(PLACE, ast.Id(PLACE, "a"), [])):
        with ast.ProgramBuilder(control) as statements:
            print(str(attempt(statements.add, wrong))[:18])


def files() -> None:
    for name, text in (("a.lp", 'a. #include "c.lp".'), ("b.lp", "b."), ("c.lp", "c."), ("bad.lp", "a. b c. d.")):
        Path(name).write_text(text)
    Path("g.aspif").write_text("asp 1 0 0\n1 0 1 1 0 0\n4 1 g 0\n0\n")
    codes: list[object] = []
    for names in (["a.lp", "b.lp"], ["bad.lp"]):
        ended = attempt(ast.parse_files, names, lambda it: print(it, it.location), None, lambda it, _: codes.append(it))
        print(ended, codes)
    print(attempt(ast.parse_files, ["missing.lp"], lambda _: None, None, print))
    control = Control()
    ast.parse_files(["g.aspif"], print, control)
    control.ground([("base", [])])
    print(models(control))
    try:
        ast.parse_string("a.", lambda _: print(1 / 0))
    except ZeroDivisionError as error:
        print(error)


class Echo(Script):
    def execute(self, location: ast.Location, code: str) -> None:
        print(location, repr(code))
        if "fail" in code:
            raise ValueError("the script fails")

    def callable(self, name: str) -> bool:
        return name == "twice"

    def call(self, location: ast.Location, name: str, arguments: Any) -> list[clingo.Symbol]:
        return [arguments[0], clingo.Function(name, arguments)]


def scripts() -> None:
    print(attempt(Control().add, "#script (echo)\nx\n#end."), _lib.clingo_script_version(b"echo") == _ffi.NULL)
    register_script("echo", Echo(), "1.2")
    print(_ffi.string(_lib.clingo_script_version(b"echo")), models(grounded("p(@twice(1)).", "-Wnone")))
    print(models(grounded("#script (echo)\n x y\n#end. p(@twice(1)). q(@other(1)).", "-Wnone")))
    print(str(attempt(Control().add, "#script (echo) fail #end.")).splitlines()[-1])


def entries(configuration: Any, path: str = "") -> Iterator[tuple[str, object]]:
    for key in configuration.keys:
        value = getattr(configuration, key)
        assert configuration.description(key)
        if isinstance(value, clingo.Configuration):
            yield path + key, (value.is_array, len(value))
            yield from entries(value, f"{path}{key}.")
        else:
            yield path + key, value


SETTINGS = """solve.models=0 solve.models=-5 solve.models=x solve.opt_mode=optn solve.opt_mode=enum,3,4 solve.opt_mode=x
solve.enum_mode=Brave solve.enum_mode=domrec solve.enum_mode=x solve.project=1 solve.project=show solve.project=True
solve.solve_limit=5 solve.solve_limit=5,6 solve.solve_limit=no solve.parallel_mode=2 solve.parallel_mode=0
solve.opt_stop=3 solver.heuristic=Domain solver.heuristic=VSIDS,95 solver.heuristic=x solver.opt_strategy=bb,hier
solver.opt_strategy=x solver.seed=-1 solver.seed=x solver.sign_def=RND solver.rand_freq=0.5 solver.rand_freq=2
solver.dom_mod=neg solver.dom_mod=x solver.restarts=L,100 solver.restarts=y solver.no_lookback=1 solver.1.seed=4
asp.backprop=yes asp.backprop=2 asp.supp_models=0 configuration=Trendy configuration=x stats=2 tester.solver.seed=3
solver=1"""
ARGUMENTS = """--nope|file.lp|3|-n x|--outf=2|-q|--stats|-s2|-V|--verbose=0|-n1 -n2|1 2|--opt-s=x
-Wnone|--warn=x|--single-shot
--keep-facts|--mod 4|--project|--no-project|--eq 0|--eq|--no-init-moms|--no-gamma|--no-eq|-e brave|--opt-mode=optN,3
--heu=domain -r no|--tester=--seed=2|--number=7"""


def configuration() -> None:
    control = Control()
    print(*entries(control.configuration), sep="\n")
    for path, value in (setting.split("=") for setting in SETTINGS.split()):
        control = Control()
        print(path, value, attempt(setattr, control.configuration, path, value) or getattr(control.configuration, path))

    def start(arguments: str) -> list[object]:
        control = Control(arguments.split())
        keys = "solve.models solve.project solve.enum_mode solve.opt_mode stats asp.eq asp.no_gamma solver.heuristic"
        return [getattr(control.configuration, key) for key in keys.split()]

    for arguments in ARGUMENTS.replace("\n", "|").split("|"):
        print(arguments, attempt(start, arguments))


def steps() -> None:
    """What holds from one call to the next."""
    control, aspif = Control(), "asp 1 0 0\n1 0 1 1 0 0\n4 1 g 1 1\n0\n"
    control.add(aspif)
    print(models(control), attempt(control.add, aspif))
    control = grounded("a. :~ a. [1,t] #program again. :~ a. [1,t]")
    control.solve()
    control.remove_minimize()
    control.ground([("again", [])])
    control.solve(on_model=lambda model: print(model.cost))
    with control.solve(on_model=lambda _: print(1 / 0), async_=True) as handle:
        print(attempt(handle.get))
    control = grounded("a.", "--single-shot")
    print(models(control), fails(control.ground, [("base", [])]))


class Equation(clingo.Propagator):
    def __init__(self, relation: int) -> None:
        self.relation = relation

    def init(self, init: clingo.PropagateInit) -> None:
        first, *others = (
            init.solver_literal(atom.literal) for atom in sorted(init.symbolic_atoms, key=lambda it: it.symbol)
        )
        init.add_weight_constraint(first, [(other, 1) for other in others], 1, self.relation, compare_equal=True)


def equations() -> None:
    for relation in (-1, 0, 1):
        control = grounded("{a;b;c}.", "0")
        control.register_propagator(Equation(relation))
        print(models(control))


def effects() -> None:
    """Keys and flags that change the answers, also between two calls."""
    control = grounded("#const n = 1. 1 { a; b; c(n) }. :~ a. [1] #project a/0.", "-c", "n=2")
    for settings in (
        "models=0 opt_mode=ignore",
        "project=auto",
        "project=no opt_mode=enum,0",
        "opt_mode=ignore models=2",
        "models=0 enum_mode=cautious",
        "enum_mode=brave",
    ):
        for setting in settings.split():
            setattr(control.configuration.solve, *setting.split("="))
        found = models(control)
        choose: Any = min if "cautious" in settings else max
        is_exact = settings.endswith(("ignore", "enum,0"))
        print(settings, found if is_exact else choose(found, key=len) if "enum_mode" in settings else len(found))
    print(models(grounded("a. b. c(1).", "--show-preds=a/0,c/1")))
    print(models(grounded("{a;b}. #heuristic a. [1,true] #heuristic b. [1,false]", "--heuristic=Domain")))
    for switch in ("all", "none", "no-atom-undefined"):
        logged = Control(["-W", switch], lambda code, _: print(code))
        logged.add("a :- b.")
        logged.ground([("base", [])])


def stops() -> None:
    """A search that `opt_stop` ends has not proved an optimum."""
    for bound in (100, 0):
        print(grounded("2 { a(1..9) }. :~ a(X). [X]", f"--opt-stop={bound}").solve().exhausted)


def cleanups() -> None:
    """Only a change of the program cleans up, so a client can solve once for each atom."""
    control = grounded("{ a(1..4) }. :- a(1).")
    atoms = control.symbolic_atoms.by_signature("a", 1)
    print(sorted((str(atom.symbol), control.solve(assumptions=[atom.literal]).satisfiable) for atom in atoms))
    print(len(control.symbolic_atoms))
    control.ground([])
    print(len(control.symbolic_atoms))


def later_parts() -> None:
    """A predicate is defined by a part that is still to be grounded."""
    for text in ("a :- b. #program more. b.", "#show b/1. #program step(t). b(t).", "a :- b. #program more. c."):
        control = Control(logger=lambda code, _: print(code))
        control.add(text)
        control.ground([("base", [])])
        print(models(control))


def externals() -> None:
    control = grounded("#external e. [true] #program more. {c}. e :- c.", "0")
    print(models(control))
    control.ground([("more", [])])
    print(models(control))


def projections() -> None:
    control = grounded("{a;b;c}. #project a/0.", "0", "--project")
    print(models(control))
    control.replace_project([clingo.Function("c")])
    print(models(control))


def threads() -> None:
    """The first thread waits in its propagator until the second has come there."""

    class Meeting:
        met = threading.Event()

        def init(self, init: clingo.PropagateInit) -> None:
            for atom, sign in product(init.symbolic_atoms, (1, -1)):
                init.add_watch(sign * init.solver_literal(atom.literal))

        def propagate(self, control: clingo.PropagateControl, _: object) -> None:
            if control.thread_id == 1:
                self.met.set()
            assert self.met.wait(30)

    control = grounded("{a;b}.", "0", "-t2")
    control.register_propagator(Meeting())  # type: ignore[arg-type]
    print(models(control))


def shape(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: shape(inner) for key, inner in value.items()}
    return [shape(inner) for inner in value] if isinstance(value, list) else 0


def statistics() -> None:
    def add_own(step: Any, total: Any) -> None:
        step["own"] = {"list": [1, {"a": 2}], "calls": lambda old: (old or 0) + 1}
        total["own"] = step["own"]

    print(shape(Control().statistics))
    for text, arguments in (
        ("a. :- a.", ""),
        ("{a;b}.", "0 --stats"),
        ("{a;b}.", "2"),
        ("1 {a;b}. :~ a. [1@2] :~ b. [2]", "--stats=2 -t2"),
    ):
        control = grounded(text, *arguments.split())
        for _ in range(2):
            control.solve(on_statistics=add_own)
            figures = control.statistics
            summary = figures["summary"]
            print(shape(figures), figures["user_step"], figures["user_accu"])
            print([summary[key] for key in ("call", "result", "exhausted", "costs", "lower", "concurrency")])
            print(summary["models"]["optimal"], summary["costs"] or summary["models"]["enumerated"])


PROBES = [constructors, trees, changes, builder, files, scripts, configuration, steps, equations, effects]
PROBES += [stops, cleanups, later_parts, externals, projections, threads, statistics]

if __name__ == "__main__":
    {probe.__name__: probe for probe in PROBES}[sys.argv[1]]()
