:- module(myrmex_properties,
          [ property/2,
            is_property/2
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(assoc)).
:- use_module(collector).
:- use_module(native).

/** <module> What programs, solvers and models can be asked
*/

%!  property(+Handle, ?Property) is nondet.

property(Handle, Property) :-
    (   handle_type(Handle, Type) -> true ; must_be(nonvar, Handle), type_error(myrmex_handle, Handle) ),
    (   var(Property)
    ->  reader(Type, Property, Handle, listed, Reader)
    ;   reader(Type, Property, Handle, _, Reader)
    ->  true
    ;   atomic_list_concat([myrmex, Type, property], '_', Domain),
        domain_error(Domain, Property)
    ),
    call(Reader).

%!  is_property(+Type, +Term) is semidet.

is_property(Type, Term) :- \+ \+ reader(Type, Term, _, _, _).

%   Those that ground, search, make a handle or repeat another only come when they are asked for by name.
reader(program, option(Key, Value), Program, listed, option(Program, Key, Value)).
reader(program, signatures(Signatures), Program, named, grounding_signatures(Program, Signatures)).
reader(solver, outcome(Outcome), Solver, listed, solver_outcome(Solver, Outcome)).
reader(solver, stop_reason(Reason), Solver, listed, solver_stop_reason(Solver, Reason)).
reader(solver, exhausted(Truth), Solver, listed, truth(solver_is_exhausted(Solver), Truth)).
reader(solver, best_costs(Costs), Solver, listed, solver_best_costs(Solver, Costs)).
reader(solver, lower_bounds(Costs), Solver, listed, solver_lower_bounds(Solver, Costs)).
reader(solver, optimum_proven(Truth), Solver, listed, truth(solver_is_optimum_proven(Solver), Truth)).
reader(solver, sample_method(Method), Solver, listed, solver_sample_method(Solver, Method)).
reader(solver, statistic(Key, Value), Solver, listed, statistic(Solver, Key, Value)).
reader(solver, option(Key, Value), Solver, listed, option(Solver, Key, Value)).
reader(solver, best_candidate(Model), Solver, named, ( solver_best_candidate(Solver, Model), hand_over(Model) )).
reader(solver, failed_assumptions(Literals), Solver, named, failed_assumptions(Solver, Literals)).
reader(model, terms(Terms), Model, listed, model_shown(Model, Terms)).
reader(model, text(Text), Model, listed, model_text(Model, Text)).
reader(model, texts(Texts), Model, listed, model_texts(Model, Texts)).
reader(model, kind(Kind), Model, listed, model_kind(Model, Kind)).
reader(model, assignment(Pairs), Model, named, assignment(Model, Pairs)).
reader(model, value(Name, Value), Model, named, value(Model, Name, Value)).
reader(model, costs(Costs), Model, listed, model_costs(Model, Costs)).
reader(model, cost(Priority, Cost), Model, named, cost(Model, Priority, Cost)).
reader(model, priorities(Priorities), Model, listed, model_priorities(Model, Priorities)).
reader(model, optimal(Truth), Model, listed, truth(model_is_optimal(Model), Truth)).
reader(model, consequence_bounds(Least, Most), Model, listed, model_consequence_bounds(Model, Least, Most)).
reader(model, dropped(Rules), Model, listed, model_dropped(Model, Rules)).

:- public truth/2, option/3, statistic/3, failed_assumptions/2, cost/3, assignment/2, value/3.

%   The foreign predicates would also match `on` and `off`.
truth(Reader, Truth) :- call(Reader, Value), Truth = Value.

option(Handle, Key, Value) :-
    (   var(Key)
    ->  option_table(Table),
        member(Row, Table),
        get_dict(key, Row, Key),
        catch(handle_get(Handle, Key, Text), error(myrmex_error(option, _, _), _), fail)
    ;   handle_get(Handle, Key, Text)
    ),
    (   atom_number(Text, Number) -> Value = Number ; Value = Text ).

statistic(Solver, Key, Value) :-
    (   var(Key)
    ->  solver_statistics(Solver, Pairs),
        member(Key-Figure, Pairs)
    ;   solver_statistic(Solver, Key, Figure)
    ),
    Value = Figure.

cost(Model, Priority, Cost) :-
    (   var(Priority) -> model_priorities(Model, Priorities), member(Priority, Priorities) ; true ),
    model_cost(Model, Priority, Cost).

assignment(Model, Pairs) :-
    model_assignment(Model, Tuples),
    maplist(name_and_value, Tuples, Found),
    Pairs = Found.

name_and_value((Name, Value), Name-Value).

value(Model, Name, Value) :-
    (   ground(Name)
    ->  model_value(Model, Name, Found),
        Value = Found
    ;   assignment(Model, Pairs),
        member(Name-Value, Pairs)
    ).

failed_assumptions(Solver, Failed) :-
    solver_failed_assumptions(Solver, Literals, Assumed),
    (   Assumed = Numbers-Assumptions -> pairs_keys_values(Pairs, Numbers, Assumptions) ; Pairs = [] ),
    sort(1, @<, Pairs, Distinct),
    ord_list_to_assoc(Distinct, Names),
    convlist(name_in(Names), Literals, Failed).

name_in(Names, Literal, Name) :- get_assoc(Literal, Names, Name).
