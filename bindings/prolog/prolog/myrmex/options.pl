:- module(myrmex_options,
          [ option_list/2,
            set_options/2,
            print_warnings/1
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(literals).
:- use_module(native).
:- use_module(projection).

/** <module> Option lists: the library's own options, callbacks and queries

The library knows its keys and judges their values, so that a new option needs no change here.
*/

:- meta_predicate option_list(:, -).

%!  option_list(:Options, -List) is det.
%
%   List has the options as compound terms, with their goals qualified.

option_list(Module:Options, List) :-
    must_be(list, Options),
    must_be(acyclic, Options),
    maplist(normal_option(Module), Options, List).

normal_option(Module, Name = Value, Option) :- atom(Name), !,
    Plain =.. [Name, Value],
    normal_option(Module, Plain, Option).
normal_option(Module, Plain, Option) :- subsumes_term(propagator(_), Plain), !,
    arg(1, Plain, Callbacks),
    normal_option(Module, propagators([Callbacks]), Option).
normal_option(Module, Plain, propagators(Propagators)) :- subsumes_term(propagators(_), Plain), !,
    arg(1, Plain, List),
    must_be(list(list(compound)), List),
    maplist(propagator(Module), List, Propagators).
normal_option(Module, Plain, Option) :-
    must_be(compound, Plain),
    (   callback(Plain, Goal, Option, Qualified)
    ->  must_be(callable, Goal),
        (   Goal == none -> Qualified = [] ; Qualified = Module:Goal )
    ;   Option = Plain
    ).

callback(on_poll(Goal), Goal, on_poll(Qualified), Qualified).
callback(on_warning(Goal), Goal, on_warning(Qualified), Qualified).
callback(on_iteration(Goal), Goal, on_iteration(Qualified), Qualified).

%   The arguments of solver_add_propagator/8.
propagator(Module, Callbacks, Arguments) :-
    Names = [set_up, propagate, undo, check, decide, explain],
    forall(member(Callback, Callbacks),
           (   compound_name_arity(Callback, Name, 1), memberchk(Name, [fixpoints|Names]) -> true
           ;   domain_error(myrmex_callback, Callback)
           )),
    maplist(callback_goal(Module, Callbacks), Names, Goals),
    option(fixpoints(Fixpoints), Callbacks, false),
    must_be(boolean, Fixpoints),
    append(Goals, [Fixpoints], Arguments).

callback_goal(Module, Callbacks, Name, Qualified) :-
    Callback =.. [Name, Goal],
    (   memberchk(Callback, Callbacks) -> must_be(callable, Goal), Qualified = Module:Goal ; Qualified = [] ).

%!  set_options(+Handle, +List) is det.

set_options(Handle, List) :- maplist(set_option(Handle), List).

set_option(Handle, on_poll(Goal)) :- !, handle_on_poll(Handle, Goal).
set_option(Handle, on_warning(Goal)) :- !, handle_on_warning(Handle, Goal).
set_option(Solver, on_iteration(Goal)) :- !, solver_on_iteration(Solver, Goal).
set_option(Solver, assume(Assumptions)) :- !,
    literals(Solver, Assumptions, Literals),
    solver_assume(Solver, Literals, Literals-Assumptions).
set_option(Solver, external(Atom, Value)) :- !,
    literal(Solver, Atom, Literal),
    solver_set_external(Solver, Literal, Value).
set_option(Solver, projection(Default)) :- Default == default, !, solver_clear_projection(Solver).
set_option(Solver, projection(Patterns)) :- !, set_projection(Solver, Patterns).
set_option(Solver, minimal(Patterns)) :- !, set_projection(Solver, Patterns), handle_set(Solver, enum_mode, minimal).
set_option(Solver, maximal(Patterns)) :- !, set_projection(Solver, Patterns), handle_set(Solver, enum_mode, maximal).
set_option(Solver, propagators(Propagators)) :- !,
    solver_clear_propagators(Solver),
    maplist(apply(solver_add_propagator(Solver)), Propagators).
set_option(Solver, nogood(Nogood)) :- !,
    literals(Solver, Nogood, Literals),
    solver_add_nogood(Solver, Literals).
set_option(Solver, cube(Cube)) :- !, solver_set_cube(Solver, Cube).
set_option(Solver, tighten(Costs)) :- !, solver_tighten(Solver, Costs).
set_option(Solver, hint(Model)) :- handle_type(Model, _), !, solver_hint_model(Solver, Model).
set_option(Solver, hint(Hint)) :- !,
    literals(Solver, Hint, Literals),
    solver_hint(Solver, Literals).
set_option(Handle, Option) :- set_under(Handle, '', Option).

%   aco(ants(10)) and aco([ants(10)]) are 'aco.ants'(10).
set_under(Handle, Prefix, Option) :-
    (   compound(Option), compound_name_arguments(Option, Name, [Value])
    ->  true
    ;   domain_error(myrmex_option, Option)
    ),
    must_be(nonvar, Value),
    atom_concat(Prefix, Name, Key),
    (   is_list(Value) -> Values = Value ; Values = [Value] ),
    (   Values \== [], maplist(compound, Values)
    ->  atom_concat(Key, '.', Inner),
        maplist(set_under(Handle, Inner), Values)
    ;   maplist(value_text, Values, Texts),
        atomic_list_concat(Texts, ',', Text),
        handle_set(Handle, Key, Text)
    ).

value_text(Value, Float) :- rational(Value), \+ integer(Value), !, Float is float(Value).
value_text(Value, Word) :- float(Value), abs(Value) =:= inf, !, ( Value > 0 -> Word = inf ; Word = '-inf' ).
value_text(Value, Value) :- must_be(atomic, Value).

%!  print_warnings(+Handle) is det.

print_warnings(Handle) :- handle_on_warning(Handle, myrmex_options:print_warning).

:- public print_warning/1.

print_warning(Diagnostic) :- print_message(warning, myrmex_warning(Diagnostic)).
