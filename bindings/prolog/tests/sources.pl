:- module(test_sources, []).
:- encoding(utf8).
:- use_module(support).

/** <module> Each kind of source, and writing programs
*/

road(a, b).
road(b, 'New York').

write_text(File, Text) :- setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)).

:- begin_tests(sources).

test(facts_of_a_goal, Models == [[n(1), n(2), road(a, b), road(b, 'New York')]]) :-
    models([facts(test_sources:road(_, _)), [facts(n(N), between(1, 2, N))]], Models).

test(bad_fact_adds_none, Models == [[]]) :-
    myrmex_program([], Program),
    catch(myrmex_add(Program, facts(p(X), member(X, [1, 2.5]))), error(type_error(_, _), _), true),
    models(Program, Models).

test(text_of_any_type, Models == [[a, b, c]]) :- models([text('a.'), text(`b.`), text(name, "c.")], Models).

test(bare_text_is_no_source, error(domain_error(myrmex_source, _))) :- myrmex_solve("a.", _).

test(constant, Models == [[p('A'-1)]]) :- models([text("#const n = 1. p(n)."), const(n, 'A'-1)], Models).

test(copy, [Copied, Own] == [[[a, b]], [[a]]]) :-
    myrmex_program(text("a."), Program),
    models([Program, text("b.")], Copied),
    models(Program, Own).

test(file, Models == [[p("é")]]) :-
    with_folder(Folder, ( directory_file_path(Folder, 'p.lp', File),
                          write_text(File, "p(\"é\")."),
                          setup_call_cleanup(asserta(user:file_search_path(here, Folder), Clause),
                                             models([file(File), file(here(p))], Models, [on_warning(none)]),
                                             erase(Clause)) )).

test(missing_file, error(myrmex_error(io, _, _))) :- myrmex_program(file('no such file'), _).

test(through_streams, [forall(member(Format, [text, aspif, smodels])), Models == [[p(Long)]]]) :-
    length(Parts, 20000),
    maplist(=("aé€🐜"), Parts),
    atomics_to_string(Parts, Long),
    with_output_to(string(Text), myrmex_write(facts(p(Long), true), Format, current_output)),
    setup_call_cleanup(open_string(Text, In), models(stream(s, In), Models), close(In)).

test(reified) :-
    with_output_to(string(Text), myrmex_write(text("{ c }. a :- b. b :- a. a :- c."), reify_sccs, current_output)),
    says(Text, ["rule(choice(", "scc("]).

test(through_binary_streams, Models == [[p("é🐜")]]) :-
    with_folder(Folder, ( directory_file_path(Folder, f, File),
                          setup_call_cleanup(open(File, write, Out, [type(binary)]),
                                             myrmex_write(text("p(\"é🐜\")."), aspif, Out),
                                             close(Out)),
                          setup_call_cleanup(open(File, read, In, [type(binary)]),
                                             models(stream(f, In), Models),
                                             close(In))
                        )).

test(closed_stream, error(existence_error(stream, _))) :-
    open_string("a.", In),
    close(In),
    myrmex_program(stream(s, In), _).

test(stream_of_the_wrong_direction, error(permission_error(_, _, _))) :- myrmex_write(text("a."), text, user_input).

test(bytes, Models == [[p("é")]]) :- models(bytes(b, [0'p, 0'(, 0'", 0xC3, 0xA9, 0'", 0'), 0'.]), Models).

test(ground_rules, Models == [[], [a, b, c], [b]]) :-
    myrmex_program([], Program),
    myrmex_fresh_atom(Program, Alone),
    myrmex_add(Program, statements([ choice([a, b], []), rule([c], at_least(3, [a-1, b-2])), rule([Alone], [a, not(b)]),
                                     rule([], [Alone]) ])),
    models(Program, Models).

test(statements, [forall(member(Statements-Options-Wanted,
                                [ [minimize(1, [a-2, not(b)-1])] - [opt_mode(optN), optimal(true)] - [[b]],
                                  [assume([a, b]), show("both", [a, b])] - [] - [["both", a, b]],
                                  [assume([not(b)]), external(e, true)] - [] - [[a, e], [e]],
                                  [edge(1, 2, [a]), edge(2, 1, [b])] - [] - [[], [a], [b]]
                                ])),
                  Models == Wanted]) :-
    models(statements([choice([a, b], [])|Statements]), Models, Options).

test(projection, Count == 2) :- myrmex_count(statements([choice([a, b], []), project([a])]), Count, [project(true)]).

test(heuristic, [forall(member(Kind-Wanted, [true-[a], false-[]])), Terms == Wanted]) :-
    once(myrmex_solve(statements([choice([a], []), heuristic(a, Kind, 1, 0, [])]), Terms, [heuristic(domain)])).

:- end_tests(sources).
