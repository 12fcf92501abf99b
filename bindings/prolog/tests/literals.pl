:- module(test_literals, []).
:- use_module(support).

/** <module> Literals and their terms, and questions with variables
*/

model(Model) :-
    myrmex_best(rules([p(1, 'A'), p(2, b), -p(3, c), q(2), #show(q/1), #show(p(9, shown)), #show((1, 2))]),
                _, [model(Model)]).

%   Rules over p(1) to p(5), of which some have costs. Nothing is shown.
random_program([{p(1..2)}, #show, #defined(p/1)|Rules]) :-
    length(Rules, 5),
    maplist(random_rule, Rules).

random_rule(Rule) :-
    length(Numbers, 3),
    maplist(random_between(1, 5), Numbers),
    Numbers = [A, B, C],
    random_member(Rule, [(p(A) :- p(B), \+ p(C)), (p(A) :- \+ p(B)), (p(A) ; p(B)), {p(A)}, (:- p(A), \+ p(B)),
                         (#minimize(1, A) :- p(A))]).

%   Which of p(1) to p(3) hold in each model.
sets(Program, Options, Sets) :-
    findall(Set, ( myrmex_solve(Program, _, [opt_mode(ignore), model(Model)|Options]),
                   findall(X, ( in_model(Model, X), X =< 3 ), Set) ), Found),
    msort(Found, Sets).

is_beaten(minimal, Set, Other) :- Other \== Set, subset(Other, Set).
is_beaten(maximal, Set, Other) :- is_beaten(minimal, Other, Set).

circuit(rules([{broken('Bulb' ; left ; right)}, (:- \+ broken('Bulb'), \+ broken(left)),
               (:- \+ broken('Bulb'), \+ broken(right))])).

in_model(Model, X) :- myrmex_holds(Model, p(X)).

:- begin_tests(literals).

test(there_and_back, forall(( member(Kind, [program, solver, model]), member(Literal, [p('A', [1]), not -q]) ))) :-
    myrmex_program(text("a."), Program),
    myrmex_solver(Program, Solver),
    myrmex_best(Solver, _, [model(Model)]),
    memberchk(Kind-Handle, [program-Program, solver-Solver, model-Model]),
    myrmex_literal(Handle, Literal, Number),
    myrmex_literal(Handle, Back, Number),
    Back == Literal.

test(atom_without_a_name, fail) :-
    myrmex_program([], Program),
    myrmex_fresh_atom(Program, Number),
    myrmex_literal(Program, _, Number).

test(literal_of_another_program, error(myrmex_error(argument, _, _))) :-
    myrmex_program(text("{ tea; coffee }."), Base),
    myrmex_program(Base, Copy),
    myrmex_literal(Copy, coffee, _),
    myrmex_literal(Base, tea, Tea),
    myrmex_solve(Copy, _, [assume([Tea])]).

test(parse, Term == p(3, "a", (x, -y))) :- myrmex_parse_term("p(1+2, \"a\", (x,-y))", Term).

test(no_term, [forall(member(Text, ["p(", "p(X)", "p(1/0)", "a. b"])), error(myrmex_error(_, _, _))]) :-
    myrmex_parse_term(Text, _).

test(atoms_of_a_model) :-
    model(Model),
    findall(X-Y, myrmex_holds(Model, p(X, Y)), [1-'A', 2-b]),
    findall(X, myrmex_holds(Model, -p(X, _)), [3]),
    findall(X, myrmex_holds(Model, [p(X, _), \+ q(X), not r(_)]), [1]),
    setof(X, myrmex_holds(Model, X), [-p(3, c), q(2), p(1, 'A'), p(2, b)]),
    \+ myrmex_holds(Model, not q(_)),
    \+ myrmex_holds(Model, r(_)).

test(pattern_is_checked, [forall(member(Pattern, ['P'(_), (_, _), p(_, 1.5)])), error(_)]) :-
    model(Model),
    myrmex_holds(Model, Pattern).

test(consequences_are_those_of_the_optimal_models) :-
    set_random(seed(17)),
    aggregate_all(count,
                  ( between(1, 150, _),
                    random_program(Rules),
                    myrmex_program(rules(Rules), Program, [on_warning(none)]),
                    findall(Model, myrmex_solve(Program, _, [opt_mode(optN), optimal(true), model(Model)]), Models),
                    Models \== [],
                    findall(X, ( between(1, 5, X), once(( member(M, Models), in_model(M, X) )) ), Brave),
                    findall(X, ( between(1, 5, X), forall(member(M, Models), in_model(M, X)) ), Cautious),
                    assertion(findall(X, myrmex_brave(Program, p(X)), Brave)),
                    assertion(findall(X, myrmex_cautious(Program, p(X)), Cautious)),
                    Brave \== Cautious, Cautious \== []
                  ),
                  Telling),
    Telling > 10.

test(consequences_of_the_solver_as_it_is, [Before, Assumed, After] == [['A', b], ['A'], ['A', c]]) :-
    myrmex_program([rules([{p('A')}]), group(g, rules([{p(b)}]))], Program),
    myrmex_solver(Program, Solver),
    myrmex_retract(Program, g),
    myrmex_add(Program, rules([p(c)])),
    setof(X, myrmex_brave(Solver, p(X)), Before),
    setof(X, myrmex_cautious(Solver, p(X), [assume([p('A')])]), Assumed),
    myrmex_update(Solver),
    setof(X, myrmex_brave(Solver, p(X)), After).

test(minimal_and_maximal_are_those_of_all_models, forall(member(Sense, [minimal, maximal]))) :-
    set_random(seed(19)),
    Option =.. [Sense, [p(1), p(2), p(3)]],
    aggregate_all(count,
                  ( between(1, 100, _),
                    random_program(Rules),
                    myrmex_program(rules(Rules), Program, [on_warning(none)]),
                    sets(Program, [], All),
                    findall(Set, ( member(Set, All), \+ ( member(Other, All), is_beaten(Sense, Set, Other) ) ), Best),
                    sort(Best, Wanted),
                    assertion(sets(Program, [Option], Wanted)),
                    Wanted = [_, _|_]
                  ),
                  Telling),
    Telling > 5.

test(minimal_in_a_pattern, [ forall(member(Option, [minimal(broken(_)), minimal([broken/1]), maximal(not broken(_))])),
                             Models == [[broken('Bulb')], [broken(left), broken(right)]] ]) :-
    circuit(Sources),
    models(Sources, Models, [Option]).

test(minimal_holds_for_one_query, [forall(member(Own-Wanted, [ []-5, [maximal(broken(_))]-1,
                                                               [projection(broken(left)), project(true)]-2 ])),
                                   Counts == [2, Wanted, Wanted]]) :-
    circuit(Sources),
    myrmex_solver(Sources, Solver, Own),
    myrmex_count(Solver, Minimal, [minimal(broken(_))]),
    myrmex_count(Solver, After),
    once(myrmex_solve(Solver, _, [minimal(broken(_))])),
    myrmex_count(Solver, AfterCut),
    Counts = [Minimal, After, AfterCut].

test(mode_that_is_set_after_a_query_stays, Count == 1) :-
    circuit(Sources),
    myrmex_solver(Sources, Solver),
    myrmex_count(Solver, 2, [minimal(broken(_))]),
    myrmex_set(Solver, [maximal(broken(_))]),
    myrmex_count(Solver, Count).

test(minimal_query_is_not_widened, error(myrmex_error(state, _, _))) :-
    circuit(Sources),
    myrmex_solver(Sources, Solver),
    forall(myrmex_solve(Solver, _, [minimal(broken(_))]), myrmex_split(Solver, [], 2, _)).

test(minimal_is_not_ignored, error(domain_error(myrmex_option, _))) :-
    circuit(Sources),
    myrmex_brave(Sources, broken(_), [minimal(broken(_))]).

test(any_atom, Atoms == [a, -b]) :- findall(Atom, myrmex_cautious(text("a. -b. { c }."), Atom), Atoms).

test(projection_follows_updates, [Two, Four, All] == [2, 4, 8]) :-
    myrmex_program(rules([{p(1, a); q}]), Program),
    myrmex_solver(Program, Solver, [projection(p(_, a)), project(true)]),
    myrmex_count(Solver, Two),
    myrmex_add(Program, rules([{p(2, a)}])),
    myrmex_update(Solver),
    myrmex_count(Solver, Four),
    myrmex_count(Solver, All, [projection(default)]).

test(projection_waits_for_the_limit, Count == 0) :-
    myrmex_count(text("p(0). p(X+1) :- p(X)."), Count,
                 [projection([p/1]), time_limit(0.02), on_stop(quiet), on_warning(none)]).

test(stop_is_no_answer, error(myrmex_stopped(time))) :-
    hard(Sources),
    myrmex_brave(Sources, in(_, _), [time_limit(0.02)]).

test(limit_holds_in_grounding, error(myrmex_stopped(time))) :-
    myrmex_brave(text("p(0). p(X+1) :- p(X)."), p(_), [time_limit(0.02), on_warning(none)]).

test(negation_needs_its_atom, error(instantiation_error)) :- myrmex_brave(text("{ p(1) }."), not p(_)).

:- end_tests(literals).
