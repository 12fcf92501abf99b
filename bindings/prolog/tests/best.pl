:- module(test_best, []).
:- use_module(support).

/** <module> The best model in one call, deadlines, and objectives that ground to nothing
*/

:- myrmex_begin_rules(knapsack).
{take(Item) : item(Item, _, _)}.
:- #sum({Weight, Item : take(Item), item(Item, Weight, _)}) > 20.
#maximize(Value@2, Item) :- take(Item), item(Item, _, Value).
#show(take/1).
:- myrmex_end_rules.

%   The first model comes at once, and the proof that one pigeon must stay out never.
:- myrmex_begin_rules(crowd).
{in(Pigeon, 1..16)} =< 1 :- Pigeon = 0..16.
:- in(One, Hole), in(Other, Hole), One < Other, in(Hole, One + 1).
:- in(One, Hole), in(Other, Hole), One < Other, \+ in(Hole, One + 1).
#minimize(1, Pigeon) :- Pigeon = 0..16, \+ in(Pigeon, _).
#minimize(100).
:- myrmex_end_rules.

:- myrmex_begin_rules(no_wishes).
{on(1..60)}.
#defined(wish/1).
#minimize(1@3, N) :- on(N), wish(N).
:- myrmex_end_rules.

item(Item, Weight, Value) :- between(1, 10, Item), Weight is Item * 7 mod 9 + 1, Value is Item * 5 mod 11 + 1.

knapsack([facts(item(_, _, _)), rules(knapsack)]).

least_cost(Least) :-
    findall(Weight-Value, item(_, Weight, Value), Items),
    aggregate_all(min(Cost), ( foldl(maybe_take, Items, 0-0, Load-Cost), Load =< 20 ), Least).

maybe_take(_, Sums, Sums).
maybe_take(Weight-Value, Load0-Cost0, Load-Cost) :- Load is Load0 + Weight, Cost is Cost0 - Value.

no_model_yet(Iteration) :- Iteration.upper_bounds == [].

passed(deadline(Stamp)) :- get_time(Now), Stamp is Now - 0.001.
passed(deadline(Stamp)) :- Stamp is -inf.
passed(time_limit(Seconds)) :- member(Limit, [0, -0.001, -1r2, -5, -inf]), Seconds is Limit.

endless(Limit) :- member(Value, [inf, 1.0Inf, 1.0e300, 100000000000000000000]), member(Key, [deadline, time_limit]),
    Limit =.. [Key, Value].

:- begin_tests(best).

test(optimal, [Status, Cost, Bounds, Value] == [optimal, Least, [Least], Least]) :-
    knapsack(Sources),
    least_cost(Least),
    myrmex_best(Sources, Terms, [status(Status), cost(2, Cost), cost(0, 0), lower_bounds(Bounds), optimal(true)]),
    aggregate_all(sum(-Each), ( member(take(Item), Terms), item(Item, _, Each) ), Value).

test(no_costs, Terms == [a]) :- myrmex_best(rules([a]), Terms).

test(no_model, fail) :- pigeons(3, Sources), myrmex_best(Sources, _).

test(within_a_gap, forall(member(Gap, [gap(0.05), gap(1r20), absolute_gap(5)]))) :-
    myrmex_best(rules(crowd), _, [Gap, status(within_gap), costs([Cost]), lower_bounds([Bound]), optimal(false)]),
    between(100, 101, Bound),
    between(101, 105, Cost).

test(stopped_with_a_model, Status-Reason == feasible-callback) :-
    myrmex_best(rules(crowd), _, [on_iteration(no_model_yet), status(Status), stop_reason(Reason)]).

test(later_call_keeps_the_model_and_goes_on) :-
    myrmex_solver(rules(crowd), Solver),
    myrmex_best(Solver, _, [absolute_gap(20), cost(0, First)]),
    myrmex_best(Solver, _, [deadline(0), status(feasible), stop_reason(time), cost(0, First), model(Model)]),
    myrmex_property(Model, costs([First])),
    myrmex_best(Solver, _, [absolute_gap(1), cost(0, 101)]).

test(deadline_ends_a_search, error(myrmex_stopped(time))) :-
    hard(Sources),
    get_time(Now),
    Deadline is Now + 0.02,
    myrmex_best(Sources, _, [deadline(Deadline)]).

test(deadline_has_passed, [forall(passed(Limit)), error(myrmex_stopped(time))]) :- myrmex_best(rules([a]), _, [Limit]).

test(quiet_stop, fail) :- myrmex_best(rules([a]), _, [deadline(0), on_stop(quiet)]).

test(no_deadline, [forall(endless(Limit)), Terms == [a]]) :- myrmex_best(rules([a]), Terms, [Limit]).

test(wrong_gap, error(myrmex_error(argument, _, _))) :- myrmex_best(rules([a]), _, [gap(-1)]).

test(one_optimum_without_optN, Costs == [[Least]]) :-
    knapsack(Sources),
    least_cost(Least),
    findall(Each, myrmex_solve(Sources, _, [optimal(true), costs(Each)]), Costs).

test(unproven_is_not_optimal, error(myrmex_stopped(callback))) :-
    myrmex_solve(rules(crowd), _, [optimal(true), on_iteration(no_model_yet)]).

test(empty_objective) :-
    myrmex_best(rules(no_wishes), _, [status(optimal), cost(3, 0), costs([0])]),
    aggregate_all(count, limit(5, myrmex_solve(rules(no_wishes), _, [optimal(true)])), 1),
    aggregate_all(count, limit(5, myrmex_solve(rules(no_wishes), _, [opt_mode(optN), optimal(true), cost(3, 0)])), 5).

test(cost_of_each_priority, Pairs == [2-7, 0-1]) :-
    myrmex_best(rules([#minimize(7@2), #minimize(1)]), _, [model(Model)]),
    findall(Priority-Cost, myrmex_property(Model, cost(Priority, Cost)), Pairs).

:- end_tests(best).
