:- module(test_misuse, []).
:- use_module(support).

/** <module> Wrong arguments, closed handles, other threads and garbage collection harm nobody
*/

handles(Program, Solver, Model) :-
    myrmex_program(text("{ a; b }. #external e."), Program),
    myrmex_solver(Program, Solver),
    once(myrmex_solve(Solver, _, [model(Model)])).

odd_arguments(Terms) :-
    handles(Program, Solver, Model),
    handles(Closed, ClosedSolver, ClosedModel),
    maplist(myrmex_close, [Closed, ClosedSolver, ClosedModel]),
    Cyclic = f(Cyclic),
    Loop = [a|Loop],
    Huge is 2**100,
    mutex_create(Mutex),
    Terms = [_, a, text, "a\0\", 0, -2147483648, Huge, 1.5, [], [_], [a|_], [1, a], f(_), _{}, Cyclic, Loop, Mutex,
             Program, Program, Solver, Solver, Model, Closed, ClosedSolver, ClosedModel].

random_of(Terms, Copy) :- random_member(Term, Terms), copy_term(Term, Copy).

%   Gives `error`, `true` or `false`. Any other exception gets out.
attempt(Goal, Result) :- catch(( Goal -> Result = true ; Result = false ), error(_, _), Result = error).

close_own(Iteration) :- myrmex_close(Iteration.solver).

solve_own(Iteration) :- myrmex_solve(Iteration.solver, _).

recurse(_) :- endless(Solver, [on_iteration(recurse)]), myrmex_solve(Solver, _).

collect(Iteration) :- garbage_collect, garbage_collect_atoms, trim_stacks, Iteration.number < 3.

%   Its first message says that the search is running.
searching(Solver, Options, Thread) :-
    thread_self(Me),
    endless(Solver, [on_poll(( thread_peek_message(Me, running) -> true ; thread_send_message(Me, running) ))|Options]),
    thread_create(myrmex_solve(Solver, _), Thread),
    thread_get_message(running).

finish(Thread, Status) :- thread_join(Thread, Status), ignore(thread_get_message(main, running, [timeout(0)])).

live_handles(Count) :- garbage_collect, garbage_collect_atoms, aggregate_all(count, current_blob(_, myrmex), Count).

until_closed(Goal) :- catch(( repeat, Goal, fail ), error(existence_error(_, _), _), true).

:- begin_tests(misuse).

test(random_arguments) :-
    set_random(seed(3)),
    module_property(myrmex, exports(Exports)),
    findall(Result,
            ( member(Name/Arity, Exports),
              odd_arguments(Terms),
              between(1, 300, _),
              length(Arguments, Arity),
              maplist(random_of(Terms), Arguments),
              Goal =.. [Name|Arguments],
              attempt(Goal, Result)
            ),
            Results),
    subset([true, error], Results).

test(random_sources_and_options) :-
    set_random(seed(5)),
    odd_arguments(Terms),
    Shapes = [rules(_), rules(_, _), facts(_, true), text(_), text(_, _), bytes(_, _), stream(_, _), const(_, _),
              function(_, _), droppable(_, _, _, _, _), statements(_), statements([rule(_, _)]),
              statements([rule([], at_least(_, _))]),
              statements([minimize(_, _)]), statements([show(_, _)]), statements([external(_, _)]), group(_, _),
              statements([heuristic(_, _, _, _, _)]), statements([edge(_, _, _)]), statements([droppable(_, _, _)]),
              statements([theory_atom(_, _, [element(_, _)], _)]), trees(_), trees([rule(_, _, _)]), scripts(_, _)],
    Options = [seed(_), aco(_), assume(_), hint(_), external(_, _), on_stop(_), costs(_), model(_), _ = _,
               nogood(_), propagator(_), propagator([check(_)]), value(_, _)],
    findall(Result,
            ( ( member(Shape, Shapes), Goal = myrmex_solve(Shape, _)
              ; member(Shape, Options), Goal = myrmex_solve([], _, [Shape])
              ),
              term_variables(Shape, Holes),
              between(1, 100, _),
              maplist(random_of(Terms), Holes),
              attempt(Goal, Result)
            ),
            Results),
    subset([true, error], Results).

test(wrong_blob, error(type_error(myrmex_solver, _))) :- handles(Program, _, _), myrmex_restart(Program).

test(unbound_handle, error(instantiation_error)) :- myrmex_restart(_).

test(use_after_close, error(existence_error(myrmex_model, Model))) :-
    handles(_, _, Model),
    myrmex_close(Model),
    myrmex_close(Model),
    myrmex_holds(Model, a).

test(closed_in_any_order) :-
    handles(Program, Solver, Model),
    myrmex_close(Program),
    myrmex_brave(Solver, a),
    myrmex_close(Solver),
    myrmex_holds(Model, not(c)).

test(closed_between_models, error(existence_error(myrmex_solver, _))) :-
    handles(_, Solver, _),
    forall(myrmex_solve(Solver, _), myrmex_close(Solver)).

test(closed_by_its_callback, error(existence_error(myrmex_solver, _))) :-
    endless(Solver, [on_iteration(close_own)]),
    myrmex_solve(Solver, _).

test(searched_by_its_callback, error(myrmex_error(busy, _, _))) :-
    endless(Solver, [on_iteration(solve_own)]),
    myrmex_solve(Solver, _).

test(callbacks_without_end, error(resource_error(nested_callbacks))) :- recurse(_).

test(collected_in_a_callback, fail) :-
    endless(Solver, [on_iteration(collect)]),
    myrmex_solve(Solver, _, [on_stop(quiet)]).

test(stream_closed_by_a_callback, error(existence_error(stream, _))) :-
    open_null_stream(Out),
    myrmex_program(text("p(1..1000). a :- b."), Program, [on_warning([_]>>close(Out))]),
    myrmex_write(Program, text, Out).

test(closed_by_another_thread) :-
    searching(Solver, [], Thread),
    catch(myrmex_restart(Solver), error(myrmex_error(Kind, _, _), _), true),
    myrmex_close(Solver),
    finish(Thread, exception(error(existence_error(myrmex_solver, _), _))),
    Kind == busy.

test(closed_while_others_read) :-
    myrmex_program(text("p(1..2000, \"text\")."), Program),
    forall(between(1, 20, _),
           ( myrmex_solver(Program, Solver),
             once(myrmex_solve(Solver, _, [model(Model)])),
             Figures = catch(myrmex_property(Solver, _), error(myrmex_error(busy, _, _), _), true),
             concurrent(4, [ until_closed(myrmex_property(Model, _)), until_closed(Figures), until_closed(Figures),
                             ( sleep(0.005), myrmex_close(Solver), myrmex_close(Model) ) ], [])
           )).

test(thread_ends_in_a_search,
     forall(( member(Threads, [1, 2]),
              member(Signal-Wanted, [thread_exit(gone)-exited(gone), throw(boom)-exception(boom)]) ))) :-
    searching(Solver, [threads(Threads)], Thread),
    thread_signal(Thread, Signal),
    finish(Thread, Status),
    assertion(Status == Wanted),
    \+ myrmex_solve(Solver, _, [on_poll(fail), on_stop(quiet)]).

test(thread_ends_in_a_nested_callback, forall(member(Wrap, [call, ignoring_exceptions]))) :-
    Inner = myrmex_solve(text("{ a }."), _, [on_poll(call(Wrap, thread_exit(gone)))]),
    thread_create(myrmex_solve(text("{ b }."), _, [on_poll(Inner)]), Thread),
    thread_join(Thread, Status),
    assertion(Status == exited(gone)).

ignoring_exceptions(Goal) :-
    catch(Goal, _, true).

test(engine_destroyed_in_a_search) :-
    engine_create(Terms, myrmex_solve(text("{ p(1..50) }."), Terms), Engine),
    engine_next(Engine, First),
    engine_next(Engine, Second),
    engine_destroy(Engine),
    First \== Second.

test(forgotten_handles_are_collected) :-
    live_handles(Before),
    in_thread(forall(between(1, 300, _), handles(_, _, _)), [], true),
    between(1, 100, _),
    live_handles(After),
    ( After < Before + 100 -> ! ; sleep(0.05), fail ).

test(forgotten_handles_do_not_wait_for_other_atoms,
     [ forall(member(Request, [myrmex_program(Large, _), myrmex_solver(Large, _), myrmex_solve(Large, _, [model(_)])])),
       setup(( current_prolog_flag(agc_margin, Margin), set_prolog_flag(agc_margin, 0) )),
       cleanup(set_prolog_flag(agc_margin, Margin))
     ]) :-
    Large = text("p(1..20000). #show."),
    live_handles(_),
    myrmex_native:weight_of_handles(Before),
    once(( between(1, 5000, Made),
           \+ \+ Request,
           myrmex_native:weight_of_handles(Open),
           Open - Before < Made * (8 << 20)
         )).

test(forgotten_models_count_with_their_grounding) :-
    myrmex_solver(text("{ p(1..20000) }. #show."), Solver),
    once(myrmex_solve(Solver, [], [model(Model)])),
    myrmex_native:weight_of_handles(With),
    myrmex_close(Model),
    myrmex_native:weight_of_handles(Without),
    With - Without > 20000 * 8.

test(model_outlives_collected_makers) :-
    findall(Model, handles(_, _, Model), [Model]),
    live_handles(_),
    myrmex_holds(Model, not(e)).

:- end_tests(misuse).
