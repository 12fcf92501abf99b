:- module(myrmex_scopes,
          [ new_program/3,
            new_solver/3,
            with_program/4,
            with_solver/4
          ]).
:- use_module(library(apply)).
:- use_module(collector).
:- use_module(native).
:- use_module(options).
:- use_module(sources).

/** <module> Handles that are closed when their goal is done, or if they cannot be finished

Prolog blocks signals in the first goal of setup_call_cleanup/3. So only the making of an empty handle stands there.
*/

:- meta_predicate
    new_program(:, +, -),
    new_solver(:, +, -),
    with_program(:, +, -, 0),
    with_solver(:, +, -, 0).

%!  new_program(:Sources, +Options, -Program) is det.
%!  new_solver(:Problem, +Options, -Solver) is det.

new_program(Sources, Options, Program) :-
    keep(open_program(Sources, Made, Rest), (fill_program(Made, Options, Rest), Program = Made), Made).

new_solver(Problem, Options, Solver) :-
    with_program(Problem, Options, Program,
                 keep(open_solver(Program, Made), (set_options(Made, Options), Solver = Made), Made)).

keep(Open, Finish, Handle) :-
    setup_call_catcher_cleanup(Open, once(Finish), Catcher, ( Catcher == exit -> true ; handle_close(Handle) )).

%!  with_program(:Problem, +Options, -Program, :Goal) is nondet.
%!  with_solver(:Problem, +Options, -Solver, :Goal) is nondet.
%
%   A problem that is such a handle already is used as it is, and stays open.

with_program(_:Program, _, Program0, Goal) :- handle_type(Program, _), !,
    Program0 = Program,
    call(Goal).
with_program(Sources, Options, Program, Goal) :-
    include(subsumes_term(on_warning(_)), Options, Shared),
    setup_call_cleanup(open_program(Sources, Program, Rest),
                       (fill_program(Program, Shared, Rest), Goal),
                       handle_close(Program)).

with_solver(_:Problem, Options, Solver, Goal) :- handle_type(Problem, solver), !,
    Solver = Problem,
    set_options(Solver, Options),
    call(Goal).
with_solver(Problem, Options, Solver, Goal) :-
    with_program(Problem, Options, Program,
                 setup_call_cleanup(open_solver(Program, Solver),
                                    (set_options(Solver, Options), Goal),
                                    handle_close(Solver))).

%   Sources that start with a program go into a copy of it.
open_program(Module:Sources, Program, Module:Rest) :-
    collect_forgotten,
    (   nonvar(Sources), ( Sources = [First|Rest] ; First-Rest = Sources-[] ), handle_type(First, _)
    ->  program_copy(First, Program)
    ;   Rest = Sources,
        program_new(Program),
        print_warnings(Program)
    ).

fill_program(Program, Options, Sources) :-
    set_options(Program, Options),
    add_sources(Program, Sources).

open_solver(Program, Solver) :-
    collect_forgotten,
    solver_new(Program, Solver).
