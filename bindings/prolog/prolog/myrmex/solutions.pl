:- module(myrmex_solutions,
          [ add_facts/2,
            add_facts/3
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(wfs), [call_delays/2]).
:- use_module(advice).
:- use_module(native).

/** <module> The solutions of a goal, as facts or as the values of a function
*/

%!  add_facts(+Program, +Goal) is det.
%!  add_facts(+Program, +Template, +Goal) is det.
%
%   Goal has its module.

add_facts(Program, Goal) :-
    strip_module(Goal, _, Fact),
    add_facts(Program, Fact, Goal).

add_facts(Program, Template, Goal) :-
    strip_module(Goal, _, Plain),
    (   nonvar(Plain), no_goal(Plain, Advice) -> refuse(domain_error(myrmex_goal, Plain), Advice) ; true ),
    true_solutions(Template, Goal, Facts),
    catch(program_add_facts(Program, Facts), error(Formal, Context), blame_fact(Facts, error(Formal, Context))).

%   Prolog would look for the predicate (/)/2, or load the list's members as files.
no_goal(Indicator/Arity, Advice) :-
    strip_module(Indicator, _, Name),
    atom(Name),
    integer(Arity),
    between(0, 255, Arity),
    functor(Goal, Name, Arity),
    numbervars(Goal, 0, _, [singletons(true)]),
    format(string(Advice), 'facts(~q) takes a goal: write facts(~W)',
           [Indicator/Arity, Goal, [quoted(true), numbervars(true), spacing(next_argument)]]).
no_goal([_|_], 'for a list of facts, write facts(Fact, member(Fact, List))').

blame_fact(Facts, Error) :-
    forall(member(Fact, Facts), blaming(must_be_fact(Fact), 'the fact', Fact, [])),
    throw(Error).

must_be_fact(Fact) :-
    (   subsumes_term((_, _), Fact)
    ->  refuse(domain_error(myrmex_name, ','), 'for a conjunction, write facts(Template, Goal)')
    ;   must_be_atom(Fact)
    ).

:- public by_arguments/4, by_term/4.

by_arguments(Goal, Name, Arguments, Values) :-
    append(Arguments, [Value], All),
    Call =.. [Name|Arguments],
    values(Call, Value, apply(Goal, All), Values).

by_term(Goal, Name, Arguments, Values) :-
    Call =.. [Name|Arguments],
    values(Call, Value, call(Goal, Call, Value), Values).

values(Call, Value, Goal, Values) :-
    true_solutions(Value, Goal, Values),
    forall(member(Each, Values), blaming(must_be_term(Each), 'a value of'(Call), Each, [])).

%   Under the well-founded semantics, a tabled goal also succeeds for answers that are neither true nor false.
true_solutions(Template, Goal, Solutions) :-
    findall(Template-Delays, call_delays(Goal, Delays), Pairs),
    split_answers(Pairs, Solutions, Conditional),
    (   Conditional \== [], maplist(sort, [Conditional, Solutions], [Doubted, True]),
        ord_subtract(Doubted, True, [Undefined|_])
    ->  refuse(domain_error(myrmex_true_answer, Undefined),
               'tabling has left it undefined: to take only true answers, call the goal as call_delays(Goal, true)')
    ;   true
    ).

split_answers([], [], []).
split_answers([Answer-Delays|Pairs], True, Conditional) :-
    (   Delays == true
    ->  True = [Answer|Rest], split_answers(Pairs, Rest, Conditional)
    ;   Conditional = [Answer|Rest], split_answers(Pairs, True, Rest)
    ).
