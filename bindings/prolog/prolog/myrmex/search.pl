:- module(myrmex_search,
          [ solve/3,
            best/3,
            count/3,
            check/4,
            consequence/4,
            ask/4,
            with_projection/3,
            answer/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(library(pairs)).
:- use_module(advice).
:- use_module(collector).
:- use_module(literals).
:- use_module(native).
:- use_module(options).
:- use_module(patterns).
:- use_module(projection).
:- use_module(properties).
:- use_module(scopes).

/** <module> Running a search: its outputs, and what becomes of a stop
*/

:- meta_predicate
    each(4, +, +, -),
    projected(4, +, +, -, -),
    ask(+, +, -, 0),
    with_projection(+, -, 0),
    searching(+, +, +, -, 0),
    answer(+, +, 0).

%!  solve(+Problem, -Terms, +Options) is nondet.
%!  best(+Problem, -Terms, +Options) is semidet.
%!  count(+Problem, -Count, +Options) is det.
%!  check(+Problem, +Atoms, -Verdict, +Options) is semidet.
%!  consequence(+Quantifier, +Problem, ?Literal, +Options) is nondet.
%!  ask(+Problem, +Options, -Solver, :Goal) is semidet.
%
%   Problems and options have their module. The Goal of ask/4 fails if it is stopped.

solve(Problem, Terms, Options) :-
    search_options(Options, OnStop, All),
    partition(is_model_output, All, Outputs, Settings),
    (   hosts_solver(Problem, _) -> Owner = host ; Owner = query ),
    searching(Problem, Settings, OnStop, Solver, models(Outputs, Owner, Solver, OnStop, Terms)).

%   A cursor notices that another query has moved the search. The most common case can do without.
models([], query, Solver, OnStop, Terms) :- !,
    repeat,
    (   solver_next_terms(Solver, Shown) -> Terms = Shown ; !, report_stop(OnStop, Solver), fail ).
models([], host, Solver, OnStop, Terms) :- !, each(solver_next_terms_from, Solver, OnStop, Terms).
models(Outputs, _, Solver, OnStop, Terms) :- wants_one_optimum(Outputs, Solver), !,
    answer(OnStop, Solver, proven_optimum(Solver, Model)),
    deliver(best_output(optimal, Solver), Outputs, Model, Terms).
models(Outputs, _, Solver, OnStop, Terms) :-
    each(solver_next_from, Solver, OnStop, Model),
    deliver(model_output, Outputs, Model, Terms).

each(Next, Solver, OnStop, Result) :-
    Cursor = cursor(0),
    (   handle_note(Solver, projection, _) -> Step = projected(Next) ; Step = Next ),
    repeat,
    arg(1, Cursor, Before),
    (   call(Step, Solver, Before, After, Found)
    ->  nb_setarg(1, Cursor, After), Result = Found
    ;   !, report_stop(OnStop, Solver), fail
    ).

%   The goals after a query may have updated its solver, and may have ended its projection.
projected(Next, Solver, Before, After, Found) :-
    (   handle_note(Solver, projection, _)
    ->  resolve_projection(Solver),
        call(Next, Solver, Before, After, Found)
    ;   throw(error(myrmex_error(state, "another call on its solver has ended this query's projection", []), _))
    ).

%   Outside of optN, the proof mostly comes after the last model, so that none would pass the filter optimal(true).
wants_one_optimum(Outputs, Solver) :-
    once(( member(Output, Outputs), Output == optimal(true) )),
    forall(member(Key-Value, [opt_mode-opt, enum_mode-models, sample-false, extra_models-false]),
           handle_get(Solver, Key, Value)).

proven_optimum(Solver, Model) :-
    Endless is inf,
    solver_best(Solver, Endless, 0, 0, Status, Model),
    (   Status == optimal -> true ; handle_close(Model), fail ).

best(Problem, Terms, Options) :-
    search_options(Options, OnStop, All),
    foldl(take_option, [deadline(Deadline), gap(Gap), absolute_gap(Absolute)], [inf, 0, 0], All, Others),
    partition(is_best_output, Others, Outputs, Settings),
    searching(Problem, Settings, OnStop, Solver,
              ( seconds_until(Deadline, Seconds),
                answer(OnStop, Solver, solver_best(Solver, Seconds, Gap, Absolute, Status, Model)),
                deliver(best_output(Status, Solver), Outputs, Model, Terms)
              )).

seconds_until(Deadline, Seconds) :-
    (   Deadline == inf -> Stamp is inf ; must_be(number, Deadline), Stamp = Deadline ),
    (   abs(Stamp) =:= inf -> Seconds = Stamp ; get_time(Now), Seconds is Stamp - Now ).

is_model_output(model(_)) :- !.
is_model_output(Option) :- is_property(model, Option).

is_best_output(Option) :- ( Option = status(_) ; is_model_output(Option) ; is_property(solver, Option) ), !.

%   The model is closed, unless the host gets it.
deliver(Reader, Outputs, Model, Terms) :-
    (   maplist(call(Reader, Model), Outputs), model_shown(Model, Terms)
    ->  ( memberchk(model(_), Outputs) -> hand_over(Model) ; handle_close(Model) )
    ;   handle_close(Model),
        fail
    ).

model_output(Model, model(Wanted)) :- !, Wanted = Model.
model_output(Model, Property) :- property(Model, Property).

best_output(Status, _, _, status(Wanted)) :- !, Wanted = Status.
best_output(Status, _, _, optimal(Truth)) :- !, ( Status == optimal -> Truth = true ; Truth = false ).
best_output(_, Solver, Model, Output) :-
    (   is_model_output(Output) -> model_output(Model, Output) ; property(Solver, Output) ).

count(Problem, Count, Options) :-
    search_options(Options, OnStop, All),
    take_option(limit(Most), 0xffffffffffffffff, All, Settings),
    (   searching(Problem, Settings, OnStop, Solver, count_up_to(Solver, Most, OnStop, Found)) -> true ; Found = 0 ),
    Count = Found.

count_up_to(Solver, Most, OnStop, Count) :-
    solver_count(Solver, Most, Count),
    (   Count == Most -> true ; report_stop(OnStop, Solver) ).

check(Problem, Atoms, Verdict, Options) :-
    search_options(Options, OnStop, All),
    take_option(unfounded(Wanted), _, All, Settings),
    must_ask_of_all_models(Settings),
    with_solver(Problem, Settings, Solver,
                ( literals(Solver, Atoms, Numbers),
                  answer(OnStop, Solver, solver_check(Solver, Numbers, Found, Unfounded))
                )),
    Verdict-Wanted = Found-Unfounded.

consequence(Quantifier, Problem, Literal, Options) :- ( ground(Literal) ; is_negation(Literal, _) ), !,
    ask(Problem, Options, Solver,
        ( literal(Solver, Literal, Number), solver_holds_in(Solver, Quantifier, Number, Truth) )),
    Truth == true.
consequence(Quantifier, Problem, Atom, Options) :-
    ask(Problem, Options, Solver, consequences(Quantifier, Solver, Atom, Atoms)),
    member(Atom, Atoms).

%   An atom holds in every model if its opposite holds in none.
consequences(Quantifier, Solver, Pattern, Atoms) :-
    instances(Solver, Pattern, Instances),
    maplist(arg(3), Instances, Numbers),
    (   Quantifier == some -> Asked-Wanted = Numbers-true ; maplist(opposite, Numbers, Asked), Wanted = false ),
    solver_holds_in_some_each(Solver, Asked, Answers),
    pairs_keys_values(Pairs, Answers, Instances),
    findall(Atom, member(Wanted-instance(Atom, _, _), Pairs), Atoms).

ask(Problem, Options, Solver, Goal) :-
    search_options(Options, OnStop, Settings),
    must_ask_of_all_models(Settings),
    with_solver(Problem, Settings, Solver, answer(OnStop, Solver, Goal)).

must_ask_of_all_models(Settings) :-
    (   asks_for_extremes(Settings, Option)
    ->  refuse(domain_error(myrmex_option, Option),
               'this question is about all models: go through those with myrmex_solve/3 and myrmex_holds/2')
    ;   true
    ).

searching(Problem, Settings, OnStop, Solver, Goal) :-
    (   hosts_solver(Problem, Own)
    ->  restore_mode(Own),
        ( asks_for_extremes(Settings, _) -> save_mode(Own) ; true )
    ;   true
    ),
    with_solver(Problem, Settings, Solver, ( answer(OnStop, Solver, resolve_projection(Solver)), Goal )).

hosts_solver(_:Solver, Solver) :- handle_type(Solver, solver).

asks_for_extremes(Settings, Option) :- member(Option, Settings), memberchk(Option, [minimal(_), maximal(_)]).

%!  with_projection(+Problem, -Solver, :Goal) is nondet.

with_projection(Problem, Solver, Goal) :- searching(Problem, [], error, Solver, Goal).

%!  answer(+OnStop, +Solver, :Goal) is semidet.
%
%   Calls Goal once. If that gives no answer because Solver was stopped, OnStop says whether to throw.

answer(OnStop, Solver, Goal) :- ( call(Goal) -> true ; report_stop(OnStop, Solver), fail ).

report_stop(OnStop, Solver) :-
    solver_stop_reason(Solver, Reason),
    (   ( Reason == exhausted ; OnStop == quiet ) -> true ; throw(error(myrmex_stopped(Reason), _)) ).

search_options(Options, OnStop, Rest) :-
    option_list(Options, List),
    take_option(on_stop(OnStop), error, List, Rest),
    must_be(atom, OnStop),
    (   memberchk(OnStop, [error, quiet]) -> true ; domain_error(myrmex_on_stop, OnStop) ).

take_option(Option, Default, List, Rest) :-
    option(Option, List, Default),
    functor(Option, Name, Arity),
    functor(Any, Name, Arity),
    exclude(subsumes_term(Any), List, Rest).
