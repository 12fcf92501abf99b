:- module(test_processes, []).
:- use_module(support).
:- use_module(library(process)).

/** <module> A process of its own is interrupted or halted during a search, and ends in good order
*/

%   Runs a goal of this module in another Prolog, which gets SIGINT if it prints `interrupt me`.
child(Goal, Status, Rest) :-
    module_property(test_processes, file(File)),
    current_prolog_flag(executable, Prolog),
    absolute_file_name(library(myrmex), Library, [file_type(prolog), access(read)]),
    findall(Option, search_path(Library, Option), Paths),
    format(atom(Text), 'test_processes:(~q)', [Goal]),
    append(Paths, ['-q', '-f', none, '--no-packs', '-g', Text, '-t', halt, File], Arguments),
    process_create(Prolog, Arguments, [stdin(null), stdout(pipe(Out)), stderr(pipe(Out)), process(Child)]),
    read_line_to_string(Out, First),
    (   First == "interrupt me" -> process_kill(Child, int), read_line_to_string(Out, Rest) ; Rest = First ),
    read_string(Out, _, _),
    close(Out),
    process_wait(Child, Status).

search_path(Library, Option) :-
    (   Alias = library, file_directory_name(Library, Folder)
    ;   Alias = foreign, once(user:file_search_path(foreign, Folder))
    ),
    ( Option = '-p' ; format(atom(Option), '~w=~w', [Alias, Folder]) ).

search(Options) :- hard(Sources), myrmex_solve(Sources, _, Options).

ask_for_interrupt :- ( flag(asked, 0, 1) -> format('interrupt me~n'), flush_output ; true ).

%   At the top level, the handler of Ctrl-C asks the user, and then aborts.
interrupted(Threads) :-
    on_signal(int, _, abort_now),
    catch(search([threads(Threads), on_poll(ask_for_interrupt)]), Ball, ( print(Ball), nl, halt(4) )).

abort_now(_) :- abort.

halt_beside_a_search(Threads) :-
    thread_create(search([threads(Threads), on_poll(thread_send_message(main, running))]), _, [detached(true)]),
    thread_get_message(running),
    halt(3).

:- begin_tests(processes).

test(control_c, [forall(member(Threads, [1, 2])), Status == exit(4)]) :-
    child(interrupted(Threads), Status, Line),
    once(sub_string(Line, _, _, _, "abort")).

test(halt_in_a_callback, [forall(member(Threads, [1, 2])), Status-Line == exit(3)-end_of_file]) :-
    child(search([threads(Threads), on_iteration([_]>>halt(3))]), Status, Line).

test(halt_beside_a_search, [forall(member(Threads, [1, 2])), Status-Line == exit(3)-end_of_file]) :-
    child(halt_beside_a_search(Threads), Status, Line).

test(halt_between_models, Status-Line == exit(3)-end_of_file) :-
    child(( myrmex_solve(text("{ a }."), _, [model(_)]), halt(3) ), Status, Line).

test(unloaded_with_handles_left, Status-Line == exit(0)-end_of_file) :-
    child(( forall(myrmex_solver([], _), true), unload_foreign_library(foreign(myrmex4pl)), garbage_collect_atoms ),
          Status, Line).

:- end_tests(processes).
