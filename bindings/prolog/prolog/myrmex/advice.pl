:- module(myrmex_advice,
          [ refuse/2,
            blaming/4
          ]).
:- use_module(library(apply)).
:- use_module(operators).

/** <module> Errors that name the fact or the rule, and say what to write
*/

:- meta_predicate blaming(0, +, +, +).

%!  refuse(+Formal, +Advice) is det.
%
%   Throws an error whose message ends with Advice.

refuse(Attributed, Advice) :-
    copy_term_nat(Attributed, Formal),
    throw(error(Formal, context(_, Advice))).

%!  blaming(:Goal, +Place, +Term, +Names:list) is semidet.
%
%   If Goal refuses Term, the error shows it, after a Place such as 'the fact' or rule(2). Names are those of its
%   variables, as Name=Variable.

blaming(Goal, Place, Term, Names) :- catch(Goal, error(Formal, Context), blame(Formal, Context, Place, Term, Names)).

blame(Formal, Context, Place, Term, Names) :-
    (   advice(Formal, Context, Advice)
    ->  term_words(Term, Names, Words),
        (   Place =.. [Noun, Which] -> format(string(Where), '~w ~q', [Noun, Which]) ; Where = Place ),
        format(string(Message), 'in ~w, `~w`: ~w', [Where, Words, Advice]),
        throw(error(Formal, context(_, Message)))
    ;   throw(error(Formal, Context))
    ).

term_words(Original, Given, Words) :-
    copy_term_nat(Original-Given, Term-Names),
    maplist(name_variable, Names),
    (   acyclic_term(Term) -> numbervars(Term, 0, _, [singletons(true)]) ; true ),
    format(string(Words), '~W',
           [Term, [quoted(true), numbervars(true), max_depth(12), spacing(next_argument), module(myrmex_advice)]]).

name_variable(Name = '$VAR'(Name)).

advice(Formal, Context, Advice) :-
    Formal \= resource_error(_),
    (   Context = context(_, Own), nonvar(Own) -> Advice = Own ; advice(Formal, Advice) -> true ).

advice(type_error(myrmex_term, Number),
       'the solver has only integers: scale and round, as in Cents is round(X * 100)') :-
    number(Number).
advice(type_error(myrmex_term, _), 'write it with atoms, integers, strings and compounds that have arguments').
advice(representation_error(int64_t),
       'integers have 64 bits: scale it down, or if it is only a name, make a string of it with number_string/2').
advice(representation_error(utf8), 'leave out the surrogate, which is no character').
advice(instantiation_error, 'bind its variables first').
advice(domain_error(acyclic_term, _), 'write it without the cycle').
advice(type_error(callable, _), 'write an atom of the program, such as p or p(1)').
advice(domain_error(myrmex_name, Name), Advice) :- name_advice(Name, Advice).

name_advice(Arrow, 'write (If, Then ; \\+ If, Else), or a rule for each case') :- memberchk(Arrow, [->, *->]).
name_advice(!, 'rules have no order and no cut: leave it out, and give the other rules the opposite condition').
name_advice(',', 'only one literal can stand here: write a rule such as (both(X) :- a(X), b(X)), and use its head').
name_advice(;, 'only one literal can stand here: write a rule such as (either(X) :- a(X) ; b(X)), and use its head').
name_advice(_, 'the name of a predicate is a small ASCII letter, and then letters, digits or _').
