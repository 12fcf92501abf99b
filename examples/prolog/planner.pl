% Plans a courier's round. The world and the actions are ordinary Prolog clauses. The planner hands their solutions to
% the solver, and adds one step at a time until the goals can be met. Of the shortest plans it takes the cheapest.
%
%     swipl -g main -t halt planner.pl

:- use_module(library(myrmex)).

% The world

:- dynamic road/3.

road(depot, 'Old Town', 4).
road(depot, 'East Bridge', 2).
road('East Bridge', harbour, 3).
road('Old Town', harbour, 9).
road('Old Town', 'St. Anne''s', 2).
road('St. Anne''s', harbour, 6).

parcel("piano", depot, harbour).
parcel("tea, 2 crates", harbour, 'Old Town').

link(From, To, Distance) :- road(From, To, Distance) ; road(To, From, Distance).

place(Place) :- distinct(Place, link(Place, _, _)).

initially(van(depot)).
initially(empty).
initially(at(Parcel, From)) :- parcel(Parcel, From, _).

wanted(van(depot)).
wanted(at(Parcel, To)) :- parcel(Parcel, _, To).

% action(Action, Needs, Adds, Deletes)
action(drive(From, To), [van(From)], [van(To)], [van(From)]) :- link(From, To, _).
action(load(Parcel, Place), [van(Place), at(Parcel, Place), empty], [aboard(Parcel)], [at(Parcel, Place), empty]) :-
    parcel(Parcel, _, _), place(Place).
action(unload(Parcel, Place), [van(Place), aboard(Parcel)], [at(Parcel, Place), empty], [aboard(Parcel)]) :-
    parcel(Parcel, _, _), place(Place).

distance(Action, Distance) :- ( Action = drive(From, To) -> link(From, To, Distance) ; Distance = 0 ).

% The planner, which knows no more of the world than the predicates above

:- myrmex_begin_rules(planning).

holds(Fact, 0) :- initially(Fact).
needs(Action, @element(Facts)) :- action(Action, Facts, _, _).
adds(Action, @element(Facts)) :- action(Action, _, Facts, _).
deletes(Action, @element(Facts)) :- action(Action, _, _, Facts).
#show(do/2).

#program(step(t)).
{do(t, Action) : action(Action, _, _, _)} = 1.
ends(Fact, t) :- do(t, Action), deletes(Action, Fact).
holds(Fact, t) :- do(t, Action), adds(Action, Fact).
holds(Fact, t) :- holds(Fact, t-1), \+ ends(Fact, t).
:- do(t, Action), needs(Action, Fact), \+ holds(Fact, t-1).
#minimize(@distance(Action), t) :- do(t, Action).

#external(last(t), free).
:- last(t), wanted(Fact), \+ holds(Fact, t).

:- myrmex_end_rules.

element(List, Element) :- member(Element, List).

plan(Horizon, Plan, Distance) :-
    Sources = [ facts(initially(_)), facts(wanted(_)), facts(action(_, _, _, _)),
                function(element, element), function(distance, distance), rules(planning) ],
    setup_call_cleanup(( myrmex_program(Sources, Program), myrmex_solver(Program, Solver) ),
                       once(deepen(Program, Solver, Horizon, Plan, Distance)),
                       ( myrmex_close(Solver), myrmex_close(Program) )).

deepen(Program, Solver, Horizon, Plan, Distance) :-
    between(1, Horizon, Step),
    myrmex_ground(Program, [step(Step)]),
    myrmex_update(Solver),
    myrmex_best(Solver, Model, [assume([last(Step)]), cost(0, Distance)]),
    msort(Model, Plan).

report(Horizon) :-
    (   plan(Horizon, Plan, Distance)
    ->  forall(member(do(Step, Action), Plan),
               format("~t~d~3|. ~W~n", [Step, Action, [quoted(true), spacing(next_argument)]])),
        length(Plan, Steps),
        format("~d steps, ~d km~n", [Steps, Distance])
    ;   format("No plan has ~d steps or fewer~n", [Horizon])
    ).

main :-
    report(12),
    format("~nThe bridge is closed:~n"),
    retractall(road(_, 'East Bridge', _)),
    report(12),
    format("~nSo is the road to the Old Town:~n"),
    retractall(road(depot, 'Old Town', _)),
    report(12).
