% The propagators of constraints.h in Prolog, which add the same clauses. propagate.c says what it prints.

:- use_module(library(myrmex)).
:- set_prolog_flag(optimise, true).

%   The atoms x(From, To) of each solver literal, with nodes that count from 1.
:- dynamic pair/3.

main :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, Problem),
    forall(between(1, 5, _), round(Problem)).

round(Problem) :-
    file_name_extension(Problem, lp, File),
    get_time(Start),
    myrmex_count(file(File), Count, [propagator([set_up(set_up), propagate(propagate(Problem)), undo(undo)])]),
    get_time(End),
    Seconds is End - Start,
    format("~d ~6f~n", [Count, Seconds]).

%   The state has the number of nodes, the literal of each atom or 0, and each node's neighbours over true atoms or 0.
set_up(Control) :-
    retractall(pair(_, _, _)),
    forall(myrmex_solver_literal(Control, x(A, B), Literal),
           ( From is A + 1, To is B + 1, asserta(pair(Literal, From, To)), myrmex_watch(Control, [Literal]) )),
    aggregate_all(max(Node), pair(_, Node, _), Nodes),
    array(Nodes, row(Nodes), Literals),
    array(Nodes, zero, Next),
    array(Nodes, zero, Previous),
    nb_setval(state, state(Nodes, Literals, Next, Previous)).

array(Length, Goal, Array) :- numlist(1, Length, Indices), maplist(Goal, Indices, Items), Array =.. [array|Items].

row(Nodes, From, Row) :- array(Nodes, cell(From), Row).

cell(From, To, Literal) :- ( pair(Literal, From, To) -> true ; Literal = 0 ).

zero(_, 0).

propagate(Problem, Control, Changes) :-
    nb_getval(state, State),
    State = state(_, _, Next, Previous),
    \+ ( member(Literal, Changes), pair(Literal, From, To),
         nb_setarg(From, Next, To), nb_setarg(To, Previous, From), fail ),
    \+ ( member(Literal, Changes), pair(Literal, From, To), \+ enforce(Problem, State, Control, Literal, From, To) ).

undo(_, Changes) :-
    nb_getval(state, state(_, _, Next, Previous)),
    \+ ( member(Literal, Changes), pair(Literal, From, To),
         nb_setarg(From, Next, 0), nb_setarg(To, Previous, 0), fail ).

enforce(queens, state(Nodes, Literals, _, _), Control, Literal, Row, Column) :-
    Absent is -Literal,
    clear_diagonals(1, Nodes, Literals, Control, Absent, Row, Column).
enforce(tours, state(Nodes, Literals, Next, Previous), Control, _, Node, _) :-
    end(Node, Node, Previous, 0, First, Before),
    end(Node, First, Next, Before, Last, Arcs),
    arg(Last, Literals, Row),
    arg(First, Row, Closing),
    (   ( Arcs + 1 =:= Nodes ; Closing == 0 ; myrmex_value(Control, Closing, false) ) -> true
    ;   cycle(First, Last, Next, Literals, Closing, Clause),
        myrmex_constrain(Control, forgettable(Clause))
    ).

clear_diagonals(Other, Nodes, Literals, Control, Absent, Row, Column) :-
    (   Other > Nodes -> true
    ;   (   Other == Row -> true
        ;   arg(Other, Literals, Cells),
            Left is Column - Other + Row,
            clear(Left, Cells, Control, Absent),
            Right is Column + Other - Row,
            clear(Right, Cells, Control, Absent)
        ),
        Later is Other + 1,
        clear_diagonals(Later, Nodes, Literals, Control, Absent, Row, Column)
    ).

clear(Column, Cells, Control, Absent) :-
    (   Column > 0, arg(Column, Cells, Hit), \+ myrmex_value(Control, Hit, false)
    ->  Free is -Hit,
        myrmex_constrain(Control, forgettable([Free, Absent]))
    ;   true
    ).

%   Follows the arcs of one direction up to their end, or to the node before Stop, and counts them.
end(Node, Stop, Neighbours, Count, End, Total) :-
    arg(Node, Neighbours, Neighbour),
    (   Neighbour == 0 -> End = Node, Total = Count
    ;   Neighbour == Stop -> End = Node, Total = Count
    ;   More is Count + 1,
        end(Neighbour, Stop, Neighbours, More, End, Total)
    ).

%   The opposites of the arcs from Node to Last, and of the one that closes the cycle.
cycle(Node, Last, Next, Literals, Closing, [Absent|Clause]) :-
    (   Node == Last
    ->  Absent is -Closing,
        Clause = []
    ;   arg(Node, Next, After),
        arg(Node, Literals, Row),
        arg(After, Row, Arc),
        Absent is -Arc,
        cycle(After, Last, Next, Literals, Closing, Clause)
    ).
