:- module(test_example, []).
:- use_module(support).
:- load_files(planner:'../../../examples/prolog/planner', []).
:- load_files(gears:'../../../examples/prolog/gears', []).

/** <module> The examples' answers are as good as the best that plain Prolog finds
*/

%   Carries the actions out, or on backtracking finds them.
run([], _, State, State, 0).
run([do(Step, Action)|Plan], Step, Before, After, Distance) :-
    planner:action(Action, Needs, Adds, Deletes),
    subset(Needs, Before),
    subtract(Before, Deletes, Kept),
    append(Adds, Kept, State),
    Next is Step + 1,
    run(Plan, Next, State, After, Rest),
    planner:distance(Action, Own),
    Distance is Own + Rest.

works(Plan, Distance) :-
    findall(Fact, planner:initially(Fact), Start),
    run(Plan, 1, Start, End, Distance),
    forall(planner:wanted(Fact), memberchk(Fact, End)).

%   A stage of this grade turns one whole speed into another.
turns(Grade, Price, Before, After, Wheel, Pinion) :-
    gears:grade(Grade, Fewest, Most, Price),
    between(Fewest, Most, Pinion),
    between(Pinion, Most, Wheel),
    Product is Before * Wheel,
    divmod(Product, Pinion, After, 0).

:- table cheapest(_, _, _, min).

cheapest(0, _, 1, 0).
cheapest(Stages, Ratio, After, Total) :-
    between(1, 3, Stages),
    succ(Fewer, Stages),
    cheapest(Fewer, Ratio, Before, Sum),
    turns(_, Price, Before, After, _, _),
    After =< Ratio,
    Total is Sum + Price.

built(Design, stage(Stage, Grade), Before-Sum, After-Total) :-
    memberchk(teeth(wheel(Stage), Wheel), Design),
    memberchk(teeth(pinion(Stage), Pinion), Design),
    turns(Grade, Price, Before, After, Wheel, Pinion),
    Total is Sum + Price.

:- begin_tests(example).

test(best_plan, Steps-Distance == Best) :-
    planner:plan(12, Plan, Distance),
    once(works(Plan, Distance)),
    length(Plan, Steps),
    setof(Length-Cost, Other^( between(1, Steps, Length), length(Other, Length), works(Other, Cost) ), [Best|_]).

test(cheapest_gears, [forall(member(Ratio, [12, 60])), true(Price == Least)]) :-
    gears:design(Ratio, Design, Price),
    include(subsumes_term(stage(_, _)), Design, Stages),
    once(foldl(built(Design), Stages, 1-0, Ratio-Price)),
    aggregate_all(min(Total), ( cheapest(_, Ratio, Speed, Total), Speed == Ratio ), Least).

test(three_stages_are_too_few, fail) :- gears:design(800, _, _).

:- end_tests(example).
