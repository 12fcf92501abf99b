:- module(myrmex_statements,
          [ add_statement/2
          ]).
:- use_module(library(error)).
:- use_module(library(pairs)).
:- use_module(advice).
:- use_module(literals).
:- use_module(native).
:- use_module(theory).

/** <module> Ground statements, which reach the program without text
*/

%!  add_statement(+Program, +Statement) is det.

add_statement(Program, Statement) :-
    must_be(nonvar, Statement),
    (   statement(Statement, Program) -> true ; domain_error(myrmex_statement, Statement) ).

statement(rule(Head, Body), Program) :- add_rule(Program, rule, Head, Body).
statement(choice(Head, Body), Program) :- add_rule(Program, choice, Head, Body).
statement(droppable(Rule, Weight, Priority), Program) :-
    must_be(nonvar, Rule),
    memberchk(Rule, [rule(_, _), choice(_, _)]),
    must_be(between(1, 0x7fffffffffffffff), Weight),
    must_be(between(-0x8000000000000000, 0x7fffffffffffffff), Priority),
    statement(Rule, Program),
    program_mark_last_rule(Program, Weight, Priority).
statement(minimize(Priority, Pairs), Program) :-
    weighted(Program, Pairs, Literals, Weights),
    program_add_minimize(Program, Priority, Literals, Weights).
statement(show(Term, Condition), Program) :-
    literals(Program, Condition, Literals),
    blaming(program_add_show(Program, Term, Literals), 'the shown term', Term, []).
statement(project(Atoms), Program) :-
    literals(Program, Atoms, Literals),
    program_add_project(Program, Literals).
statement(external(Atom, Value), Program) :-
    literal(Program, Atom, Literal),
    program_add_external(Program, Literal, Value).
statement(assume(Assumptions), Program) :-
    literals(Program, Assumptions, Literals),
    program_add_assumptions(Program, Literals).
statement(heuristic(Atom, Kind, Value, Priority, Condition), Program) :-
    literal(Program, Atom, Literal),
    literals(Program, Condition, Literals),
    program_add_heuristic(Program, Literal, Kind, Value, Priority, Literals).
statement(edge(From, To, Condition), Program) :-
    literals(Program, Condition, Literals),
    program_add_edge(Program, From, To, Literals).
statement(theory_atom(Atom, Name, Elements, Guard), Program) :-
    add_theory_atom(Program, theory_atom(Atom, Name, Elements, Guard)).

add_rule(Program, Kind, Head, Body) :-
    literals(Program, Head, Atoms),
    (   nonvar(Body), Body = at_least(Bound, Pairs)
    ->  weighted(Program, Pairs, Literals, Weights),
        program_add_weight_rule(Program, Kind, Atoms, Bound, Literals, Weights)
    ;   literals(Program, Body, Literals),
        program_add_rule(Program, Kind, Atoms, Literals)
    ).

weighted(Program, Pairs, Literals, Weights) :-
    must_be(list(pair), Pairs),
    pairs_keys_values(Pairs, Keys, Weights),
    literals(Program, Keys, Literals).
