:- module(myrmex_patterns,
          [ holds/2,
            instances/3,
            pattern_literals/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(advice).
:- use_module(literals).
:- use_module(native).

/** <module> Atoms with variables, and their instances in a model or a grounding
*/

%!  holds(+Model, ?Literal) is nondet.

holds(Model, Literal) :-
    (   is_negation(Literal, Atom) -> \+ atom_holds(Model, Atom) ; atom_holds(Model, Literal) ).

atom_holds(Model, Atom) :- ( integer(Atom) ; string(Atom) ), !,
    literal(Model, Atom, Number),
    model_contains(Model, Number).
atom_holds(Model, Atom) :- ground(Atom), !,
    blaming(model_contains_term(Model, Atom), 'the atom', Atom, []).
atom_holds(Model, Atom) :-
    (   signature(Atom, Name, Arity, Negated) -> true ; Name-Arity-Negated = []-0-false ),
    model_atoms(Model, Name, Arity, Negated, Candidates),
    member(Atom, Candidates),
    % Some are terms that are only shown.
    sign(Atom, Plain, _),
    functor(Plain, Own, _, _),
    plain_name(Own),
    model_contains_term(Model, Atom).

%!  instances(+Handle, +Pattern, -Instances:list) is semidet.
%
%   Instances are instance(Atom, State, Number) for each atom that unifies with Pattern, in the grounding of a program
%   or a solver. It fails if the solver is stopped.

instances(Handle, Pattern, Instances) :-
    (   signature(Pattern, Name, Arity, Negated)
    ->  grounding_atoms(Handle, Name, Arity, Negated, All)
    ;   grounding_signatures(Handle, Signatures),
        maplist(atoms_of(Handle), Signatures, Lists),
        append(Lists, All)
    ),
    copy_term_nat(Pattern, Plain),
    include(subsumes_term(instance(Plain, _, _)), All, Instances).

atoms_of(Handle, Signed/Arity, Instances) :-
    sign(Signed, Name, Negated),
    grounding_atoms(Handle, Name, Arity, Negated, Instances).

%!  pattern_literals(+Solver, +Pattern, -Numbers:list) is semidet.
%
%   Pattern is a literal, which may have variables, or Name/Arity. It fails if the solver is stopped.

pattern_literals(Solver, Pattern, Numbers) :- is_negation(Pattern, Atom), !,
    pattern_literals(Solver, Atom, Positive),
    maplist(opposite, Positive, Numbers).
pattern_literals(Solver, Indicator, Numbers) :- subsumes_term(_/_, Indicator), !,
    Indicator = Signed/Arity,
    must_be(ground, Indicator),
    atoms_of(Solver, Signed/Arity, Instances),
    maplist(arg(3), Instances, Numbers).
pattern_literals(Solver, Literal, [Number]) :- ground(Literal), !, literal(Solver, Literal, Number).
pattern_literals(Solver, Pattern, Numbers) :-
    instances(Solver, Pattern, Instances),
    maplist(arg(3), Instances, Numbers).

%   Fails if the predicate is unbound. What stands beside the variables must be fit for an atom.
signature(Pattern, Name, Arity, Negated) :-
    sign(Pattern, Plain, Negated),
    nonvar(Plain),
    copy_term_nat(Pattern, Instance),
    term_variables(Instance, Variables),
    maplist(=(0), Variables),
    blaming(must_be_atom(Instance), 'the atom', Pattern, []),
    functor(Plain, Name, Arity).

sign(Term, Plain, Negated) :- ( nonvar(Term), Term = -Plain -> Negated = true ; Plain-Negated = Term-false ).
