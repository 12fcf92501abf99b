:- module(test_nesting, []).
:- use_module(support).

/** <module> A query inside another leaves the outer one its models, or makes it an error
*/

sources(rules([{a; b}, #external(e), p(1), #show(a/0), #show(b/0)])).

%   The models with a, each followed by the inner goal. The limit would end a query that starts over for ever.
outer(Problem, Outputs, Inner, Models) :-
    findall(Model, limit(8, ( myrmex_solve(Problem, Model, [assume([a])|Outputs]), once(Inner) )), Found),
    maplist(msort, Found, Sorted),
    msort(Sorted, Models).

disturbs(Solver, myrmex_solve(Solver, _, [assume([not a])])).
disturbs(Solver, myrmex_solve(Solver, _)).
disturbs(Solver, myrmex_best(Solver, _)).
disturbs(Solver, myrmex_count(Solver, _)).
disturbs(Solver, myrmex_brave(Solver, b, [assume([not a])])).
disturbs(Solver, myrmex_count(Solver, _, [minimal(b)])).
disturbs(Solver, ( Change, myrmex_brave(Solver, b) )) :-
    member(Change, [ myrmex_set(Solver, [external(e, true)]), myrmex_set(Solver, [hint([b])]),
                     myrmex_set(Solver, [cube([])]), myrmex_restart(Solver), myrmex_update(Solver) ]).

harmless(Solver, myrmex_brave(Solver, b)).
harmless(Solver, myrmex_cautious(Solver, p(_))).
harmless(Solver, myrmex_check(Solver, [a, p(1)], stable)).
harmless(Solver, \+ myrmex_explain(Solver, _)).
harmless(Solver, myrmex_set(Solver, [time_limit(1000)])).

:- begin_tests(nesting).

test(disturbed, forall(( disturbs(Solver, Inner), member(Outputs, [[], [costs(_)]]) ))) :-
    sources(Sources),
    myrmex_solver(Sources, Solver),
    error_of(outer(Solver, Outputs, Inner, _), Error),
    subsumes_term(error(myrmex_error(state, _, _), _), Error),
    says(Error, ["solver"]),
    models(Solver, [[b]], [assume([not a, b]), external(e, false)]).

test(harmless, [forall(harmless(Solver, Inner)), Models == [[a], [a, b]]]) :-
    sources(Sources),
    myrmex_solver(Sources, Solver),
    outer(Solver, [], Inner, Models).

test(loop_that_changes_its_query, Models == [[], [a], [a, b], [b]]) :-
    myrmex_program(rules([{a; b}]), Program),
    myrmex_solver(Program, Solver),
    findall(Model,
            ( limit(8, myrmex_solve(Solver, Terms)),
              msort(Terms, Model),
              findall(not Atom, ( member(Atom, [a, b]), \+ memberchk(Atom, Model) ), Negative),
              append(Model, Negative, Body),
              myrmex_add(Program, statements([rule([], Body)])),
              myrmex_update(Solver)
            ),
            Found),
    msort(Found, Models).

test(on_a_program, Models == [[a], [a, b]]) :-
    sources(Sources),
    myrmex_program(Sources, Program),
    outer(Program, [], myrmex_solve(Program, _, [assume([not a])]), Models).

:- end_tests(nesting).
