:- module(test_cubes, []).
:- use_module(support).

/** <module> One search in several solvers: aspif, cubes and bounds
*/

:- begin_tests(cubes).

test(cubes_divide_an_exported_search, [Count, All] == [24, 24]) :-
    myrmex_solver(text("{ p(1..6) }. :- p(1), p(2). #show."), Here, [assume([p(6)])]),
    with_output_to(string(Aspif), ( current_output(Out), myrmex_export(Here, Out) )),
    myrmex_solver(bytes(ground, Aspif), There),
    myrmex_split(Here, [], 3, Cubes),
    assertion(length(Cubes, 3)),
    aggregate_all(sum(Share), member(Share-_, Cubes), Shares),
    assertion(abs(Shares - 1) < 1e-9),
    aggregate_all(sum(Own),
                  ( member(_-Cube, Cubes), myrmex_split(There, Cube, 2, Parts), member(_-Part, Parts),
                    myrmex_count(There, Own, [cube(Part)])
                  ),
                  Count),
    myrmex_count(There, All, [cube([])]).

test(unknown_atom, error(myrmex_error(argument, _, _))) :- myrmex_split(text("{ a }."), [1000], 2, _).

test(bound, Costs == [3]) :-
    Sources = text("2 { p(1..5) }. #minimize { X : p(X) }."),
    once(myrmex_solve(Sources, _, [tighten([4]), costs(Costs)])),
    \+ myrmex_solve(Sources, _, [tighten(Costs)]).

:- end_tests(cubes).
