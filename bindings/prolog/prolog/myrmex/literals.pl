:- module(myrmex_literals,
          [ literal/3,
            literals/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(advice).
:- use_module(native).

/** <module> The ways to name a literal

A literal is a ground atom, the text of one as a string, a number that the program has handed out, or any of these
under not/1 or `\+`.
*/

%!  literal(+Handle, +Literal, -Number) is det.
%!  literals(+Handle, +Literals, -Numbers) is det.

literal(Handle, Literal, Number) :-
    must_be(nonvar, Literal),
    (   ( Literal = not(Atom) ; Literal = (\+ Atom) )
    ->  atom_literal(Handle, Atom, Positive),
        Number is -Positive
    ;   atom_literal(Handle, Literal, Number)
    ).

atom_literal(Handle, Atom, Number) :-
    (   integer(Atom) -> Number = Atom
    ;   string(Atom) -> program_atom(Handle, Atom, Number)
    ;   blaming(program_atom_from_nodes(Handle, Atom, Number), 'the atom', Atom, [])
    ).

literals(Handle, Literals, Numbers) :-
    must_be(list, Literals),
    maplist(literal(Handle), Literals, Numbers).
