:- module(test_queries, []).
:- use_module(support).

/** <module> Assumptions, externals, hints, steps, groups, functions, and looking at the grounding
*/

divisor(Number, Divisor) :- between(1, Number, Divisor), Number mod Divisor =:= 0.

echo(Call, Call).

fails_with(Goal, Kind) :- catch(( Goal, fail ), error(myrmex_error(Found, _, _), _), true), Found == Kind.

:- begin_tests(queries).

test(assumptions, [One, Other, All] == [[[a]], [[b]], [[a], [b]]]) :-
    myrmex_solver(text("1 { a; b } 1."), Solver),
    models(Solver, One, [assume([a])]),
    models(Solver, Other, [assume([not(a)])]),
    models(Solver, All, [assume([])]).

test(failed_assumptions) :-
    myrmex_solver(text("{ a; p(\"x\"); c }. :- a, not p(\"x\")."), Solver),
    \+ myrmex_solve(Solver, _, [assume([c, a, \+ p("x")])]),
    myrmex_property(Solver, failed_assumptions(Failed)),
    assertion(memberchk(Failed, [[a, \+ p("x")], [c, a, \+ p("x")]])).

test(no_assumption_failed, Failed == []) :-
    myrmex_solver(text(":- not a. :- a. { a }."), Solver),
    \+ myrmex_solve(Solver, _),
    myrmex_property(Solver, failed_assumptions(Failed)).

test(externals, Counts == [1, 2, 1, 1]) :-
    myrmex_solver(rules([#external(e)]), Solver),
    findall(Count,
            ( member(Value, [true, free, release, free]), myrmex_count(Solver, Count, [external(e, Value)]) ),
            Counts),
    fails_with(myrmex_set(Solver, [external(other, true)]), argument).

test(hints, [First, Second] == [[p(7)], [p(7)]]) :-
    Sources = rules([{p(1..20)} = 1]),
    findall(Literal, ( between(1, 20, N), ( N == 7 -> Literal = p(N) ; Literal = not(p(N)) ) ), Hint),
    once(myrmex_solve(Sources, First, [hint(Hint), model(Model)])),
    once(myrmex_solve(Sources, Second, [hint(Model)])).

test(bounds, Bounds == [3]) :-
    myrmex_solver(rules([{p(3..9)} >= 1, (#minimize(X) :- p(X))]), Solver),
    myrmex_count(Solver, _),
    myrmex_property(Solver, lower_bounds(Bounds)).

test(steps, Models == [[at(0), at(1), at(2)]]) :-
    myrmex_program(rules([at(0), #program(step(t)), (at(t) :- at(t-1))]), Program),
    myrmex_ground(Program, [step(1)]),
    myrmex_solver(Program, Solver),
    myrmex_ground(Program, ["step(1+1)"]),
    models(Solver, [[at(0), at(1)]]),
    myrmex_update(Solver),
    models(Solver, Models).

test(revert, Models == [[], [a]]) :-
    myrmex_program(text("{ a }."), Program),
    myrmex_ground(Program, []),
    myrmex_add(Program, text("{ b }. a :- b.")),
    fails_with(myrmex_ground(Program, []), semantic),
    myrmex_revert(Program),
    models(Program, Models).

test(groups, [With, Without] == [[[a, c]], [[a, c], [c]]]) :-
    myrmex_program([text("{ a }."), group(wish('Ann'), rules([(:- \+ a)])), text("c.")], Program),
    myrmex_solver(Program, Solver),
    models(Solver, With),
    myrmex_retract(Program, wish('Ann')),
    myrmex_update(Solver),
    models(Solver, Without),
    fails_with(myrmex_retract(Program, wish('Ann')), argument).

test(error_ends_a_group, Models == [[b]]) :-
    myrmex_program([], Program),
    fails_with(myrmex_add(Program, group(g, [text("a."), text("?")])), syntax),
    myrmex_add(Program, text("b.")),
    myrmex_retract(Program, g),
    models(Program, Models).

test(function, Models == [[d(1), d(2), d(3), d(6)]]) :-
    models([function(divisor, divisor), rules([d(@divisor(6)), none(@divisor(0))])], Models).

test(any_function, Models == [[p(f('A b', "s", [1])), q(g)]]) :-
    models([functions(echo), rules([p(@f('A b', "s", [1])), q(@g)])], Models).

test(function_outlives_its_program, Models == [[p(2)]]) :-
    myrmex_solver([function(next, succ), text("p(@next(1)).")], Solver),
    garbage_collect_atoms,
    models(Solver, Models).

test(function_removed) :- fails_with(models([function(f, succ), function(f, none), text("p(@f(1)).")], _), semantic).

test(function_throws, throws(boom)) :- models([function(f, [_]>>throw(boom)), text("p(@f()).")], _).

test(error_of_a_function_has_its_place) :-
    catch(models([function(next, succ), text(mine, "\np(@next(a)).")], _), Error, true),
    subsumes_term(error(type_error(integer, a), _), Error),
    message_text(Error, Text),
    once(sub_string(Text, _, _, _, "mine:2:3")).

test(function_gives_no_term, [forall(member(Value, [_, 1.5])), error(_)]) :-
    models([function(f, =(Value)), text("p(@f()).")], _).

test(function_solves, Models == [[n(8)]]) :-
    models([function(subsets, [N, Count]>>myrmex_count(rules([{p(1..N)}]), Count)), text("n(@subsets(3)).")], Models).

test(function_without_end) :-
    times_out(models([function(f, [_]>>(repeat, fail)), text("p(@f()).")], _)).

test(function_closes_its_program, error(existence_error(myrmex_program, _))) :-
    myrmex_program(text("p(@f())."), Program),
    myrmex_add(Program, function(f, [1]>>myrmex_close(Program))),
    myrmex_ground(Program, []),
    myrmex_ground(Program, []).

test(atoms) :-
    myrmex_program(text("p(1). { p(2) }. -p(3). #external e."), Program),
    myrmex_property(Program, signatures([e/0, p/1, -p/1])),
    findall(Atom-State, myrmex_atom(Program, Atom, State), [e-external, p(1)-fact, p(2)-open, -p(3)-fact]),
    findall(X, myrmex_atom(Program, p(X), _), [1, 2]),
    findall(X, myrmex_atom(Program, -X, _), [p(3)]),
    myrmex_atom(Program, p(9), absent),
    myrmex_atom(Program, "p(1+1)", open).

test(confined, Models == [[a]]) :-
    with_folder(Folder, ( directory_file_path(Folder, 'a.lp', File),
                          myrmex_write(text("a."), text, file(File)),
                          fails_with(myrmex_program([confine(none), rules([#include(File)])], _), io),
                          models([confine(Folder), rules([#include('a.lp')])], Models) )).

:- end_tests(queries).
