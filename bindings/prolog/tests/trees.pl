:- module(test_trees, []).
:- use_module(support).
:- use_module(library(terms)).

/** <module> Syntax trees and scripts
*/

renamed(function(Place, "p", Arguments, false), function(Place, "r", Arguments, false)).

fact(Term, rule(_, literal(_, no_sign, symbolic_atom(symbolic_term(_, Term))), [])).

secret(42).

shouting(Code, Where, [function(loud, =(Loud)), functions(test_trees:named)]) :-
    string_upper(Code, Upper),
    Loud = said(Upper, Where).

named(Call, Name) :- functor(Call, Name, _).

:- begin_tests(trees).

test(shape) :-
    myrmex_parse(text(own, "p(X, (1,)) :- q."), [program(_, "base", []), Rule]),
    Arguments = [variable(_, "X"), function(_, "", [_], _)],
    assertion(subsumes_term(rule(place("own", 1, 1, 1, 17),
                                 literal(_, no_sign, symbolic_atom(function(_, "p", Arguments, false))),
                                 [literal(_, no_sign, symbolic_atom(function(_, "q", [], false)))]),
                            Rule)).

test(rewritten, Models == [[q(1), r(1)], [q(1), r(2)]]) :-
    myrmex_parse([text("{ p(1;2) } = 1."), rules([(q(1) :- p(_))])], Trees),
    mapsubterms(renamed, Trees, Renamed),
    models(trees(Renamed), Models).

test(data_stays_data, Models == [[p([a, 'B c'], (1, 2), "s")]]) :-
    fact(p([a, 'B c'], (1, 2), "s"), Fact),
    models(trees([Fact]), Models).

test(file, Text == "#program base.\n% one\na.") :-
    with_folder(Folder, ( directory_file_path(Folder, 'a.lp', File),
                          setup_call_cleanup(open(File, write, Out), write(Out, '% one\na.'), close(Out)),
                          myrmex_parse(file(File), Trees),
                          myrmex_program(confine(none), Confined),
                          error_of(myrmex_parse([Confined, file(File)], _), error(myrmex_error(io, _, _), _))
                        )),
    myrmex_tree_text(Trees, Text).

test(unpool, Texts == ["p(1): q(3;4)\np(2): q(3;4)", "p(1;2): q(3)\np(1;2): q(4)", "p(1).\np(2)."]) :-
    myrmex_parse(text(":- p(1;2) : q(3;4). p(1;2)."), [_, rule(_, _, [Conditional]), Fact]),
    myrmex_unpool(Conditional, Literals, [conditions(false)]),
    myrmex_unpool(Conditional, Conditions, [other(false)]),
    myrmex_unpool(Fact, Facts),
    maplist(myrmex_tree_text, [Literals, Conditions, Facts], Texts).

test(deep, Same == true) :-
    nested(100000, a, Term),
    myrmex_parse(rules([Term]), Trees),
    ( models(trees(Trees), [[Term]]) -> Same = true ; Same = false ).

test(malformed) :-
    error_of(models(trees([rule(place("f", 3, 4, 3, 9), a, [])]), _), Error),
    says(Error, ["f:3:4", "the `head` of `rule` must be a tree"]),
    error_of(models(trees([rule(_, _, [])]), _), error(instantiation_error, _)),
    error_of(myrmex_tree_text(symbolic_atom(_), _), error(instantiation_error, _)),
    error_of(myrmex_parse(facts(true), _), error(domain_error(myrmex_source, _), _)),
    Cycle = pool(_, [Cycle]),
    error_of(myrmex_unpool(Cycle, _), error(domain_error(_, _), _)).

:- end_tests(trees).
:- begin_tests(scripts).

test(prolog, Models == [[p(1, 42), p(2, 42)]]) :-
    models([scripts(prolog), text("p(@upto(2), @known).\n#script (prolog)\n:- use_module(library(clpfd)).\n\c
                                   upto(N, X) :- X in 1..N, label([X]). % some\n\c
                                   known(X) :- secret(X).\n#end.")], Models).

test(only_when_asked) :-
    error_of(models(text("#script (prolog) :- throw(ran). #end."), _), Error),
    says(Error, ["scripts(prolog)"]).

test(errors_add_nothing) :-
    myrmex_program(scripts(prolog), Program),
    error_of(myrmex_add(Program, text(own, "a.\n#script (prolog)\nf(1).\ng( .\n#end.")), Syntax),
    says(Syntax, ["own:4", "yntax error"]),
    error_of(myrmex_add(Program, text("a. #script (prolog) :- atom_length(_, _). #end.")),
             error(instantiation_error, _)),
    error_of(myrmex_add(Program, text("a. #script (prolog) :- fail. #end.")), error(goal_failed(fail), _)),
    models(Program, [[]]).

test(another_language, Models == [[p(said("HEY", own:2), other)]]) :-
    myrmex_program([scripts(prolog), scripts(shout, shouting), text(own, "\n#script (shout) hey #end.")], Program),
    myrmex_add(Program, [text("#script (prolog) #end. p(@loud, @other(1))."), scripts(shout, none)]),
    error_of(myrmex_add(Program, text("#script (shout) #end.")), error(myrmex_error(unsupported, _, _), _)),
    models(Program, Models).

test(a_handler_that_misbehaves) :-
    Script = text("#script (own) #end."),
    error_of(models([scripts(own, [_, _, _]>>fail), Script], _), error(myrmex_error(function, _, _), _)),
    error_of(models([scripts(own, [_, _, _]>>throw(mine)), Script], _), mine),
    error_of(models([scripts(own, [_, _, [x]]>>true), Script], _), error(domain_error(myrmex_function, x), _)),
    myrmex_program([], Program),
    myrmex_add(Program, scripts(own, [_, _, []]>>myrmex_add(Program, text("a.")))),
    error_of(myrmex_add(Program, Script), error(myrmex_error(busy, _, _), _)),
    myrmex_close(Program).

:- end_tests(scripts).
