:- module(test_advice, []).
:- use_module(support).

/** <module> A refusal names the fact or the rule, and says what to write
*/

:- table win/1.

win(X) :- move(X, Y), tnot(win(Y)).

%   Whether a or b wins is undefined. c wins.
move(a, b).
move(b, a).
move(c, d).

winner(X) :- win(X).

price(tea, 2).
price(coffee, 2.5).

mistake(facts(price(_, _)), ["the fact, `price(coffee, 2.5)`", "round(X * 100)"]).
mistake(facts(id(bob, N), N is 2**70), ["`id(bob, 1180591620717411303424)`", "64 bits", "string"]).
mistake(facts(p(a, _), true), ["`p(a, _)`", "bind its variables"]).
mistake(facts(edge/2), ["facts(edge/2)", "write facts(edge(_, _))"]).
mistake(facts(user:edge/2), ["facts(edge/2)", "write facts(edge(_, _))"]).
mistake(facts([a, b]), ["[a,b]", "member(Fact, List)"]).
mistake(facts(( move(X, _), X == c )), ["move(c, d)", "facts(Template, Goal)"]).
mistake(facts('Big'(1), true), ["`'Big'(1)`", "small ASCII letter"]).
mistake(rules([a, (cheap(X) :- price(X, P), P < 2.5)]), ["rule 2, `cheap(A):-price(A, B), B<2.5`", "round"]).
mistake(rules([p(1180591620717411303424)]), ["rule 1, `p(1180591620717411303424)`", "64 bits"]).
mistake(rules([(a :- b -> c ; d)]), ["rule 1, `a:-b->c;d`", "(If, Then ; \\+ If, Else)"]).
mistake(rules([(a :- b *-> c)]), ["rule 1, `a:-b*->c`", "(If, Then ; \\+ If, Else)"]).
mistake(rules([(a :- b, !)]), ["rule 1, `a:-b, !`", "no cut: leave it out"]).
mistake(rules([(a :- \+ (b, c))]), ["rule 1, `a:-", "(b, c)`", "(\\+ A ; \\+ B)"]).
mistake(rules([(a :- not (b ; c))]), ["rule 1, `a:-not", "(\\+ A, \\+ B)"]).
mistake(rules([(a :- \+ forall(p(X), q(X)))]), ["rule 1", "forall(p(A), q(A))", "\\+ all"]).
mistake(rules([(a :- forall(p(X), (q(X), r(X))))]), ["rule 1", "both(X) :- a(X), b(X)"]).
mistake(rules([(a :- p(G), G)]), ["rule 1, `a:-p(A), A`", "holds(X)"]).
mistake(const(rate, 0.5), ["the constant rate, `0.5`", "round"]).
mistake(statements([rule([p(0.5)], [])]), ["the atom, `p(0.5)`", "round"]).
mistake(statements([show(p(0.5), [])]), ["the shown term, `p(0.5)`", "round"]).
mistake([function(price, price), text("p(@price(coffee)).")], ["a value of price(coffee), `2.5`", "round"]).
mistake(facts(win(_)), ["win(a)", "undefined", "call_delays(Goal, true)"]).
mistake(facts(good(X), winner(X)), ["good(a)", "undefined"]).
mistake([function(winner, winner), text("p(@winner()).")], ["`a'", "undefined"]).
mistake([functions([_, X]>>win(X)), text("p(@any()).")], ["`a'", "undefined"]).

:- begin_tests(advice).

test(mistakes, forall(mistake(Sources, Parts))) :-
    error_of(myrmex_solve(Sources, _), Error),
    says(Error, Parts).

test(assumption) :-
    error_of(myrmex_solve([], _, [assume([not p(0.5)])]), Error),
    says(Error, ["`p(0.5)`", "round"]).

test(part) :-
    myrmex_program([], Program),
    error_of(myrmex_ground(Program, [step(0.5)]), Error),
    says(Error, ["`[step(0.5)]`", "round"]).

test(only_true_answers, Models == [[win(c)]]) :- models(facts(win(X), call_delays(win(X), true)), Models).

test(answer_that_is_also_true, Models == [[p]]) :- models(facts(p, win(_)), Models).

:- end_tests(advice).
