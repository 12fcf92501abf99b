:- module(myrmex_operators,
          [ op(900, fy, not),
            op(560, xfx, @),
            op(550, xfx, ..),
            op(200, fy, @),
            op(150, fx, #)
          ]).
:- use_module(library(prolog_wrap)).

/** <module> The operators in which rules are written

An interval binds less than arithmetic and more than `:`, so that `p(X) : X = 1..N-1` reads as it does in text.

library(clpfd) needs its own `..`, to read `1..2 \/ 4..5`, and library(chr) its own `@`, for the names of rules. A module
that imports one of them keeps that operator, whichever comes first. Prolog has no hook for that, so the import of an
operator is wrapped.
*/

yields_to(op(550, xfx, ..), 450).
yields_to(op(560, xfx, @), 1200).

import_unless_taken(Module, Operator, Import) :-
    (   ground(Operator), yields_to(Operator, Priority), Operator = op(_, Type, Name),
        '$local_op'(Priority, Type, Module:Name)
    ->  true
    ;   call(Import)
    ).

:- initialization(wrap_predicate(system:'$import_ops'(Module, _, Operator), myrmex, Import,
                                 myrmex_operators:import_unless_taken(Module, Operator, Import)),
                  now).
