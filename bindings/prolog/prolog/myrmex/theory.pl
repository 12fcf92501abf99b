:- module(myrmex_theory,
          [ theory_atoms/2,
            control_theory_atom/2,
            add_theory_atom/2,
            observe/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(literals).
:- use_module(native).
:- use_module(tuples).

/** <module> Theory atoms and observed statements, with lists and pairs where the library has tuples
*/

%!  theory_atoms(+Handle, -Atoms:list) is semidet.
%
%   Fails if a solver is stopped.

theory_atoms(Handle, Atoms) :-
    grounding_theory_atoms(Handle, Terms),
    maplist(statement, Terms, Atoms).

%!  control_theory_atom(+Control, ?Atom) is nondet.
%
%   Only the atoms that fit get solver literals, since those are then a part of the assignment.

control_theory_atom(Control, theory_atom(Number, Name, Elements, Guard)) :-
    control_solver(Control, Solver),
    theory_atoms(Solver, Atoms),
    member(theory_atom(Literal, Name, Ground, Guard), Atoms),
    solver_literal(Control, Literal, Number),
    maplist(solver_element(Control), Ground, Elements).

solver_element(Control, element(Terms, Condition, Literal), element(Terms, Numbers, Number)) :-
    control_map_literals(Control, Condition, true, Numbers),
    solver_literal(Control, Literal, Number).

solver_literal(Control, Literal, Number) :-
    (   Literal == 0 -> Number = 1 ; control_map_literals(Control, [Literal], true, [Number]) ).

%!  observe(+Program, +Goal, +GoesOn:boolean) is semidet.
%
%   Goal has its module.

observe(Program, Goal, GoesOn) :- grounding_observe(Program, myrmex_theory:observed(Goal), GoesOn).

:- public observed/2.

observed(Goal, [Term]) :- statement(Term, Statement), call(Goal, Statement).

statement(Term, Statement) :-
    Term =.. [Name|Arguments],
    shape(Name, Shapes),
    maplist(convert, Shapes, Arguments, Converted),
    Statement =.. [Name|Converted].

shape(rule, [same, list, list]).
shape(weight_rule, [same, list, same, pairs]).
shape(minimize, [same, pairs, same]).
shape(project, [list]).
shape(show, [same, list]).
shape(external, [same, same]).
shape(assume, [list]).
shape(heuristic, [same, same, same, same, list]).
shape(edge, [same, same, list]).
shape(theory_atom, [same, term, elements, guard]).
shape(element, [terms, list, same]).

convert(same, Term, Term).
convert(list, Tuple, List) :- tuple_items(Tuple, List).
convert(pairs, Tuple, Pairs) :- tuple_items(Tuple, Items), maplist(pair, Items, Pairs).
convert(elements, Tuple, Elements) :- tuple_items(Tuple, Items), maplist(statement, Items, Elements).
convert(term, Term, Converted) :- with_lists(Term, Converted).
convert(terms, Tuple, Terms) :- tuple_items(Tuple, Items), maplist(with_lists, Items, Terms).
convert(guard, Guard, Converted) :-
    (   Guard = guard(String, Term)
    ->  atom_string(Operator, String), with_lists(Term, Right), Converted = guard(Operator, Right)
    ;   Converted = Guard
    ).

pair((Literal, Weight), Literal-Weight).

%   The library's name for a list is the atom '[]', which is not the empty list.
with_lists(Term, Converted) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(with_lists, Arguments, Items),
        (   Name == '[]' -> Converted = Items ; compound_name_arguments(Converted, Name, Items) )
    ;   Term == '[]' -> Converted = []
    ;   Converted = Term
    ).

without_lists(Term, Converted) :-
    (   is_list(Term) -> maplist(without_lists, Term, Items), Converted =.. ['[]'|Items]
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(without_lists, Arguments, Items),
        compound_name_arguments(Converted, Name, Items)
    ;   Converted = Term
    ).

%!  add_theory_atom(+Program, +Statement) is det.

add_theory_atom(Program, Statement) :-
    must_be(acyclic, Statement),
    Statement = theory_atom(Atom, Name, Elements, Guard),
    (   Atom == none -> Literal = 0 ; literal(Program, Atom, Literal) ),
    must_be(list, Elements),
    maplist(element(Program), Elements, Items),
    items_tuple(Items, Tuple),
    (   nonvar(Guard), Guard = guard(Operator, Right)
    ->  text_to_string(Operator, String), without_lists(guard(String, Right), Converted)
    ;   Converted = Guard
    ),
    without_lists(Name, Plain),
    program_add_theory_atom(Program, theory_atom(Literal, Plain, Tuple, Converted)).

element(Program, Element, element(Tuple, Literals)) :-
    (   Element = element(Terms, Condition) -> must_be(list, Terms) ; domain_error(myrmex_element, Element) ),
    maplist(without_lists, Terms, Items),
    items_tuple(Items, Tuple),
    literals(Program, Condition, Numbers),
    items_tuple(Numbers, Literals).
