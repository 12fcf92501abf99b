:- module(test_terms, []).
:- encoding(utf8).
:- use_module(support).

/** <module> Data comes back as it went in, or is refused, and is the same term in a fact and in a rule
*/

leaf(Term) :-
    member(Term,
           [ a, b_2, 'a\'', '_a', nil, not, inf, 'A', '_', '', '_quoted', 'New York', größe, '🐜', [], '[]', {}, -, #,
             ',', '#inf', 'x). evil. p(y', '"). evil. p("', '\\', '%*', 'a\nb', true,
             "", "a", "Zoë 🐜", "\"). evil. p(\"", "\\", "\\\"", "a\nb", "%", "\t\u2028\uFEFF",
             0, -1, 9223372036854775807, -9223372036854775808, #inf, #sup, ''()
           ]).

random_term(Depth, Term) :-
    findall(Leaf, leaf(Leaf), Leaves),
    random_term(Depth, Leaves, Term).

random_term(Depth, Leaves, Term) :-
    (   ( Depth == 0 ; maybe(0.2) )
    ->  random_member(Term, Leaves)
    ;   Less is Depth - 1,
        random_term(Less, Leaves, A),
        random_term(Less, Leaves, B),
        random_member(Term, [f(A), g(A, B), -A, -A, A-B, (A, B), [A|B], [A, B], ''(A), ''(A, (B, A)), 'F g'(A), #A, {A},
                             '_quoted'(A), '_quoted'(A, B), '$VAR'(A), [](A), not(A), A:B, A..B, (A ; B), @A, abs(A)])
    ).

%   In a rule, #data(...) keeps the term from being evaluated.
round_trip(Terms) :-
    findall(p(N, Term), nth1(N, Terms, Term), Facts),
    findall((same(N) :- p(N, #data(Term))), nth1(N, Terms, Term), Rules),
    findall(same(N), nth1(N, Terms, _), Matches),
    models([facts(Fact, member(Fact, Facts)), rules(Rules)], [Model]),
    append(Matches, Facts, Wanted),
    assertion(Model == Wanted).

by_each_way(Term, facts(p(Term), true)).
by_each_way(Term, rules([p(Term)])).
by_each_way(Term, const(n, Term)).
by_each_way(Term, statements([show(Term, [])])).

bad(1.5, type_error(myrmex_term, _)).
bad(1r3, type_error(myrmex_term, _)).
bad(f(), type_error(myrmex_term, _)).
bad(_{a: 1}, _).
bad(Stream, type_error(myrmex_term, _)) :- stream_property(Stream, alias(user_input)).
bad(Term, type_error(myrmex_term, _)) :- myrmex_program([], Blob), compound_name_arguments(Term, Blob, [a]).
bad(9223372036854775808, representation_error(int64_t)).
bad(-9223372036854775809, representation_error(int64_t)).
bad(Text, representation_error(_)) :- catch(string_codes(Text, [0xD800]), error(_, _), fail).

:- begin_tests(terms).

test(leaves) :- findall(Leaf, leaf(Leaf), Leaves), round_trip(Leaves).

test(leaves_need_no_mark_in_rules, [forall(leaf(Term)), Models == [[p(Term)]]]) :- models(rules([p(Term)]), Models).

test(random_terms) :-
    set_random(seed(11)),
    length(Terms, 2000),
    maplist(random_term(4), Terms),
    round_trip(Terms).

test(from_text, Models == [[p(-a, -f(1), (1, b, c), ''(1, (2, 3)), ((1, 2), 3), ''(x), ''(), #inf, "s", 'A b')]]) :-
    models(text("p(-a, -f(1), (1,b,c), (1,(2,3)), ((1,2),3), (x,), (), #inf, \"s\", _quoted(\"A b\"))."), Models).

test(what_text_cannot_hold, Models == [[Fact]]) :-
    Fact = p("a\r\n\0\b", 'b\r\0\c'),
    models(facts(Fact, true), Models).

test(verbatim, Models == [[#verbatim("no term")]]) :- models(bytes(f, "asp 1 0 0\n4 7 no term 0\n0\n"), Models).

test(refused, forall(( bad(Term, Formal), by_each_way(Term, Source) ))) :-
    catch(myrmex_program(Source, _), error(Found, _), true),
    assertion(nonvar(Found)),
    assertion(subsumes_term(Formal, Found)).

test(cyclic, [forall(by_each_way(Term, Source)), error(domain_error(acyclic_term, _))]) :-
    Term = f(Term),
    myrmex_program(Source, _).

test(unbound, [forall(member(Fact, [_, -_, p(_), p(-_), p([a|_])])), error(instantiation_error)]) :-
    myrmex_program(facts(Fact, true), _).

test(no_atom, [forall(member(Fact, [1, "p", 'P'(1), (a, b), a-b, -(-a), #inf, [a]]))]) :-
    catch(myrmex_program(facts(Fact, true), _), error(Formal, _), true),
    assertion(( subsumes_term(type_error(callable, _), Formal) ; subsumes_term(domain_error(myrmex_name, _), Formal) )).

test(deep_fact) :-
    nested(300000, a, Term),
    numlist(1, 100000, List),
    models(facts(p(Term, List), true), [[Back]]),
    Back == p(Term, List).

test(deep_rule) :-
    nested(30000, a, Term),
    models(rules([p(Term)]), [[Back]]),
    Back == p(Term).

test(shared_parts_meet_the_stack_limit) :-
    numlist(1, 80, Levels),
    foldl([_, Part, f(Part, Part)]>>true, Levels, a, Term),
    forall(by_each_way(Term, Source),
           in_thread(myrmex_program(Source, _), [stack_limit(4000000)], exception(error(resource_error(_), _)))).

test(model_beyond_the_stack_limit) :-
    in_thread(myrmex_solve(text("p(1..100000, a, b)."), _), [stack_limit(1000000)], Status),
    Status = exception(error(resource_error(_), _)).

:- end_tests(terms).
