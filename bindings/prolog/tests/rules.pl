:- module(test_rules, []).
:- encoding(utf8).
:- use_module(support).

/** <module> Rules as terms mean what the same rules mean as text, and arithmetic what it means in Prolog
*/

%   The rules have the models and costs of the text.
same([a, (b :- a, not c), (c :- \+ b), (:- c)], "a. b :- a, not c. c :- not b. :- c.").
same([(a ; b), (-c :- a), (d :- not not d), (e :- \+ -c)], "a;b. -c :- a. d :- not not d. e :- not -c.").
same([{a}, (not a :- true), (b :- fail), (c :- not false, #true)], "{a}. not a. c.").
same([{a; b}, (false :- a, b), (#false :- \+ a, \+ b)], "{a;b}. :- a, b. :- not a, not b.").
same([{a; b; c}, (d :- a, (b ; c))], "{a;b;c}. d :- a, b. d :- a, c.").
same([{}, {a; b} = 1], "{a;b} = 1.").
same([between(1, 2, {a; b; c})], "1 {a;b;c} 2.").
same([(1 < {a; b; c}) =< 3, {d; e} \= 1, 1 >= {f; g}], "1 < {a;b;c} <= 3. {d;e} != 1. {f;g} 1.").
same([n(1..3), {p(X) : n(X), X > 1, not(q(X)) ; q(3)}], "n(1..3). {p(X) : n(X), X > 1, not q(X); q(3)}.").
same([{p(X) : X = 1..4-1}], "{p(1..3)}.").
same([{p(X) : between(1, 3, X)}, (q(X) :- p(X), \+ between(2, 3, X))], "{p(1..3)}. q(1) :- p(1).").
same([n(1..2), (p(X) : n(X) ; q)], "n(1..2). p(X) : n(X) ; q.").
same([{p(1..2)}, (none :- \+ p(_))], "{p(1..2)}. none :- not p(_).").
same([{p(1..3)}, (two :- 2 =< {p(_)})], "{p(1..3)}. two :- 2 { p(X) }.").
same([{p(1..2); r}, n(1..2), (all :- forall(n(X), p(X)), r)], "{p(1..2); r}. n(1..2). all :- p(X) : n(X); r.").
same([{p(1..3)}, (least(X) :- p(X), forall((p(Y), Y \= X), X < Y))],
     "{p(1..3)}. least(X) :- p(X), X < Y : p(Y), Y != X.").
same([{p(1..3)}, (n(N) :- N = #count({X : p(X)}))], "{p(1..3)}. n(N) :- N = #count { X : p(X) }.").
same([{p(-1..2)}, (:- #sum({X, a : p(X) ; 1, b : p(0)}) > 2), (:- not #sum_plus({X : p(X)}) >= 1)],
     "{p(-1..2)}. :- #sum { X,a : p(X); 1,b : p(0) } > 2. :- not #sum+ { X : p(X) } >= 1.").
same([{p(1..2)}, (ends(A, B) :- A = #min({X : p(X)}), B = #max({X : p(X)}))],
     "{p(1..2)}. ends(A,B) :- A = #min { X : p(X) }, B = #max { X : p(X) }.").
same([{p(1..3)}, (:- \+ between(1, 2, {p(X) : X = 1..3}))], "1 {p(1..3)} 2.").
same([w(a, 3), w(b, 4), between(4, 6, #sum({W, I : take(I) : w(I, W)}))],
     "w(a,3;b,4). 4 #sum { W,I : take(I) : w(I,W) } 6.").
same([{a; b}, (c :- {not a : b ; 1 < 2 : a} = 1)], "{a;b}. c :- { not a : b; 1 < 2 : a } = 1.").
same([p((a ; b), 1), q((1, x)), r(''(), ''(1)), s(#inf, #sup, -f(a))],
     "p((a;b),1). q((1,x)). r((),(1,)). s(#inf,#sup,-f(a)).").
same([p(a), p("s"), p(1), (q(X, Y) :- p(X), p(Y), X @< Y)], "p(a;\"s\";1). q(X,Y) :- p(X), p(Y), X < Y.").
same([(p(X, Y) :- ((0 < X) < Y) < 4)], "p(X,Y) :- 0 < X < Y < 4.").
same([#const(n = 2), #const(n = 3, override), p(1..n)], "p(1..3).").
same([p(1), -p(2), q, #show(p/1), #show(-p/1)], "p(1). -p(2).").
same([{p(1..2)}, #show, (#show(X + 1) :- p(X)), #show(t)], "{p(1..2)}. #show. #show X+1 : p(X). #show t.").
same([#defined(q/1), (p :- \+ q(1))], "p.").
same([n(1), (#external(e(X), free) :- n(X)), #external(f), #external(g, true)], "n(1). {e(1)}. g.").
same([{a; b}, (#edge(1, 2) :- a), (#edge(2, 1) :- b)], "{a;b} 1.").
same([{a}, #project(a/0), (#project(a) :- a), (#heuristic(a, 1@2, true) :- a), #heuristic(a, 1, sign)], "{a}.").
same([a, #program(step(t)), b(t), #program(base), c], "a. c.").
same([{p(1..2)}, #minimize({X*2@1, X : p(X) ; 1, z : not(p(1))}), #maximize({3@2 : p(2)})],
     "{p(1..2)}. #minimize { X*2@1,X : p(X); 1,z : not p(1) }. #maximize { 3@2 : p(2) }.").
same([{p(1..2)}, (#minimize(X@1, X) :- p(X)), (#maximize(5) :- {p(_)} = 2), (#maximize(2@3) :- p(1)), #minimize(7@4)],
     "{p(1..2)}. :~ p(X). [X@1,X] :~ {p(X)} = 2. [-5] :~ p(1). [-2@3] :~ . [7@4]").

priced(Problem, Pairs) :-
    findall(Model-Costs, ( myrmex_solve(Problem, Terms, [opt_mode(enum), costs(Costs)]), msort(Terms, Model) ), Found),
    msort(Found, Pairs).

random_expression(0, Number) :- !, random_between(-9, 9, Number).
random_expression(Depth, Expression) :-
    Less is Depth - 1,
    random_expression(Less, A),
    random_between(0, Less, Other),
    random_expression(Other, B),
    random_between(0, 2, Power),
    random_member(Expression, [A + B, A - B, A * B, A // B, A rem B, A mod B, A div B, A ^ Power, A ** Power, -A, +A,
                               abs(A), \A, A /\ B, A \/ B, A xor B]).

refused(Rule, Formal) :-
    catch(( myrmex_program(rules([Rule]), _), fail ), error(Found, _), true),
    subsumes_term(Formal, Found).

:- begin_tests(rules).

test(as_text, [forall(same(Rules, Text)), Found == Wanted]) :-
    priced(text(Text), Wanted),
    Wanted \== [],
    priced(rules(Rules), Found).

test(arithmetic_as_in_prolog, Found == [Wanted]) :-
    set_random(seed(7)),
    findall(v(N, Value)-(v(N, X) :- X is Expression),
            ( between(1, 1000, N),
              random_expression(4, Expression),
              catch(Value is Expression, error(evaluation_error(_), _), fail)
            ),
            Pairs),
    pairs_keys_values(Pairs, Wanted, Rules),
    models(rules(Rules), Found).

test(lists_are_patterns, Models == [[sum([], 6)]]) :-
    models(rules([sum([1, 2, 3], 0), (sum(T, S + H) :- sum([H|T], S)), #show, (#show(sum([], S)) :- sum([], S))]),
           Models).

test(data_keeps_operators, Models == [[key(a), pair(a-1)]]) :-
    models([facts(pair(a-1), true), rules([(key(K) :- pair(#data(K-_)))])], Models).

test(variables_stay_free) :-
    freeze(X, fail),
    models(rules([p(1), (q(X) :- p(X))]), [[p(1), q(1)]]),
    var(X).

test(many_variables, Models == [[p, Fact]]) :-
    numlist(1, 60, Numbers),
    Fact =.. [q|Numbers],
    functor(Pattern, q, 60),
    models(rules([Fact, (p :- Pattern, Pattern)]), Models).

test(include, Models == [[a, b]]) :-
    with_folder(Folder, ( directory_file_path(Folder, 'b "c".lp', File),
                          myrmex_write(text("b."), text, file(File)),
                          models(rules([a, #include(File)]), Models) )).

test(line_is_place_in_list, File:Line == mine:3) :-
    catch(myrmex_program(rules(mine, [a, (b :- a ; c), (p(X) :- \+ q(X))]), _),
          error(myrmex_error(semantic, _, [Diagnostic|_]), _), true),
    _{file: File, line: Line} :< Diagnostic.

test(refusal_names_the_rule) :-
    catch(myrmex_program(rules([a, p(1.5)]), _), Error, true),
    message_text(Error, Text),
    once(sub_string(Text, _, _, _, "in rule 2")).

test(refusals, forall(member(Rule-Formal,
                             [ _ - instantiation_error,
                               (a :- _) - instantiation_error,
                               (#_) - domain_error(myrmex_directive, _),
                               {_} - instantiation_error,
                               "a." - type_error(callable, _),
                               'a. b' - domain_error(myrmex_name, _),
                               3 - type_error(callable, _),
                               (a, b) - domain_error(myrmex_name, _),
                               (a :- (b -> c ; d)) - domain_error(myrmex_name, ->),
                               (a :- \+ (b, c)) - domain_error(myrmex_name, _),
                               (a :- p(X) : q(X), r) - domain_error(myrmex_literal, _),
                               (p(X) :- X is max(1, 2)) - type_error(evaluable, max/2),
                               p((1..3) - 1) - domain_error(myrmex_term, _),
                               p(7 mod (1..2)) - domain_error(myrmex_single_value, _),
                               p("a\rb") - representation_error(carriage_return),
                               p('a\0\b') - representation_error(nul_character),
                               (#script(python)) - domain_error(myrmex_directive, _),
                               (#const(n = 1) :- a) - domain_error(myrmex_directive, _),
                               (#minimize({1 : a}) :- a) - domain_error(myrmex_weight, _),
                               (#show('a b'/1)) - domain_error(myrmex_name, _),
                               (#const('N' = 1)) - domain_error(myrmex_name, _),
                               p(@'f(1)') - domain_error(myrmex_name, _)
                             ]))) :-
    refused(Rule, Formal).

:- end_tests(rules).
