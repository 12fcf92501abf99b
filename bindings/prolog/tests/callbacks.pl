:- module(test_callbacks, []).
:- use_module(support).

/** <module> Goals as callbacks, and the ways to stop a search
*/

:- dynamic seen/1.

note(Term) :- assertz(seen(Term)).

noted(Terms) :- findall(Term, retract(seen(Term)), Terms).

double_the_colony(Iteration) :-
    _{solver: Solver, number: Number, member_scores: Scores} :< Iteration,
    length(Scores, Ants),
    note(Ants),
    More is 2 * Ants,
    myrmex_set(Solver, [aco(ants(More))]),
    Number < 3.

look_at_the_candidate(Iteration) :-
    myrmex_property(Iteration.solver, best_candidate(Model)),
    myrmex_property(Model, kind(Kind)),
    note(Kind),
    fail.

throw_on(Ball, _) :- throw(Ball).

note_code(Diagnostic) :- note(Diagnostic.code).

problem(itself, Program, Program).
problem(copy, Program, [Program, text("c.")]).
problem(solver, Program, Solver) :- myrmex_solver(Program, Solver), myrmex_close(Program).

stops(Goal, Reason) :- catch(( Goal, fail ), error(myrmex_stopped(Found), _), true), Found == Reason.

:- begin_tests(callbacks, [setup(noted(_))]).

test(iterations, Sizes == [10, 20, 40]) :-
    endless(Solver, [aco(ants(10)), on_iteration(double_the_colony)]),
    stops(myrmex_solve(Solver, _), callback),
    noted(Sizes).

test(candidate, Kinds == [candidate]) :-
    endless(Solver, [on_iteration(look_at_the_candidate)]),
    stops(myrmex_solve(Solver, _), callback),
    noted(Kinds).

test(removed) :-
    endless(Solver, [on_iteration(throw_on(boom)), on_poll(fail)]),
    myrmex_set(Solver, [on_iteration(none), on_poll(none), iterations(20)]),
    stops(myrmex_solve(Solver, _), iterations).

test(throws, [forall(member(Option, [on_iteration(throw_on(f(1.5))), on_poll(throw(f(1.5)))])), Ball == f(1.5)]) :-
    endless(Solver, [Option]),
    catch(myrmex_solve(Solver, _), Ball, true),
    myrmex_property(Solver, stop_reason(callback)).

test(unknown_goal, error(existence_error(procedure, _))) :-
    endless(Solver, [on_iteration(nothing)]),
    myrmex_solve(Solver, _).

test(warnings_are_printed, Code == 'atom-undefined') :-
    printed(models(text("a :- b."), [[]]), [myrmex_warning(Diagnostic)]),
    _{severity: warning, code: Code} :< Diagnostic,
    message_text(myrmex_warning(Diagnostic), Text),
    once(sub_string(Text, _, _, _, "a :- b.")).

test(warnings_go_to_a_goal, Codes == [encoding, 'atom-undefined']) :-
    models([bytes(b, "p(\"\xE9\\")."), text("a :- b.")], [_], [on_warning(note_code)]),
    noted(Codes).

test(warnings_go_to_the_program, [forall(member(Use, [itself, copy, solver])), Codes == ['atom-undefined']]) :-
    myrmex_program(text("a :- b."), Program, [on_warning(note_code)]),
    problem(Use, Program, Problem),
    printed(models(Problem, [_]), []),
    noted(Codes).

test(assumption_without_a_rule, Codes == ['assumption-undefined']) :-
    models(text("{ tea }."), [], [assume([tae]), on_warning(note_code)]),
    noted(Codes).

test(own_goal_for_warnings_goes_first, [forall(member(Goal, [none, [_]>>true])), Codes == []]) :-
    myrmex_program(text("a :- b."), Program, [on_warning(note_code)]),
    printed(models(Program, [_], [on_warning(Goal)]), []),
    noted(Codes).

test(throwing_warning_of_the_program_loses_no_model, Models == [[], [c]]) :-
    myrmex_program(text("{ c }. a :- b."), Program, [on_warning(throw_on(boom))]),
    myrmex_solver(Program, Solver),
    error_of(myrmex_solve(Solver, _), boom),
    models(Solver, Models, [on_warning(none)]).

test(throwing_warning_loses_no_model, Models == [[], [c]]) :-
    myrmex_solver(text("{ c }. a :- b."), Solver, [on_warning(throw_on(boom))]),
    catch(( myrmex_solve(Solver, _), fail ), boom, true),
    models(Solver, Models, [on_warning(none)]).

test(time_limit_in_a_search, forall(member(Threads, [1, 2]))) :-
    hard(Sources),
    times_out(myrmex_solve(Sources, _, [threads(Threads)])).

test(time_limit_in_grounding) :-
    times_out(myrmex_solve(text("p(0). p(X+1) :- p(X)."), _)).

test(time_limit_in_writing) :-
    times_out(myrmex_write(text("p(0). p(X+1) :- p(X)."), text, user_output)).

test(time_limit_in_a_goal_for_facts) :-
    times_out(myrmex_solver(facts(( repeat, fail )), _)).

test(cancel_from_another_thread) :-
    endless(Solver, []),
    thread_create(myrmex_cancel(Solver), Thread),
    stops(myrmex_solve(Solver, _), cancel),
    thread_join(Thread),
    myrmex_clear_cancel(Solver),
    stops(myrmex_solve(Solver, _, [time_limit(0.01)]), time).

test(cancel_a_program, Models == [[b]]) :-
    myrmex_program([], Program),
    myrmex_cancel(Program),
    stops(myrmex_add(Program, text("a.")), cancel),
    myrmex_clear_cancel(Program),
    myrmex_add(Program, text("b.")),
    models(Program, Models).

:- end_tests(callbacks).
