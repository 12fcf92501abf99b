:- module(myrmex_trees,
          [ parse/3,
            add_trees/2,
            trees_text/2,
            unpool/4
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(option)).
:- use_module(native).
:- use_module(tuples).

/** <module> Syntax trees

In Prolog a tree has lists where the library's has tuples, and a place may be left unbound.
*/

%!  parse(+Input, +Program, -Trees:list) is det.
%
%   Input is text(Name, Text) or file(Path).

parse(text(Name, Text), Program, Trees) :- program_parse_text(Program, Name, Text, Terms), trees(Terms, Trees).
parse(file(Path), Program, Trees) :- program_parse_file(Program, Path, Terms), trees(Terms, Trees).

%!  add_trees(+Program, +Trees:list) is det.
%!  trees_text(+Trees:list, -Text:string) is det.
%!  unpool(+Program, +Tree, -Trees:list, +Options:list) is det.

add_trees(Program, Trees) :- terms(Trees, Terms), program_add_trees(Program, Terms).

trees_text(Trees, Text) :- terms(Trees, Terms), trees_print(Terms, [Text]).

unpool(Program, Tree, Trees, Options) :-
    option(conditions(Conditions), Options, true),
    option(other(Other), Options, true),
    terms([Tree], [Term]),
    program_unpool(Program, Term, Conditions, Other, Terms),
    trees(Terms, Trees).

trees([], []).
trees([Term|Terms], [Tree|Trees]) :- tree(Term, Tree), trees(Terms, Trees).

tree(Term, Tree) :-
    (   ( atomic(Term) ; is_data(Term) ) -> Tree = Term
    ;   tuple_items(Term, Items) -> trees(Items, Tree)
    ;   compound_name_arguments(Term, Kind, Arguments),
        trees(Arguments, Attributes),
        compound_name_arguments(Tree, Kind, Attributes)
    ).

is_data(place(_, _, _, _, _)).
is_data(symbolic_term(_, _)).

terms(Trees, Terms) :-
    must_be(acyclic, Trees),
    must_be(list, Trees),
    maplist(term, Trees, Terms).

term(Tree, Term) :-
    (   is_list(Tree) -> maplist(term, Tree, Items), items_tuple(Items, Term)
    ;   compound(Tree), compound_name_arguments(Tree, Kind, [First|Rest])
    ->  (   var(First), \+ is_without_place(Kind) -> Place = none ; term(First, Place) ),
        (   is_data(Tree) -> Others = Rest ; maplist(term, Rest, Others) ),
        compound_name_arguments(Term, Kind, [Place|Others])
    ;   Term = Tree
    ).

%   Their first attribute is something else, so that it is an error to leave it unbound.
is_without_place(Kind) :-
    memberchk(Kind, [place, boolean_constant, symbolic_atom, comparison, guard, body_aggregate_element,
                     head_aggregate_element, theory_unparsed_term_element, theory_guard, theory_atom_element,
                     theory_guard_definition]).
