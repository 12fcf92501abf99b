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

library(clpfd) needs its own `..`, to read `1..2 \/ 4..5`. A module that imports both keeps that one, whichever comes
first. Prolog has no hook for that, so the import of an operator is wrapped.
*/

import_unless_clpfd(Module, Operator, Import) :-
    (   Operator == op(550, xfx, ..), '$local_op'(450, xfx, Module:(..)) -> true ; call(Import) ).

:- initialization(wrap_predicate(system:'$import_ops'(Module, _, Operator), myrmex, Import,
                                 myrmex_operators:import_unless_clpfd(Module, Operator, Import)),
                  now).
