:- module(myrmex_properties,
          [ property/2,
            is_model_property/1
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(assoc)).
:- use_module(native).

/** <module> What programs, solvers and models can be asked
*/

%!  property(+Handle, ?Property) is nondet.

property(Handle, Property) :-
    (   handle_type(Handle, Type) -> true ; must_be(nonvar, Handle), type_error(myrmex_handle, Handle) ),
    (   var(Property)
    ->  reader(Type, Property, Handle, cheap, Reader)
    ;   reader(Type, Property, Handle, _, Reader)
    ->  true
    ;   atomic_list_concat([myrmex, Type, property], '_', Domain),
        domain_error(Domain, Property)
    ),
    call(Reader).

%!  is_model_property(+Term) is semidet.

is_model_property(Term) :- \+ \+ reader(model, Term, _, _, _).

%   Those that ground, search or make a handle are costly, and only come when they are asked for by name.
reader(program, option(Key, Value), Program, cheap, option(Program, Key, Value)).
reader(program, signatures(Signatures), Program, costly, grounding_signatures(Program, Signatures)).
reader(solver, outcome(Outcome), Solver, cheap, solver_outcome(Solver, Outcome)).
reader(solver, stop_reason(Reason), Solver, cheap, solver_stop_reason(Solver, Reason)).
reader(solver, exhausted(Truth), Solver, cheap, truth(solver_is_exhausted(Solver), Truth)).
reader(solver, best_costs(Costs), Solver, cheap, solver_best_costs(Solver, Costs)).
reader(solver, lower_bounds(Costs), Solver, cheap, solver_lower_bounds(Solver, Costs)).
reader(solver, optimum_proven(Truth), Solver, cheap, truth(solver_is_optimum_proven(Solver), Truth)).
reader(solver, sample_method(Method), Solver, cheap, solver_sample_method(Solver, Method)).
reader(solver, statistic(Key, Value), Solver, cheap, statistic(Solver, Key, Value)).
reader(solver, option(Key, Value), Solver, cheap, option(Solver, Key, Value)).
reader(solver, best_candidate(Model), Solver, costly, solver_best_candidate(Solver, Model)).
reader(solver, failed_assumptions(Literals), Solver, costly, failed_assumptions(Solver, Literals)).
reader(model, terms(Terms), Model, cheap, model_shown(Model, Terms)).
reader(model, text(Text), Model, cheap, model_text(Model, Text)).
reader(model, texts(Texts), Model, cheap, model_texts(Model, Texts)).
reader(model, kind(Kind), Model, cheap, model_kind(Model, Kind)).
reader(model, costs(Costs), Model, cheap, model_costs(Model, Costs)).
reader(model, priorities(Priorities), Model, cheap, model_priorities(Model, Priorities)).
reader(model, optimal(Truth), Model, cheap, truth(model_is_optimal(Model), Truth)).
reader(model, consequence_bounds(Least, Most), Model, cheap, model_consequence_bounds(Model, Least, Most)).
reader(model, dropped(Rules), Model, cheap, model_dropped(Model, Rules)).

:- public truth/2, option/3, statistic/3, failed_assumptions/2.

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

failed_assumptions(Solver, Failed) :-
    solver_failed_assumptions(Solver, Literals, Assumed),
    (   Assumed = Numbers-Assumptions -> pairs_keys_values(Pairs, Numbers, Assumptions) ; Pairs = [] ),
    sort(1, @<, Pairs, Distinct),
    ord_list_to_assoc(Distinct, Names),
    convlist(name_in(Names), Literals, Failed).

name_in(Names, Literal, Name) :- get_assoc(Literal, Names, Name).
