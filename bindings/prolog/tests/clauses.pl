:- module(test_clauses, []).
:- encoding(utf8).
:- use_module(support).

/** <module> Rules as clauses of a source file
*/

:- myrmex_begin_rules(colouring).

land(L) :- border(L, _) ; border(_, L).
{colour(L, 1..3-1)} = 1 :- land(L).
:- border(A, B), colour(A, C), colour(B, C).
#show(colour/2).

:- myrmex_end_rules.

:- myrmex_begin_rules(drinks).
{tea; coffee} = 1.
:- myrmex_end_rules.

:- myrmex_begin_rules(wishes).
:- tea.
:- myrmex_end_rules.

:- myrmex_begin_rules(drinks).
:- coffee.
:- myrmex_end_rules.

:- myrmex_begin_rules(unspellable).
p(1). q(Größe, A) :- p(Größe), p(A).
:- myrmex_end_rules.

border(italy, 'San Marino').

%   The section starts on line 2.
load_section(Module, Lines, Messages) :-
    append([":- use_module(library(myrmex)).", ":- myrmex_begin_rules(r)."|Lines], [":- myrmex_end_rules."], All),
    printed(load_text(Module, All), Messages).

is_refused(Module) :- error_of(models(rules(Module:r), _), error(permission_error(use, myrmex_rules, _), _)).

:- begin_tests(clauses).

test(models, Models == [[colour('San Marino', 1), colour(italy, 2)], [colour('San Marino', 2), colour(italy, 1)]]) :-
    models([facts(border(_, _)), rules(colouring)], Models).

test(no_predicates, fail) :- current_predicate(test_clauses:land/1).

test(sections_share_a_name, fail) :- myrmex_solve([rules(drinks), rules(wishes)], _).

test(names_that_text_cannot_spell, Models == [[p(1), q(1, 1)]]) :- models(rules(unspellable), Models).

test(unknown_name, error(existence_error(myrmex_rules, _))) :- myrmex_solve(rules(nothing), _).

test(name_belongs_to_its_module, error(existence_error(myrmex_rules, _))) :- myrmex_solve(rules(lists:drinks), _).

test(droppable_by_name, [forall(member(Name-Wanted, [wishes-":- tea.", drinks-":- coffee."])), Text == Wanted]) :-
    Sources = [rules(drinks), rules(wishes), droppable(Name, 1, 0), rules([(:- \+ tea, \+ coffee)])],
    findall(Rules, myrmex_solve(Sources, _, [repair(true), dropped(Rules)]), Repairs),
    last(Repairs, [Rule]),
    get_dict(text, Rule, Text).

test(place_and_variables, File-Line-Variables == placed-5-['Day'-"mon"]) :-
    load_section(placed, ["off(mon).", "", ":- off(Day),", "   Day \\= sun."], []),
    myrmex_explain(rules(placed:r), Conflict),
    get_dict(rules, Conflict, [Rule]),
    _{file: File, line: Line, variables: Variables} :< Rule.

test(unsafe_variable) :-
    load_section(unsafe, ["q(1).", "p(Who) :- \\+ q(Who)."], []),
    error_of(models(rules(unsafe:r), _), Error),
    says(Error, ["unsafe:4", "`Who`"]).

test(mistake_at_load) :-
    load_section(with_cut, ["a.", "p(Who) :- q(Who), !."], [Error]),
    says(Error, ["p(Who):-q(Who), !", "no cut"]),
    is_refused(with_cut).

test(syntax_error_and_reload, Models == [[a]]) :-
    load_section(reloaded, ["{a}.", ":- a a."], [error(syntax_error(_), _)]),
    is_refused(reloaded),
    load_section(reloaded, ["{a}.", ":- \\+ a."], []),
    models(rules(reloaded:r), Models).

test(no_end) :-
    printed(load_text(endless, [":- use_module(library(myrmex)).", ":- myrmex_begin_rules(r).", "a."]), [Error]),
    says(Error, ["myrmex_end_rules"]),
    is_refused(endless).

test(nested) :-
    load_section(nested, [":- myrmex_begin_rules(s)."], [Error]),
    says(Error, ["myrmex_end_rules"]),
    is_refused(nested).

test(without_the_operators, Models == [[p(1), p(2)]]) :-
    load_text(bare, [":- use_module(library(myrmex), []).", ":- myrmex_begin_rules(r).", "p(1..2) :- not q.",
                     "#defined(q/0).", ":- myrmex_end_rules."]),
    \+ current_op(_, _, bare:(..)),
    models(rules(bare:r), Models).

:- end_tests(clauses).
