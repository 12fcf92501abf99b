:- module(myrmex_term_text,
          [ rigid_copy/3,
            tokens_text/2,
            term//1,
            arithmetic//1,
            data//1,
            predicate//1,
            name//1,
            string//1,
            separated//3,
            operands/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(advice).
:- use_module(native, [plain_name/1]).
:- use_module(operators).

/** <module> The terms of a rule, as text of the input language

The grammar rules give tokens: atomic text, and the rule's own variables, which tokens_text/2 names at the end. The
user's text gets among them in two ways only, as a plain name and as an escaped string, so it cannot end its term. Data
takes the same shape here as in c/nodes_in.c.
*/

:- meta_predicate separated(+, 3, +, ?, ?).

%!  rigid_copy(+Term, +Names:list, -Copy) is det.
%
%   Copy has variables that unify with nothing, so that no pattern of the grammar can bind one. Each remembers its name
%   in Names, a list of Name=Variable, if the input language can spell that.

rigid_copy(Term, Names, Copy) :-
    must_be(acyclic, Term),
    copy_term_nat(Term-Names, Copy-Copied),
    term_variables(Copy, Variables),
    maplist(make_rigid, Variables),
    maplist(remember_name, Copied).

make_rigid(Variable) :- put_attr(Variable, myrmex_term_text, nameless).

remember_name(Name = Variable) :-
    atom_codes(Name, [First|Codes]),
    (   between(0'A, 0'Z, First), max_list([First|Codes], Most), Most < 128
    ->  put_attr(Variable, myrmex_term_text, named(Name))
    ;   true
    ).

attr_unify_hook(_, _) :- fail.

%!  tokens_text(+Tokens, -Text:string) is det.
%
%   A variable that occurs once becomes `_`, so that `\+ p(X)` means "for no X", as in Prolog.

tokens_text(Rigid, Text) :-
    term_variables(Rigid, Originals),
    copy_term_nat(Originals-Rigid, Copies-Tokens),
    term_singletons(Tokens, Singletons),
    maplist(=('_'), Singletons),
    (   maplist(own_name, Originals, Copies)
    ->  true
    ;   term_variables(Tokens, Variables),
        foldl(name_variable, Variables, 0, _)
    ),
    atomics_to_string(Tokens, Text).

own_name(Original, Name) :- ( Name == '_' -> true ; get_attr(Original, myrmex_term_text, named(Name)) ).

name_variable(Name, Number, Next) :-
    format(atom(Name), '~W', ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

%!  term(+Term)// is det.
%!  arithmetic(+Term)// is det.
%
%   A term whose operators are evaluated. In arithmetic, a function that the solver cannot evaluate is an error.

term(Term) --> expression(term, 0, Term).

arithmetic(Term) --> expression(arithmetic, 0, Term).

%   An operator that binds less than Least needs parentheses.
expression(_, _, Term) --> { \+ compound(Term) }, !, data(Term).
expression(_, _, #data(Term)) --> !, data(Term).
expression(_, _, @Call) --> !, [@], predicate(Call).
expression(Mode, _, (A ; B)) --> !,
    { operands(;, (A ; B), Choices) },
    ['('], separated(Choices, expression(Mode, 0), ;), [')'].
expression(Mode, _, -Term) --> !, [-], expression(Mode, 8, Term).
expression(_, Least, +Term) --> !, expression(arithmetic, Least, Term).
expression(_, _, \Term) --> !, [~], expression(arithmetic, 8, Term).
expression(_, _, abs(Term)) --> !, ['|'], arithmetic(Term), ['|'].
expression(_, Least, A mod B) --> !,
    { must_have_one_value(B) },
    expression(arithmetic, Least, (A rem B + B) rem B).
expression(_, Least, A div B) --> !,
    { must_have_one_value(A) },
    expression(arithmetic, Least, (A - A mod B) // B).
expression(_, Least, Term) --> { operation(Term, A, Token, B, Binding) }, !,
    { must_not_add_to_interval(Term),
      Tighter is Binding + 1,
      (   Token == ** -> Left-Right = Tighter-Binding ; Left-Right = Binding-Tighter ),
      (   Binding < Least -> Open-Close = '('-')' ; Open-Close = ''-'' )
    },
    [Open], expression(arithmetic, Left, A), [Token], expression(arithmetic, Right, B), [Close].
expression(term, _, Term) --> !, structure(term, Term).
expression(arithmetic, _, Term) -->
    { compound_name_arity(Term, Name, Arity),
      refuse(type_error(evaluable, Name/Arity), 'to keep an operator as data, wrap its term in #data(...)')
    }.

operation(A .. B, A, .., B, 1).
operation(A xor B, A, ^, B, 2).
operation(A \/ B, A, ?, B, 3).
operation(A /\ B, A, &, B, 4).
operation(A + B, A, +, B, 5).
operation(A - B, A, -, B, 5).
operation(A * B, A, *, B, 6).
operation(A / B, A, /, B, 6).
operation(A // B, A, /, B, 6).
operation(A rem B, A, \, B, 6).
operation(A ** B, A, **, B, 7).
operation(A ^ B, A, **, B, 7).

%   The solver has no floored division, and its definition repeats an operand.
must_have_one_value(Term) :-
    (   sub_term(Part, Term), ( Part = _.._ ; Part = (_ ; _) ; Part = @_ )
    ->  refuse(domain_error(myrmex_single_value, Term), 'under mod and div, bind a variable to it first')
    ;   true
    ).

%   library(clpfd) declares `..` so that 1..N-1 reads as (1..N)-1, which would give other numbers without a word.
must_not_add_to_interval(Term) :-
    (   member(Term, [(_.._) + _, (_.._) - _, _ + (_.._), _ - (_.._)])
    ->  refuse(domain_error(myrmex_term, Term),
               'put the ends of the interval in parentheses, as in 1..(N-1): the `..` of library(clpfd) binds tighter')
    ;   true
    ).

%!  data(+Term)// is det.
%
%   A term in which nothing is evaluated.

data(Term) --> { var(Term) }, !, [Term].
data(Term) --> { integer(Term) }, !,
    { between(-0x8000000000000000, 0x7fffffffffffffff, Term) -> true ; representation_error(int64_t) },
    [Term].
data(Term) --> { string(Term) }, !, string(Term).
data(-Term) --> { is_function(Term) }, !, [-], data(Term).
data(Term) --> structure(data, Term).

is_function(Term) :-
    ( Term == [] -> true ; callable(Term) ),
    \+ member(Term, [-_, #inf, #sup]).

structure(_, #inf) --> !, ['#inf'].
structure(_, #sup) --> !, ['#sup'].
structure(Part, (A, B)) --> !, { right_operands((A, B), Terms) }, arguments(Part, Terms).
structure(Part, Term) --> { name_arguments(Term, Name, Terms) }, function(Part, Name, Term, Terms).

function(Part, '', Tuple, Terms) --> { compound(Tuple) }, !,
    (   { Terms = [Only] }
    ->  ['('], call(Part, Only), [',)']
    ;   arguments(Part, Terms)
    ).
function(_, _, Term, []) --> { compound(Term) }, !, { refuse(type_error(myrmex_term, Term), _) }.
function(Part, Name, _, Terms) --> { plain_name(Name) }, !,
    [Name], ( { Terms == [] } -> [] ; arguments(Part, Terms) ).
function(Part, Name, _, Terms) -->
    { Name == [] -> Text = nil ; atom_string(Name, Text) },
    ['_quoted'], arguments(Part, [Text|Terms]).

name_arguments(Term, Name, Terms) :-
    (   compound(Term) -> compound_name_arguments(Term, Name, Terms) ; Name-Terms = Term-[] ),
    (   ( atom(Name) ; Name == [] ) -> true ; refuse(type_error(myrmex_term, Term), _) ).

arguments(Part, Terms) --> ['('], separated(Terms, Part, ','), [')'].

right_operands((A, B), [A|Terms]) :- !, right_operands(B, Terms).
right_operands(Last, [Last]).

%!  predicate(+Term)// is det.
%!  name(+Atom)// is det.
%
%   A plain name, with or without arguments.

predicate(Term) -->
    { must_be(callable, Term), name_arguments(Term, Name, Terms) },
    name(Name), ( { Terms == [] } -> [] ; arguments(term, Terms) ).

name(Name) --> { plain_name(Name) }, !, [Name].
name(Name) --> { must_be(nonvar, Name), refuse(domain_error(myrmex_name, Name), _) }.

%!  string(+Text)// is det.

string(Text) --> { string_codes(Text, Codes), phrase(escaped(Codes), Escaped), string_codes(Token, Escaped) },
    ['"', Token, '"'].

escaped([]) --> [].
escaped([Code|Codes]) --> escape(Code), escaped(Codes).

escape(0'") --> !, `\\"`.
escape(0'\\) --> !, `\\\\`.
escape(0'\n) --> !, `\\n`.
escape(Code) --> { unwritable(Code, Name) }, !,
    { refuse(representation_error(Name), 'text has no way to write it, but facts/1 and facts/2 take it') }.
escape(Code) --> [Code].

unwritable(0, nul_character).
unwritable(0'\r, carriage_return).

%!  separated(+Items, :Item, +Separator)// is det.

separated([], _, _) --> [].
separated([First|Rest], Item, Separator) -->
    call(Item, First),
    (   { Rest == [] } -> [] ; [Separator], separated(Rest, Item, Separator) ).

%!  operands(+Operator, +Term, -Operands) is det.
%
%   Operands are the leaves of a tree of the binary Operator.

operands(Operator, Term, Operands) :- operands(Operator, Term, Operands, []).

operands(Operator, Term, Operands, Tail) :-
    (   compound(Term), compound_name_arguments(Term, Operator, [A, B])
    ->  operands(Operator, A, Operands, Middle),
        operands(Operator, B, Middle, Tail)
    ;   Operands = [Term|Tail]
    ).
