"""Prints what clingox makes of a program: its observed rules, its reification, and its rewritten trees."""

from clingo import Control, Function, ast
from clingox.ast import ast_to_dict, dict_to_ast, prefix_symbolic_atoms, reify_symbolic_atoms
from clingox.backend import SymbolicBackend
from clingox.program import Program, ProgramObserver, Remapping
from clingox.reify import reify_program
from clingox.solving import approximate
from clingox.theory import evaluate
from probes import grounded, models, parse

TEXT = "{ a(1..3) }. b :- 2 { a(X) }. c :- not b. :- a(1), a(2). #show b/0. #show c/0. #show a/1."
INTERPRETER = """
holds(L) :- L > 0, true(L), literal_tuple(_,L). holds(L) :- L < 0, not true(-L), literal_tuple(_,L).
holds(L) :- L > 0, true(L), weighted_literal_tuple(_,L,_).
holds(L) :- L < 0, not true(-L), weighted_literal_tuple(_,L,_).
all(B) :- literal_tuple(B), holds(L) : literal_tuple(B,L).
fires(normal(B)) :- all(B).
fires(sum(B,K)) :- rule(_,sum(B,K)), K <= #sum { W,L : holds(L), weighted_literal_tuple(B,L,W) }.
true(A) : atom_tuple(H,A) :- rule(disjunction(H),B), fires(B).
{ true(A) : atom_tuple(H,A) } :- rule(choice(H),B), fires(B).
#show. #show T : output(T,B), all(B).
"""


def main() -> None:
    observed, control, copy = Program(), Control(), Control(["0"])
    control.register_observer(ProgramObserver(observed))
    control.add(TEXT)
    control.ground([("base", [])])
    with copy.backend() as backend:
        observed.add_to_backend(backend, Remapping(backend, observed.output_atoms, observed.facts))
    with SymbolicBackend(copy.backend()) as symbolic:
        symbolic.add_rule([Function("d")], [Function("b")], [Function("c")])
    print(models(copy))

    facts = "".join(f"{fact}." for fact in reify_program(TEXT))
    print(models(grounded(facts + INTERPRETER, "0", "-Wnone")))

    rewritten = Control(["0"])
    with ast.ProgramBuilder(rewritten) as builder:
        for tree in parse(TEXT.split("#show")[0]):
            new = reify_symbolic_atoms(prefix_symbolic_atoms(dict_to_ast(ast_to_dict(tree)), "x_"), "is")
            print(new)
            builder.add(new)
    rewritten.ground([("base", [])])
    print(models(rewritten))

    print([sorted(map(str, bound)) for bound in approximate(grounded("a. {b}. c :- b. d :- not a. e :- a.")) or ()])
    theory = grounded("#theory t { e { + : 1, binary, left }; &a/0 : e, head }. &a { f(1+2) }.")
    print([str(evaluate(atom.elements[0].terms[0])) for atom in theory.theory_atoms])


if __name__ == "__main__":
    main()
