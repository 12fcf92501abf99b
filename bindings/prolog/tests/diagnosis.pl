:- module(test_diagnosis, []).
:- use_module(support).

/** <module> Conflicts, repairs, derivations and verdicts
*/

wishes(rules(wishes, [{tea; coffee} = 1, drink(tea), (:- tea, drink(_)), (:- coffee)])).

best_repair(Sources, Terms, Dropped) :-
    findall(Terms0-Dropped0, myrmex_solve(Sources, Terms0, [repair(true), dropped(Dropped0)]), Repairs),
    last(Repairs, Terms-Dropped).

drinks(text("1 { tea; coffee } 1. awake :- coffee. rich :- rich. :~ tea. [1]")).

:- begin_tests(diagnosis).

test(conflict, Lines == [1, 3, 4]) :-
    wishes(Sources),
    myrmex_explain(Sources, Conflict),
    _{kind: constraints, minimal: true, rules: Rules} :< Conflict,
    findall(Line, ( member(Rule, Rules), _{file: wishes, line: Line} :< Rule ), Found),
    msort(Found, Lines).

test(variables_of_a_rule, Variables == ['A'-"1", 'B'-"\"x\""]) :-
    myrmex_explain(rules([p(1, "x"), (:- p(X, Y), X \= Y)]), Conflict),
    get_dict(rules, Conflict, [Rule]),
    get_dict(variables, Rule, Variables).

test(no_conflict, fail) :- myrmex_explain(text("a."), _).

test(marked_lines, Line == 4) :-
    wishes(Sources),
    best_repair([Sources, droppable(wishes, 3, 3, 5, 0), droppable(wishes, 4, inf, 1, 0)], _, [Rule]),
    get_dict(line, Rule, Line).

test(marked_statements, Terms == [a]) :-
    best_repair(statements([choice([a], []), droppable(rule([], [a]), 1, 0), droppable(rule([], [not(a)]), 2, 0)]),
                Terms, [_]).

test(why) :-
    myrmex_solver(rules([a, (b :- a, \+ c), (c :- \+ a)]), Solver),
    once(myrmex_solve(Solver, _, [model(Model)])),
    myrmex_why(Solver, Model, b, Reason),
    _{kind: derived, atom: "b", rule: Rule, children: [Fact, False]} :< Reason,
    _{line: 2} :< Rule,
    _{kind: fact, atom: "a", children: []} :< Fact,
    _{kind: false, atom: "c", rule: none} :< False,
    myrmex_why_text(Solver, Model, b, Text),
    string_concat("b is derived", _, Text).

test(why_keeps_subtrees_shared) :-
    myrmex_solver(text("p(0). q(0). p(N+1) :- p(N), q(N), N < 60. q(N+1) :- p(N), q(N), N < 60."), Solver),
    once(myrmex_solve(Solver, _, [model(Model)])),
    myrmex_why(Solver, Model, p(60), Reason),
    term_size(Reason, Cells),
    Cells < 100000.

test(verdicts) :-
    drinks(Sources),
    myrmex_check(Sources, [coffee, awake], optimal),
    myrmex_check(Sources, [tea], stable, [opt_mode(ignore)]),
    myrmex_check(Sources, [tea], beaten(Model)),
    myrmex_holds(Model, coffee),
    myrmex_check(Sources, [coffee], violated(Rule)),
    get_dict(text, Rule, "awake :- coffee."),
    myrmex_check(Sources, [tea, rich], unfounded(["rich"])).

:- end_tests(diagnosis).
