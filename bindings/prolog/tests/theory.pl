:- module(test_theory, []).
:- use_module(support).

/** <module> Theory atoms, observers and integer values
*/

theory("#theory t { t { - : 2, unary; + : 1, binary, left }; &a/1 : t, {<=}, t, any; &d/0 : t, directive }.").

:- thread_local seen/1.

see(Statement) :- assertz(seen(Statement)).

statements(Goal, Statements) :-
    call(Goal, see),
    findall(Statement, retract(seen(Statement)), Statements).

:- begin_tests(theory).

test(read) :-
    theory(Theory),
    myrmex_program([text(Theory), facts(town('New York'), true),
                    text("{ p }. &a(1) { x + -3, [T, []], {1, 2}, (u, v) : p, town(T) } <= 4 :- p. &d { }.")], Program),
    myrmex_ground_literal(Program, p, P),
    once(myrmex_theory_atom(Program, theory_atom(Atom, a(1), Elements, Guard))),
    assertion(Elements-Guard == [element([x + -(3), ['New York', []], {}(1, 2), (u, v)], [P], P)]-guard(<=, 4)),
    myrmex_solver(Program, Solver, [theory_atoms(free)]),
    assertion(myrmex_theory_atom(Solver, theory_atom(0, d, [], none))),
    findall(Terms,
            ( myrmex_solve(Solver, Shown, [model(Model)]), myrmex_satisfies(Model, Atom), msort(Shown, Terms) ),
            All),
    assertion(All == [[p, town('New York')]]).

test(add, Found == theory_atom(Number, b(x), [element(Terms, [Not], Not)], guard(>=, -(1)))) :-
    Terms = [x - y, [1, []], {}(a, b), -(a), not(a), 'B c', "s"],
    myrmex_program([text("{ p }."),
                    statements([theory_atom(own, b(x), [element(Terms, [not(p)])], guard(>=, -(1)))])], Program),
    myrmex_ground_literal(Program, own, Number),
    myrmex_ground_literal(Program, not(p), Not),
    once(myrmex_theory_atom(Program, Found)),
    error_of(myrmex_count(Program, _), error(myrmex_error(semantic, _, _), _)),
    myrmex_count(Program, 4, [theory_atoms(free)]).

test(observe) :-
    myrmex_program(text("{ a; b }. c :- 3 #sum { 2 : a; 3 : b; 1,x : a }. :~ a. [5@1] #external e. #show a/0.\c
                         #heuristic a. [1,true] #edge (1,2) : a. #project a."), Program),
    statements(myrmex_observe(Program), Statements),
    maplist(myrmex_ground_literal(Program), [a, b, e], [A, B, E]),
    forall(member(Wanted, [rule(choice, [A|_], []), weight_rule(disjunction, [_], _, [_-_, _-_|_]), show(a, [A]),
                           minimize(1, [A-5], 0), external(E, false), heuristic(A, true, 1, 0, []), edge(_, _, [A]),
                           project([A])]),
           assertion(memberchk(Wanted, Statements))),
    myrmex_ground_literal(Program, Literal, B),
    assertion(Literal == b),
    \+ myrmex_ground_literal(Program, absent, _),
    \+ myrmex_observe(Program, [_]>>fail),
    error_of(myrmex_observe(Program, [_]>>throw(mine)), mine).

test(observe_steps, Shown == [[p(1)], [], [p(2)]]) :-
    myrmex_program(text("#program s(t). { p(t) }."), Program),
    findall(Terms, ( member(Parts, [[s(1)], [], [s(2)]]),
                     myrmex_ground(Program, Parts),
                     ( Parts == [] -> true ; \+ myrmex_observe_new(Program, [_]>>fail) ),
                     statements(myrmex_observe_new(Program), Statements),
                     findall(Term, member(show(Term, _), Statements), Terms)
                   ), Shown).

test(values, Found == [[x(1)-5000000000, x(2)-(-7)]-[1, 2]]) :-
    Text = "&dom { 5000000000 } = x(1). &dom { -7 } = x(2). &dom { 3 } = y. &show { x/1 }.",
    findall(Pairs-Indices,
            ( myrmex_solve(text(Text), _, [assignment(Pairs), value(y, 3), model(Model)]),
              \+ myrmex_property(Model, value(z, _)),
              findall(Index, myrmex_property(Model, value(x(Index), _)), Indices)
            ), Found).

:- end_tests(theory).
