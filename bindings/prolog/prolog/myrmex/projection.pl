:- module(myrmex_projection,
          [ set_projection/2,
            renew_projection/1,
            resolve_projection/1
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(native).
:- use_module(patterns).

/** <module> A solver's own projection, given as patterns

Finding their instances takes the grounding. So that waits for the next search, whose limits are all set, and is done
again after an update.
*/

%!  set_projection(+Solver, +Patterns) is det.
%!  renew_projection(+Solver) is det.

set_projection(Solver, Patterns) :-
    (   is_list(Patterns) -> List = Patterns ; List = [Patterns] ),
    solver_clear_projection(Solver),
    solver_keep_patterns(Solver, pending(List)).

renew_projection(Solver) :-
    (   solver_patterns(Solver, resolved(Patterns)) -> solver_keep_patterns(Solver, pending(Patterns)) ; true ).

%!  resolve_projection(+Solver) is semidet.
%
%   Fails if the solver is stopped.

resolve_projection(Solver) :-
    (   solver_patterns(Solver, pending(Patterns))
    ->  maplist(pattern_literals(Solver), Patterns, Lists),
        append(Lists, Numbers),
        solver_project(Solver, Numbers),
        solver_keep_patterns(Solver, resolved(Patterns))
    ;   true
    ).
