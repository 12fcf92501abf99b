:- module(myrmex_literals,
          [ literal/3,
            literals/3,
            literal_term/3,
            parse_term/2,
            is_negation/2,
            opposite/2
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(advice).
:- use_module(native).
:- use_module(wording).

/** <module> The ways to name a literal

A literal is a ground atom, the text of one as a string, a number that the program has handed out, or any of these
under not/1 or `\+`.
*/

%!  literal(+Handle, +Literal, -Number) is det.
%!  literals(+Handle, +Literals, -Numbers) is det.

literal(Handle, Literal, Number) :-
    must_be(nonvar, Literal),
    (   is_negation(Literal, Atom)
    ->  atom_literal(Handle, Atom, Positive),
        opposite(Positive, Number)
    ;   atom_literal(Handle, Literal, Number)
    ).

atom_literal(Handle, Atom, Number) :-
    (   integer(Atom) -> Number = Atom
    ;   string(Atom)
    ->  catch(program_atom(Handle, Atom, Number), error(Formal, Context),
              ( as_reworded(Atom, Term, error(Formal, Context)), atom_literal(Handle, Term, Number) ))
    ;   blaming(handle_atom(Handle, Atom, Number), 'the atom', Atom, [])
    ).

literals(Handle, Literals, Numbers) :-
    must_be(list, Literals),
    maplist(literal(Handle), Literals, Numbers).

%!  is_negation(+Literal, -Atom) is semidet.

is_negation(Literal, Atom) :- nonvar(Literal), ( Literal = not(Atom) -> true ; Literal = (\+ Atom) ).

%!  opposite(+Number, -Opposite) is det.

opposite(Number, Opposite) :- Opposite is -Number.

%!  literal_term(+Handle, +Number, -Literal) is semidet.
%
%   Fails for an atom without a name.

literal_term(Handle, Number, Literal) :-
    handle_terms_of(Handle, [Number], [Atom]),
    Atom \== ''(),
    (   Number > 0 -> Literal = Atom ; Literal = not(Atom) ).

%!  parse_term(+Text, -Term) is det.

parse_term(Text, Term) :-
    catch(terms_parse(Text, [Term]), error(Formal, Context), as_reworded(Text, Term, error(Formal, Context))).

%   The text of an atom in a finding may be given back, although the input language cannot read its quoted names.
as_reworded(Text, Term, Error) :-
    (   Error = error(myrmex_error(_, _, _), _), text_to_string(Text, String), reworded_term(String, Term)
    ->  true
    ;   throw(Error)
    ).
