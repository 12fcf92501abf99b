:- module(myrmex_rule_text,
          [ rules_text/2,
            clause_text/3,
            data_text/2
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(advice).
:- use_module(operators).
:- use_module(term_text).

/** <module> Rules and directives, as text of the input language

The C API takes rules with variables as text only. Each term gets one line, so that a line number in a message, a
conflict or a repair is the term's place in its list.
*/

%!  rules_text(+Rules:list, -Text:string) is det.

rules_text(Rules, Text) :-
    must_be(list, Rules),
    foldl(numbered_line, Rules, Lines, 1, _),
    atomics_to_string(Lines, Text).

numbered_line(Rule, Line, Number, Next) :-
    blaming(line(Rule, [], ['\n'], Line), rule(Number), Rule, []),
    Next is Number + 1.

%!  clause_text(+Clause, +Names:list, -Text:string) is det.
%
%   Text has no line break, and the variables as Names has them.

clause_text(Clause, Names, Text) :- blaming(line(Clause, Names, [], Text), 'the rule', Clause, Names).

line(Rule, Names, End, Line) :-
    rigid_copy(Rule, Names, Rigid),
    (   Rigid = (Head :- Body) -> true
    ;   Rigid = (:- Body) -> Head = false
    ;   Head-Body = Rigid-true
    ),
    findall(Text, (branch(Body, Goals, []), statement_text(Head, Goals, Text)), Texts),
    append(Texts, End, Parts),
    atomics_to_string(Parts, Line).

statement_text(Head, Goals, Text) :-
    once(statement(Head, Goals, Tokens, [' '])),
    tokens_text(Tokens, Text).

%   A body with alternatives stands for one rule for each.
branch(true) --> !.
branch((A, B)) --> !, branch(A), branch(B).
branch((A ; B)) --> !, ( branch(A) ; branch(B) ).
branch(Goal) --> [Goal].

%!  data_text(+Term, -Text:string) is det.
%
%   Text is that of a ground term in which nothing is evaluated.

data_text(Term, Text) :-
    must_be(acyclic, Term),
    must_be(ground, Term),
    phrase(data(Term), Tokens),
    tokens_text(Tokens, Text).

statement(#Directive, Goals) --> directive(Directive, Goals).
statement(#Directive, Goals) --> { Goals == [] }, declaration(Directive).
statement(Head, Goals) --> { Head == false, Goals \== [] }, body(':- ', Goals).
statement(Head, Goals) --> head(Head), body(' :- ', Goals).

%   These take a body.
directive(show(Signature), []) --> ['#show '], signature(Signature), ['.'].
directive(show(Term), Goals) --> ['#show '], term(Term), body(' : ', Goals).
directive(project(Signature), []) --> ['#project '], signature(Signature), ['.'].
directive(project(Atom), Goals) --> ['#project '], atom(Atom), body(' : ', Goals).
directive(external(Atom), Goals) --> ['#external '], atom(Atom), body(' : ', Goals).
directive(external(Atom, Value), Goals) --> directive(external(Atom), Goals), [' ['], term(Value), [']'].
directive(edge(From, To), Goals) --> ['#edge ('], term(From), [','], term(To), [')'], body(' : ', Goals).
directive(heuristic(Atom, Value, Kind), Goals) -->
    ['#heuristic '], atom(Atom), body(' : ', Goals), [' ['], weighted([Value, Kind]), [']'].
directive(minimize(Set), []) --> { braces(Set, _) }, ['#minimize '], elements(cost, Set), ['.'].
directive(maximize(Set), []) --> { braces(Set, _) }, ['#maximize '], elements(cost, Set), ['.'].
directive(Cost, Goals) -->
    { compound(Cost), compound_name_arguments(Cost, Sense, [Weight|Terms]), signed(Sense, Weight, Signed) },
    { braces(Weight, _) -> refuse(domain_error(myrmex_weight, Weight), 'with a body, leave the braces out') ; true },
    ( { Goals == [] } -> [':~ .'] ; body(':~ ', Goals) ),
    [' ['], weighted([Signed|Terms]), [']'].

signed(minimize, Weight, Weight).
signed(maximize, Weight@Priority, (-Weight)@Priority) :- !.
signed(maximize, Weight, -Weight).

declaration(show) --> ['#show.'].
declaration(defined(Signature)) --> ['#defined '], signature(Signature), ['.'].
declaration(const(Name = Value)) --> ['#const '], name(Name), [' = '], term(Value), ['.'].
declaration(const(Definition, Mode)) --> declaration(const(Definition)), [' ['], name(Mode), [']'].
declaration(program(Part)) --> ['#program '], predicate(Part), ['.'].
declaration(include(library(Name))) --> ['#include <'], name(Name), ['>.'].
declaration(include(File)) --> { must_be(text, File), text_to_string(File, Path) }, ['#include '], string(Path), ['.'].

signature(-Name/Arity) --> !, [-], signature(Name/Arity).
signature(Name/Arity) --> { atom(Name), integer(Arity), Arity >= 0 }, name(Name), [/, Arity].

weighted([Weight@Priority|Terms]) --> !,
    { must_not_span_element(Weight@Priority) }, term(Weight), [@], weighted([Priority|Terms]).
weighted(Terms) --> separated(Terms, term, ',').

%   library(chr) declares `@` so that {W@1, I : p(I)} reads as {W@(1, I : p(I))}.
must_not_span_element(Weight@Priority) :-
    (   operands(;, (Weight ; Priority), Parts), member(Part, Parts), ( Part = (_, _) ; colon(Part, _, _) )
    ->  refuse(domain_error(myrmex_weight, Weight@Priority),
               'write {(W@1), I : p(I)}, with parentheses: the `@` of library(chr) binds less tightly')
    ;   true
    ).

head(Head) --> { guarded(Head, Chain) }, !, chain(Chain, head).
head(Head) --> { operands(;, Head, Elements) }, separated(Elements, element(literal), '; ').

body(_, []) --> !, ['.'].
body(Neck, Goals) --> [Neck], goals(Goals).

%   Only a semicolon ends a condition.
goals([Goal]) --> !, goal(Goal), ['.'].
goals([Goal|Goals]) --> goal(Goal), ( { Goal = forall(_, _) } -> ['; '] ; [', '] ), goals(Goals).

goal(forall(Condition, Literal)) --> !, literal(Literal), condition(Condition).
goal(Goal) --> { colon(Goal, _, _) }, !,
    { refuse(domain_error(myrmex_literal, Goal), 'in a body, write forall(Condition, Literal)') }.
goal(Goal) --> { negation(Goal, forall(_, _)) }, !,
    { refuse(domain_error(myrmex_literal, Goal), 'write a rule such as (all :- forall(...)), and then \\+ all') }.
goal(Goal) --> { negation(Goal, (_, _)) }, !,
    { refuse(domain_error(myrmex_name, ','),
             'write (\\+ A ; \\+ B), or a rule such as (both(X) :- a(X), b(X)) and then \\+ both(X)') }.
goal(Goal) --> { negation(Goal, (_ ; _)) }, !, { refuse(domain_error(myrmex_name, ;), 'write (\\+ A, \\+ B)') }.
goal(Goal) --> { negation(Goal, Negated), \+ Negated = between(_, _, _) }, !, ['not '], goal(Negated).
goal(Goal) --> { negation(Goal, Negated), guarded(Negated, Chain) }, !, ['not '], chain(Chain, body).
goal(Goal) --> { guarded(Goal, Chain) }, !, chain(Chain, body).
goal(Goal) --> literal(Goal).

negation(not Goal, Goal).
negation(\+ Goal, Goal).

literal(true) --> !, ['#true'].
literal(#true) --> !, ['#true'].
literal(Literal) --> { member(Literal, [false, fail, #false]) }, !, ['#false'].
literal(between(Low, High, Term)) --> !, literal(Term = Low..High).
literal(Literal) --> { negation(Literal, Negated) }, !,
    ['not '], ( { links(Negated, Chain), Chain = [_, _|_] } -> chain(Chain, body) ; literal(Negated) ).
literal(Literal) --> { links(Literal, Chain), Chain = [_, _|_] }, !, chain(Chain, body).
literal(Literal) --> atom(Literal).

atom(Variable) --> { var(Variable) }, !,
    { refuse(instantiation_error, 'a variable cannot stand for an atom: write one such as holds(X)') }.
atom(#Directive) --> !,
    { refuse(domain_error(myrmex_directive, #Directive), 'it is unknown, or cannot stand here or in this form') }.
atom(-Atom) --> !, [-], predicate(Atom).
atom(Atom) --> predicate(Atom).

%   A chain is a list of operands, each with the way to read it, and comparisons between them.
links(between(Low, High, Middle), [term-Low, ' <= ', term-Middle, ' <= ', term-High]) :- !.
links(Term, Chain) :- links(term, Term, Chain, []).

links(_, Term, Chain, Tail) :-
    comparison(Term, Left, Token, Right, Mode),
    !,
    links(Mode, Left, Chain, [Token, Mode-Right|Tail]).
links(Mode, Term, [Mode-Term|Tail], Tail).

comparison(Term, Left, Token, Right, Mode) :-
    compound(Term),
    compound_name_arguments(Term, Operator, [Left, Right]),
    comparison(Operator, Token, Mode).

comparison(=, ' = ', term).
comparison(==, ' = ', term).
comparison(\=, ' != ', term).
comparison(\==, ' != ', term).
comparison(@<, ' < ', term).
comparison(@=<, ' <= ', term).
comparison(@>, ' > ', term).
comparison(@>=, ' >= ', term).
comparison(is, ' = ', arithmetic).
comparison(=:=, ' = ', arithmetic).
comparison(=\=, ' != ', arithmetic).
comparison(<, ' < ', arithmetic).
comparison(=<, ' <= ', arithmetic).
comparison(>, ' > ', arithmetic).
comparison(>=, ' >= ', arithmetic).

guarded(Term, Chain) :-
    links(Term, Chain),
    member(_-Operand, Chain),
    aggregate(Operand, _, _),
    !.

chain([], _) --> [].
chain([_-Operand|Chain], Place) --> { aggregate(Operand, Keyword, Set) }, !,
    [Keyword], ( { Keyword == '' } -> elements(literal, Set) ; elements(Place, Set) ), chain(Chain, Place).
chain([Mode-Operand|Chain], Place) --> !, call(Mode, Operand), chain(Chain, Place).
chain([Token|Chain], Place) --> [Token], chain(Chain, Place).

aggregate(Set, '', Set) :- braces(Set, _), !.
aggregate(#Function, Keyword, Set) :- function(Function, Keyword, Set), braces(Set, _), !.

function(count(Set), '#count ', Set).
function(sum(Set), '#sum ', Set).
function(sum_plus(Set), '#sum+ ', Set).
function(min(Set), '#min ', Set).
function(max(Set), '#max ', Set).

braces({}, []).
braces({Inside}, Elements) :- operands(;, Inside, Elements).

elements(Kind, Set) --> { once(braces(Set, Elements)) }, ['{ '], separated(Elements, element(Kind), '; '), [' }'].

element(Kind, Element) --> { colon(Element, Before, After) }, !,
    subject(Kind, Before), ( { Kind == head } -> [' : '], element(literal, After) ; condition(After) ).
element(Kind, Element) --> subject(Kind, Element).

subject(literal, Literal) --> !, literal(Literal).
subject(cost, Tuple) --> !, { tuple(Tuple, Terms) }, weighted(Terms).
subject(_, Tuple) --> { tuple(Tuple, Terms) }, separated(Terms, term, ',').

tuple((A, B), [A|Terms]) :- !, tuple(B, Terms).
tuple(Last, [Last]).

condition(Condition) --> { operands(',', Condition, Literals) }, [' : '], separated(Literals, literal, ', ').

%   Splits a term at its first colon as written, although Prolog binds that tighter than commas and comparisons.
colon(Before:After, Before, After) :- !.
colon(Term, not Before, After) :- negation(Term, Negated), !, colon(Negated, Before, After).
colon(Term, Before, After) :-
    compound(Term),
    compound_name_arguments(Term, Operator, [Left, Right]),
    ( Operator == (',') -> true ; comparison(Operator, _, _) ),
    (   colon(Left, Before, Rest)
    ->  After =.. [Operator, Rest, Right]
    ;   colon(Right, Start, After),
        Before =.. [Operator, Left, Start]
    ).
