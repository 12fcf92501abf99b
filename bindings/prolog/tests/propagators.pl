:- module(test_propagators, []).
:- use_module(support).

/** <module> Goals as propagators: against the same constraints as rules, and when they misbehave
*/

:- thread_local nogood/1, taken/1.

%   Nogoods are lists of p(N) and not(p(N)).
set_up(Nogoods, Control) :-
    retractall(nogood(_)),
    retractall(taken(_)),
    forall(member(Nogood, Nogoods),
           ( maplist(myrmex_solver_literal(Control), Nogood, Literals),
             assertz(nogood(Literals)),
             myrmex_watch(Control, Literals)
           )).

is_true(Control, Literal) :- myrmex_value(Control, Literal, true).

%   The goal's own record of the true literals must agree with the assignment.
propagate(Way, Control, Changes) :-
    forall(member(Literal, Changes), assertz(taken(Literal))),
    forall(taken(Literal), assertion(is_true(Control, Literal))),
    forall(( nogood(Literals), once(( select(Last, Literals, Others), maplist(taken, Others),
                                      \+ myrmex_value(Control, Last, false) )) ),
           ( Opposite is -Last, forbid(Way, Control, Opposite, Others) )).

forbid(eagerly, Control, Literal, Reason) :- myrmex_imply(Control, [Literal], Reason).
forbid(lazily, Control, Literal, _) :- myrmex_imply(Control, [Literal], lazy).
forbid(by(Kind), Control, Literal, Reason) :-
    findall(Opposite, ( member(True, Reason), Opposite is -True ), Others),
    Clause =.. [Kind, [Literal|Others]],
    myrmex_constrain(Control, Clause).

undo(_, Changes) :- forall(member(Literal, Changes), once(retract(taken(Literal)))).

explain(Control, Literal, Reason) :-
    myrmex_assignment(Control, trail(Trail)),
    ( append(Before, [Literal|_], Trail) -> true ; Before = Trail ),
    Opposite is -Literal,
    nogood(Literals),
    selectchk(Opposite, Literals, Reason),
    subset(Reason, Before).

check(Control) :-
    (   nogood(Literals), maplist(is_true(Control), Literals) -> myrmex_conflict(Control, Literals) ; true ).

random_nogood(Nogood) :-
    random_between(2, 3, Size),
    randset(Size, 7, Numbers),
    findall(Literal, ( member(Number, Numbers), random_member(Literal, [p(Number), not(p(Number))]) ), Nogood).

constraint(Nogood, (:- Body)) :- comma_list(Body, Nogood).

callbacks(checking, Nogoods, [set_up(set_up(Nogoods)), check(check)]) :- !.
callbacks(Way, Nogoods, [set_up(set_up(Nogoods)), propagate(propagate(Way)), undo(undo), explain(explain)]).

%   The error of a search in which Goal checks, after which the solver is as good as new.
spoilt_by(Goal, Error) :-
    myrmex_solver(text("{ a; b }."), Solver),
    error_of(myrmex_count(Solver, _, [propagator([set_up(map_a), check(call(Goal, Solver))])]), Error),
    myrmex_count(Solver, 4, [propagators([])]),
    myrmex_close(Solver).

map_a(Control) :- myrmex_solver_literal(Control, a, A), nb_setval(a, A), nb_setval(control, Control).

lying(_, Control) :- nb_getval(a, A), Not is -A, myrmex_conflict(Control, [A, Not]).

hiding(Solver, Control) :- catch(lying(Solver, Control), _, true).

build(Control) :-
    findall(Literal-1, myrmex_solver_literal(Control, p(_), Literal), Pairs),
    myrmex_new_literal(Control, Many),
    myrmex_constrain(Control, at_least(Many, equivalent, 2, Pairs)),
    myrmex_constrain(Control, clause([Many])),
    myrmex_constrain(Control, minimize(3, Pairs)).

watch_all(Control) :-
    forall(myrmex_solver_literal(Control, p(_), Literal), myrmex_watch(Control, [Literal])),
    myrmex_solver_literal(Control, p(1), First),
    myrmex_unwatch(Control, [First]),
    nb_setval(balance, 0).

count_changes(Control, Changes) :-
    myrmex_assignment(Control, undone(Undone)),
    maplist(length, [Changes, Undone], [More, Fewer]),
    nb_getval(balance, Before),
    After is Before + More - Fewer,
    nb_setval(balance, After).

describe(Control) :-
    count_changes(Control, []),
    maplist(myrmex_assignment(Control), [total(Total), level(Level), variables(Count), trail(Trail)]),
    (   Total == true
    ->  length(Trail, Count),
        myrmex_assignment(Control, trail(Level, [Decision|_])),
        myrmex_assignment(Control, level(Decision, Level)),
        nb_getval(balance, Balance),
        myrmex_attach(Control, [watched(Balance)])
    ;   flag(fixpoints, Fixpoints, Fixpoints + 1)
    ).

note_atoms(Control) :- findall(Literal, myrmex_solver_literal(Control, p(_), Literal), All), nb_setval(atoms, All).

make_true(Control, Fallback, Decision) :-
    nb_getval(atoms, All),
    (   member(Decision, All), myrmex_value(Control, Decision, open) -> true ; Decision = Fallback ).

:- begin_tests(propagators).

test(as_rules, [forall(( member(Way, [checking, eagerly, lazily, by(clause), by(forgettable)]), between(1, 8, Seed) )),
                true(Found == Expected)]) :-
    set_random(seed(Seed)),
    length(Nogoods, 10),
    maplist(random_nogood, Nogoods),
    maplist(constraint, Nogoods, Rules),
    models(rules([{p(1..7)}|Rules]), Expected),
    callbacks(Way, Nogoods, Callbacks),
    models(rules([{p(1..7)}]), Found, [propagator(Callbacks)]).

test(two_at_once, Models == [[]]) :-
    Forbid = [Atom, Control]>>( myrmex_solver_literal(Control, not(Atom), Not),
                                myrmex_constrain(Control, clause([Not])) ),
    models(text("{ a; b }."), Models, [propagators([[set_up(call(Forbid, a))], [set_up(call(Forbid, b))]])]).

test(sums_and_costs, Count-Cost == 6-2) :-
    Sources = text("{ p(1..4) }."),
    myrmex_best(Sources, _, [propagator([set_up(build)]), cost(3, Cost)]),
    aggregate_all(count, myrmex_solve(Sources, _, [propagator([set_up(build)]), opt_mode(optN), optimal(true)]), Count).

test(assignment, Models == [[p(1), p(2), watched(1)], [p(1), watched(0)], [p(2), watched(1)], [watched(0)]]) :-
    flag(fixpoints, _, 0),
    models(text("{ p(1;2) }."), Models,
           [propagator([set_up(watch_all), propagate(count_changes), check(describe), fixpoints(true)])]),
    flag(fixpoints, Fixpoints, 0),
    assertion(Fixpoints > 0).

test(decide, Count == 20) :-
    once(myrmex_solve(text("{ p(1..20) }."), Terms, [propagator([set_up(note_atoms), decide(make_true)])])),
    length(Terms, Count).

test(nogoods, Count == 4) :-
    myrmex_solver(text("{ p(1..4) } = 1. { q(1..3) }."), Solver),
    aggregate_all(count,
                  ( myrmex_solve(Solver, Terms), memberchk(p(N), Terms), myrmex_set(Solver, [nogood([p(N)])]) ),
                  Count).

test(throws, Error == mine) :- spoilt_by([_, _]>>throw(mine), Error).

test(fails) :- spoilt_by([_, _]>>fail, Error), says(Error, ["check has failed without a conflict"]).

test(lies) :-
    spoilt_by(lying, error(myrmex_error(argument, _, _), _)),
    spoilt_by(hiding, error(myrmex_error(function, _, _), _)).

test(made_up_literals) :-
    spoilt_by([_, Control]>>myrmex_imply(Control, [1000], []), error(myrmex_error(argument, _, _), _)),
    spoilt_by([_, Control]>>myrmex_constrain(Control, clause([1, 0, -1])), error(domain_error(myrmex_clause, _), _)),
    forall(member(Literal, [0, 1000, -2147483648]),
           spoilt_by({Literal}/[_, Control]>>myrmex_value(Control, Literal, _), error(existence_error(_, Literal), _))).

test(re_enters) :-
    spoilt_by([Solver, _]>>myrmex_count(Solver, _), error(myrmex_error(busy, _, _), _)),
    spoilt_by([_, Control]>>myrmex_solver_literal(Control, b, _), error(myrmex_error(_, _, _), _)).

test(stale_control) :-
    spoilt_by([_, _]>>( nb_getval(control, Old), myrmex_watch(Old, [1]) ),
              error(existence_error(myrmex_control, _), _)),
    spoilt_by([_, Control]>>( in_thread(myrmex_value(Control, 1, _), [], exception(Error)), throw(Error) ),
              error(existence_error(myrmex_control, _), _)),
    error_of(myrmex_value(x, 1, _), error(type_error(myrmex_control, x), _)).

test(closes_its_solver, error(existence_error(myrmex_solver, Solver))) :-
    myrmex_solver(text("{ p(1..30) }."), Solver),
    myrmex_count(Solver, _, [propagator([check({Solver}/[_]>>myrmex_close(Solver))])]).

test(runs_another_solver, Count == 2) :-
    Inner = [propagator([check([_]>>true)])],
    myrmex_count(text("{ a }."), Count, [propagator([check({Inner}/[_]>>myrmex_count(text("{ b }."), 2, Inner))])]).

test(time_limit) :- times_out(myrmex_count(text("{ a }."), _, [propagator([check([_]>>( repeat, fail ))])])).

test(unknown_callback, error(domain_error(myrmex_callback, chek(true)))) :-
    myrmex_count(text(""), _, [propagator([chek(true)])]).

:- end_tests(propagators).
