% Designs the cheapest gear train for a ratio. The rules choose its stages and their grades. Whether any numbers of
% teeth fit that choice is a question of products, which a propagator leaves to library(clpfd).
%
%     swipl -g main -t halt gears.pl

:- use_module(library(clpfd)).
:- use_module(library(myrmex)).

%   The name, the fewest and the most teeth, and the price of a stage.
grade(stamped, 10, 30, 2).
grade(milled, 8, 48, 3).
grade(ground, 7, 64, 5).

encoding("
#theory clpfd { term { * : 1, binary, left }; &fd/0 : term, {=, <=, >=}, term, head }.

1 { stage(1..3, G) : grade(G, _, _, _) }.
:- stage(S, G), stage(S, H), G < H.
:- stage(S, _), S > 1, not stage(S - 1, _).
#minimize { Price, S : stage(S, G), grade(G, _, _, Price) }.

&fd { speed(0) } = 1.
&fd { speed(S) * pinion(S) } = speed(Before) * wheel(S) :- stage(S, _), Before = S - 1.
&fd { pinion(S) } >= Fewest :- stage(S, G), grade(G, Fewest, _, _).
&fd { wheel(S) } <= Most :- stage(S, G), grade(G, _, Most, _).
&fd { wheel(S) } >= pinion(S) :- stage(S, _).
&fd { speed(S) } = ratio :- stage(S, _), not stage(S + 1, _).

#show stage/2.
").

% The propagator

%   constraint(Literal, Relation, Left, Right)
:- thread_local constraint/4.

set_up(Control) :-
    retractall(constraint(_, _, _, _)),
    forall(myrmex_theory_atom(Control, theory_atom(Literal, fd, [element([Left], _, _)], guard(Relation, Right))),
           assertz(constraint(Literal, Relation, Left, Right))).

check_design(Control) :-
    findall(Literal, ( constraint(Literal, _, _, _), myrmex_value(Control, Literal, true) ), Literals),
    sort(Literals, True),
    (   solution(True, Values)
    ->  findall(teeth(Gear, Count), ( member(Gear-Count, Values), Gear \= speed(_) ), Teeth),
        myrmex_attach(Control, Teeth)
    ;   foldl(without_if_possible, True, True, Core),
        myrmex_conflict(Control, Core)
    ).

%   The smaller a conflict is, the more designs it rules out.
without_if_possible(Literal, Core, Smaller) :-
    selectchk(Literal, Core, Others),
    (   posted(Others, _) -> Smaller = Core ; Smaller = Others ).

solution(Literals, Values) :-
    posted(Literals, Values),
    pairs_values(Values, Variables),
    labeling([ff], Variables).

posted(Literals, Values) :-
    findall(Relation-[Left, Right], ( member(Literal, Literals), constraint(Literal, Relation, Left, Right) ), All),
    foldl(post, All, [], Values).

post(Relation-Sides, Before, After) :-
    foldl(expression, Sides, [Left, Right], Before, After),
    memberchk(Relation-Goal, [(=)-(#=), (<=)-(#=<), (>=)-(#>=)]),
    call(Goal, Left, Right).

%   Each name gets a variable.
expression(Integer, Integer, Values, Values) :- integer(Integer), !.
expression(A * B, X * Y, Before, After) :- !, foldl(expression, [A, B], [X, Y], Before, After).
expression(Name, Variable, Values, Values) :- memberchk(Name-Variable, Values), !.
expression(Name, Variable, Values, [Name-Variable|Values]) :- Variable in 1..1000.

% Asking

design(Ratio, Design, Price) :-
    encoding(Text),
    myrmex_best([facts(grade(_, _, _, _)), const(ratio, Ratio), text(Text)], Terms,
                [propagator([set_up(set_up), check(check_design)]), cost(0, Price)]),
    msort(Terms, Design).

report(Ratio) :-
    (   design(Ratio, Design, Price)
    ->  format("1:~d costs ~d~n", [Ratio, Price]),
        forall(( member(stage(Stage, Grade), Design),
                 memberchk(teeth(wheel(Stage), Wheel), Design),
                 memberchk(teeth(pinion(Stage), Pinion), Design)
               ),
               format("  ~w: ~d teeth drive ~d~n", [Grade, Wheel, Pinion]))
    ;   format("1:~d cannot be made~n", [Ratio])
    ).

main :- maplist(report, [12, 60, 800]).
