:- module(test_example, []).
:- use_module(support).
:- load_files(planner:'../../../examples/prolog/planner', []).

/** <module> The planner's plan is as short and as cheap as the best that plain Prolog finds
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

:- begin_tests(example).

test(best_plan, Steps-Distance == Best) :-
    planner:plan(12, Plan, Distance),
    once(works(Plan, Distance)),
    length(Plan, Steps),
    setof(Length-Cost, Other^( between(1, Steps, Length), length(Other, Length), works(Other, Cost) ), [Best|_]).

:- end_tests(example).
