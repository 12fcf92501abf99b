:- module(test_operators, []).
:- use_module(support).

/** <module> The operators of library(clpfd) or library(chr) and ours work in one file
*/

both(Module, Libraries) :-
    findall(Line, ( member(Library, Libraries), format(string(Line), ':- use_module(~q).', [Library]) ), Imports),
    append(Imports,
           [ "values(Xs) :- X in 1..2 \\/ 4..5, findall(X, label([X]), Xs).",
             ":- myrmex_begin_rules(less).",
             "p(1..4-1).",
             ":- myrmex_end_rules.",
             "later(Xs) :- X in 1..2 \\/ 4..5, #(X) #> 1, findall(X, label([X]), Xs).",
             "rules(plain, [p(1..(4-1))]).",
             "rules(misread, [p(1..4-1)])."
           ],
           Lines),
    load_text(Module, Lines).

:- begin_tests(operators).

test(with_clpfd, forall(( module_property(test_support, file(Reexporting)),
                          member(Module-Libraries, [ clpfd_first-[library(clpfd), library(myrmex)],
                                                     clpfd_last-[library(myrmex), library(clpfd)],
                                                     reexported-[library(clpfd), Reexporting] ]) ))) :-
    printed(both(Module, Libraries), []),
    Module:values([1, 2, 4, 5]),
    Module:later([2, 4, 5]),
    Module:rules(plain, Plain),
    forall(member(Rules, [Plain, Module:less]), models(rules(Rules), [[p(1), p(2), p(3)]])),
    Module:rules(misread, Misread),
    error_of(models(rules(Misread), _), Error),
    says(Error, ["1..(N-1)", "clpfd"]).

test(module_below_one_with_clpfd, Term == '..'(1, 4-1)) :-
    load_text(above, [":- use_module(library(clpfd))."]),
    set_module(below:base(above)),
    load_text(below, [":- use_module(library(myrmex))."]),
    term_string(Term, "1..4-1", [module(below)]).

test(with_chr, forall(member(Module-Imports,
                             [ chr_first-":- use_module(library(chr)). :- use_module(library(myrmex)).",
                               chr_last-":- use_module(library(myrmex)). :- use_module(library(chr))." ]))) :-
    load_text(Module, [ Imports,
                        ":- myrmex_begin_rules(priced).",
                        "p(3). #minimize({X@2, a : p(X)}).",
                        ":- myrmex_end_rules.",
                        "rules(plain, [p(3), #minimize({(X@2), a : p(X)})]).",
                        "rules(misread, [p(3), #minimize({X@2, a : p(X)})])."
                      ]),
    term_string(Named, "name @ a <=> b", [module(Module)]),
    assertion(Named == @(name, <=>(a, b))),
    Module:rules(plain, Plain),
    forall(member(Rules, [Plain, Module:priced]), myrmex_best(rules(Rules), _, [cost(2, 3)])),
    Module:rules(misread, Misread),
    error_of(models(rules(Misread), _), Error),
    says(Error, ["(W@1)", "library(chr)"]).

:- end_tests(operators).
