:- module(myrmex_projection,
          [ set_projection/2,
            renew_projection/1,
            resolve_projection/1,
            save_mode/1,
            restore_mode/1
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
    handle_set_note(Solver, projection, pending(List)).

renew_projection(Solver) :-
    (   handle_note(Solver, projection, resolved(Patterns))
    ->  handle_set_note(Solver, projection, pending(Patterns))
    ;   true
    ).

%!  resolve_projection(+Solver) is semidet.
%
%   Fails if the solver is stopped.

resolve_projection(Solver) :-
    (   handle_note(Solver, projection, pending(Patterns))
    ->  maplist(pattern_literals(Solver), Patterns, Lists),
        append(Lists, Numbers),
        solver_project(Solver, Numbers),
        handle_set_note(Solver, projection, resolved(Patterns))
    ;   true
    ).

%!  save_mode(+Solver) is det.
%!  restore_mode(+Solver) is det.
%
%   A query for minimal models changes enum_mode and the projection for itself alone. Changing them back ends its
%   search, so that waits for the next one, and until then the solver can be asked how it went.

save_mode(Solver) :-
    handle_get(Solver, enum_mode, Mode),
    (   handle_note(Solver, projection, Projection) -> true ; Projection = [] ),
    handle_set_note(Solver, earlier_mode, Mode-Projection).

restore_mode(Solver) :-
    (   handle_note(Solver, earlier_mode, Mode-Projection)
    ->  solver_clear_projection(Solver),
        handle_set(Solver, enum_mode, Mode),
        handle_set_note(Solver, projection, Projection),
        renew_projection(Solver),
        handle_set_note(Solver, earlier_mode, [])
    ;   true
    ).
