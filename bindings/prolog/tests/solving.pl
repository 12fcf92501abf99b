:- module(test_solving, []).
:- use_module(support).

/** <module> Models on backtracking, options, properties and errors
*/

subsets(Size, rules([{p(1..Size)}])).

hotels(rules([{hotel(1..4)} = 1, cost(1, 90), cost(2, 70), cost(3, 70), cost(4, 80), #show(hotel/1),
              (#minimize(Cost@2) :- hotel(H), cost(H, Cost))])).

%   Notes the solver that myrmex_solve/3 has made for itself.
keep_solver(Iteration) :- nb_setval(solver, Iteration.solver).

must_be_closed :-
    nb_getval(solver, Solver),
    catch(( myrmex_restart(Solver), fail ), error(existence_error(myrmex_solver, _), _), true).

guess(Terms) :-
    myrmex_solve(text("{ p(1..20) } = 10. :- p(X), p(X+1)."), Terms, [engine(aco), on_iteration(keep_solver)]).

:- begin_tests(solving).

test(all, Models == [[], [p(1)], [p(1), p(2)], [p(2)]]) :- subsets(2, Sources), models(Sources, Models).

test(none, fail) :- pigeons(3, Sources), myrmex_solve(Sources, _).

test(lazy, Count == 5) :- subsets(200, Sources), aggregate_all(count, limit(5, myrmex_solve(Sources, _)), Count).

test(terms_are_a_filter, Count == 3) :- subsets(3, Sources), aggregate_all(count, myrmex_solve(Sources, [_]), Count).

test(cut_frees_the_search) :- once(guess(_)), must_be_closed.

test(exception_frees_the_search) :- catch(( guess(_), throw(boom) ), boom, true), must_be_closed.

test(solver_goes_on, [First, Rest, Again] == [1, 7, 8]) :-
    subsets(3, Sources),
    myrmex_solver(Sources, Solver),
    aggregate_all(count, once(myrmex_solve(Solver, _)), First),
    aggregate_all(count, myrmex_solve(Solver, _), Rest),
    forall(member(Property, [exhausted(true), stop_reason(exhausted), outcome(satisfiable), statistic(models, 8.0)]),
           myrmex_property(Solver, Property)),
    myrmex_restart(Solver),
    myrmex_count(Solver, Again).

test(searches_nest, Count == 16) :-
    subsets(2, Sources),
    myrmex_program(Sources, Program),
    aggregate_all(count, ( myrmex_solve(Program, _), myrmex_solve(Program, _) ), Count).

test(threads_share_a_program, Counts == [64, 64, 64, 64]) :-
    subsets(6, Sources),
    myrmex_program(Sources, Program),
    length(Counts, 4),
    findall(myrmex_count(Program, Count)-Count, member(Count, Counts), Pairs),
    pairs_keys_values(Pairs, Goals, Counts),
    concurrent(4, Goals, []).

test(count_with_limit, Count == 10) :- subsets(100, Sources), myrmex_count(Sources, Count, [limit(10)]).

test(optimal_models, Models == [[hotel(2)], [hotel(3)]]) :-
    hotels(Sources),
    models(Sources, Models, [opt_mode(optN), optimal(true), costs([70]), priorities([2]), kind(stable)]).

test(optimum) :-
    hotels(Sources),
    myrmex_solver(Sources, Solver),
    findall(Costs, myrmex_solve(Solver, _, [costs(Costs)]), All),
    last(All, [70]),
    myrmex_property(Solver, best_costs([70])),
    myrmex_property(Solver, optimum_proven(true)).

test(model_handle) :-
    once(myrmex_solve(text("p(\"a b\"). q. #show p/1."), _, [model(Model)])),
    findall(Property, myrmex_property(Model, Property), Properties),
    assertion(Properties == [terms([p("a b")]), text("p(\"a b\")"), texts(["p(\"a b\")"]), kind(stable), costs([]),
                             priorities([]), optimal(false), consequence_bounds(1, 1), dropped([])]),
    myrmex_literal(Model, not(r), Number),
    forall(member(Literals, [q, "q", \+ r, Number, [], [q, p("a b"), not(r)]]), myrmex_holds(Model, Literals)),
    forall(member(Literals, [r, not(q), [q, r]]), \+ myrmex_holds(Model, Literals)).

test(consequences) :-
    Sources = text("a. 1 { b; c } 1."),
    myrmex_brave(Sources, b),
    myrmex_cautious(Sources, a),
    myrmex_cautious(Sources, not(d), [seed(1)]),
    \+ myrmex_brave(Sources, not(a), []),
    \+ myrmex_cautious(Sources, b).

test(samples, Method == uniform) :-
    subsets(5, Sources),
    myrmex_solver(Sources, Solver, [sample(true)]),
    myrmex_count(Solver, 100, [limit(100)]),
    myrmex_property(Solver, sample_method(Method)).

test(option_forms, Values == [aco, 12, 0.5, '10%', '3,-2', 0.25, true, 18446744073709551615]) :-
    myrmex_solver([], Solver, [engine = aco, aco(ants(12)), aco([delta(0.5), reinforced('10%')]), opt_bound([3, -2]),
                               'mfc.theta'(1r4), check("true"), seed(18446744073709551615)]),
    Keys = [engine, 'aco.ants', 'aco.delta', 'aco.reinforced', opt_bound, 'mfc.theta', check, seed],
    findall(Value, ( member(Key, Keys), myrmex_property(Solver, option(Key, Value)) ), Values).

test(options_of_a_program) :-
    myrmex_program([], Program, [memory_limit(100)]),
    findall(Key-Value, myrmex_property(Program, option(Key, Value)), Pairs),
    memberchk(memory_limit-100, Pairs),
    \+ memberchk(engine-_, Pairs).

test(option_table) :-
    myrmex_option(threads, Description),
    _{type: integer, default: '1'} :< Description,
    myrmex_solver([], Solver),
    forall(myrmex_option(Key, _), myrmex_property(Solver, option(Key, _))).

test(all_properties_of_a_solver) :-
    myrmex_solver(text("a."), Solver),
    myrmex_count(Solver, 1),
    findall(Property, myrmex_property(Solver, Property), Properties),
    subset([outcome(satisfiable), statistic(models, 1.0), option(seed, 0)], Properties),
    \+ myrmex_property(Solver, statistic(nothing, _)).

test(wrong_option) :-
    catch(myrmex_solve([], _, [engine(cdlc)]), Error, true),
    subsumes_term(error(myrmex_error(option, _, _), _), Error),
    message_text(Error, Text),
    once(sub_string(Text, _, _, _, "did you mean `cdcl`")).

test(syntax_error) :-
    catch(myrmex_solve(text("a.\nb c."), _), Error, true),
    Error = error(myrmex_error(syntax, _, [Diagnostic]), _),
    _{severity: error, file: '<text>', line: 2, column: 3} :< Diagnostic,
    message_text(Error, Text),
    once(sub_string(Text, _, _, _, "2 | b c.")).

test(a_stop_is_no_failure, forall(member(Goal, [myrmex_solve(S, _, O), myrmex_count(S, _, O), myrmex_explain(S, _, O),
                                                myrmex_brave(S, in(0, 1), O), myrmex_cautious(S, in(0, 1), O)]))) :-
    hard(S),
    O = [time_limit(0.02)],
    catch(Goal, Error, true),
    subsumes_term(error(myrmex_stopped(time), _), Error),
    message_text(Error, Text),
    once(sub_string(Text, _, _, _, "time limit")).

test(quiet_stop, Count == 0) :-
    pigeons(3, Sources),
    Options = [engine(aco), iterations(3), on_stop(quiet)],
    \+ myrmex_solve(Sources, _, Options),
    myrmex_count(Sources, Count, Options).

test(version_is_that_of_the_pack) :-
    module_property(test_solving, file(File)),
    absolute_file_name('../../../pack.pl', Pack, [relative_to(File)]),
    read_file_to_terms(Pack, Terms, []),
    myrmex_version(Version),
    memberchk(version(Version), Terms).

:- end_tests(solving).
