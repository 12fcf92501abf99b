% Loads the unit tests.

:- use_module(library(plunit)).
:- set_test_options([cleanup(true)]).

:- use_module(advice).
:- use_module(best).
:- use_module(callbacks).
:- use_module(clauses).
:- use_module(cubes).
:- use_module(diagnosis).
:- use_module(example).
:- use_module(findings).
:- use_module(literals).
:- use_module(misuse).
:- use_module(nesting).
:- use_module(operators).
:- use_module(processes).
:- use_module(propagators).
:- use_module(queries).
:- use_module(rules).
:- use_module(solving).
:- use_module(sources).
:- use_module(terms).
:- use_module(theory).
:- use_module(trees).
