% Reads every model of models.lp as terms, and adds up the first arguments. run.py says what it prints.

:- use_module(library(myrmex)).
:- set_prolog_flag(optimise, true).

main :-
    myrmex_program(file('models.lp'), Program),
    forall(between(1, 5, _), round(Program)).

round(Program) :-
    get_time(Start),
    Totals = totals(0, 0),
    forall(myrmex_solve(Program, Terms), tally(Terms, Totals)),
    get_time(End),
    Totals = totals(Models, Sum),
    Seconds is End - Start,
    format("~d ~d ~6f~n", [Models, Sum, Seconds]).

tally(Terms, Totals) :-
    Totals = totals(Models0, Sum0),
    Models is Models0 + 1,
    add_digits(Terms, Sum0, Sum),
    nb_setarg(1, Totals, Models),
    nb_setarg(2, Totals, Sum).

add_digits([], Sum, Sum).
add_digits([digit(Digit, _, _)|Terms], Sum0, Sum) :-
    Sum1 is Sum0 + Digit,
    add_digits(Terms, Sum1, Sum).
