:- module(myrmex_control,
          [ myrmex_solver_literal/3,    % +Control, ?Literal, -Number
            myrmex_watch/2,             % +Control, +Numbers
            myrmex_unwatch/2,           % +Control, +Numbers
            myrmex_value/3,             % +Control, +Number, ?Value
            myrmex_assignment/2,        % +Control, ?Property
            myrmex_imply/3,             % +Control, +Numbers, +Reason
            myrmex_conflict/2,          % +Control, +Reason
            myrmex_new_literal/2,       % +Control, -Number
            myrmex_constrain/2,         % +Control, +Constraint
            myrmex_attach/2             % +Control, +Terms
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(literals).
:- use_module(native).
:- use_module(patterns).

/** <module> What the goals of a propagator can do

The option propagator(Callbacks) of myrmex_set/2 gives a solver a propagator. Callbacks is a list of any of these:

  - set_up(Goal): call(Goal, Control) before each search. It finds solver literals, and watches some.
  - propagate(Goal): call(Goal, Control, Changes), with the watched literals that have turned true.
  - undo(Goal): call(Goal, Control, Changes), with those that a backjump has taken back.
  - check(Goal): call(Goal, Control) at each total assignment, and with fixpoints(true) at each fixpoint too.
  - decide(Goal): call(Goal, Control, Fallback, Decision).
  - explain(Goal): call(Goal, Control, Number, Reason), for a literal that was implied lazily.

A Control is good while its goal runs, on its thread. A Number is a solver literal: an integer, whose negation is its
opposite. 1 is always true.

A predicate here fails if it meets a conflict, and the goal may then fail too. Any other failure of a goal is an error.
That, an exception, or a call that the library refuses ends the search, and reaches its caller.
*/

%!  myrmex_solver_literal(+Control, ?Literal, -Number:integer) is nondet.
%
%   In set-up: Number stands for Literal in this search. An atom with variables is bound to each such atom of the
%   grounding. myrmex_theory_atom/2 gives the numbers of theory atoms.

myrmex_solver_literal(Control, Literal, Number) :-
    control_solver(Control, Solver),
    (   ground(Literal)
    ->  literal(Solver, Literal, Own)
    ;   ( is_negation(Literal, Atom) -> Sign = -1 ; Atom-Sign = Literal-1 ),
        instances(Solver, Atom, Instances),
        member(instance(Atom, _, Positive), Instances),
        Own is Sign * Positive
    ),
    control_map_literals(Control, [Own], false, [Number]).

%!  myrmex_watch(+Control, +Numbers:list) is det.
%!  myrmex_unwatch(+Control, +Numbers:list) is det.
%
%   The goal for `propagate` is told when a watched literal turns true.

myrmex_watch(Control, Numbers) :- control_watch(Control, Numbers, true).

myrmex_unwatch(Control, Numbers) :- control_watch(Control, Numbers, false).

%!  myrmex_value(+Control, +Number:integer, ?Value) is semidet.
%
%   Value is `true`, `false` or `open`.

myrmex_value(Control, Number, Value) :- control_value(Control, Number, Value).

%!  myrmex_assignment(+Control, +Property) is semidet.
%
%   Property is one of
%
%     - level(Level), variables(Count), total(Bool).
%     - level(+Number, Level), which fails for an open literal.
%     - trail(Numbers), trail(+Level, Numbers): the true literals in their order, from the start of Level on.
%     - undone(Numbers): without a goal for `undo`, the changes that were taken back since the last callback.

myrmex_assignment(Control, Property) :-
    must_be(nonvar, Property),
    (   reader(Property, Control, Reader) -> call(Reader) ; domain_error(myrmex_assignment_property, Property) ).

reader(level(Level), Control, control_state(Control, Level, _, _)).
reader(variables(Count), Control, control_state(Control, _, Count, _)).
reader(total(Truth), Control, control_state(Control, _, _, Truth)).
reader(level(Number, Level), Control, control_level_of(Control, Number, Level)).
reader(trail(Numbers), Control, control_trail(Control, 0, Numbers)).
reader(trail(Level, Numbers), Control, control_trail(Control, Level, Numbers)).
reader(undone(Numbers), Control, control_undone(Control, Numbers)).

%!  myrmex_imply(+Control, +Numbers:list, +Reason) is semidet.
%
%   Makes literals true, because those of the list Reason are. With the Reason `lazy`, the goal for `explain` is asked
%   for it if need be. It fails on a conflict.

myrmex_imply(Control, Numbers, Reason) :- control_imply(Control, Numbers, Reason).

%!  myrmex_conflict(+Control, +Reason:list) is det.
%
%   The true literals of Reason cannot hold together. The goal should return now.

myrmex_conflict(Control, Reason) :- ignore(control_imply(Control, [-1], Reason)).

%!  myrmex_new_literal(+Control, -Number:integer) is det.
%
%   Number is a new variable of this search. It multiplies the models, unless constraints define it.

myrmex_new_literal(Control, Number) :- control_add_literal(Control, Number).

%!  myrmex_constrain(+Control, +Constraint) is semidet.
%
%   Adds one of these to the search, and fails on a conflict. A pair is Number-Weight.
%
%     - clause(Numbers), or forgettable(Numbers) for a clause that the solver may delete.
%     - In set-up, at_least(Number, Relation, Bound, Pairs): Number `implies`, is `implied_by` or is `equivalent` to the
%       true literals weighing at least Bound.
%     - In set-up, minimize(Priority, Pairs).

myrmex_constrain(Control, Constraint) :-
    must_be(nonvar, Constraint),
    constrain(Constraint, Control).

constrain(clause(Numbers), Control) :- !, control_add_clause(Control, Numbers, false).
constrain(forgettable(Numbers), Control) :- !, control_add_clause(Control, Numbers, true).
constrain(at_least(Number, Relation, Bound, Pairs), Control) :- !,
    weighted(Pairs, Numbers, Weights),
    control_add_weight_constraint(Control, Number, Relation, Numbers, Weights, Bound).
constrain(minimize(Priority, Pairs), Control) :- !,
    weighted(Pairs, Numbers, Weights),
    control_add_minimize(Control, Numbers, Weights, Priority).
constrain(Constraint, _) :- domain_error(myrmex_constraint, Constraint).

weighted(Pairs, Numbers, Weights) :-
    must_be(list(pair), Pairs),
    pairs_keys_values(Pairs, Numbers, Weights).

%!  myrmex_attach(+Control, +Terms:list) is det.
%
%   While the assignment is total: the model shows Terms too.

myrmex_attach(Control, Terms) :- control_attach(Control, Terms).
