:- module(test_support,
          [ models/2,
            models/3,
            pigeons/2,
            hard/1,
            endless/2,
            nested/3,
            in_thread/3,
            message_text/2,
            times_out/1,
            error_of/2,
            says/2,
            printed/2,
            load_text/2,
            with_folder/2
          ]).
:- reexport(library(myrmex)).
:- reexport(library(plunit)).
:- use_module(library(filesex)).
:- use_module(library(time)).

/** <module> What the tests share
*/

:- meta_predicate models(:, -), models(:, -, :), endless(-, :), in_thread(0, +, -), times_out(0),
    error_of(0, -), printed(0, -), with_folder(-, 0).

%   All models, in the standard order.
models(Problem, Models) :- models(Problem, Models, []).

models(Problem, Models, Options) :-
    findall(Model, ( myrmex_solve(Problem, Terms, Options), msort(Terms, Model) ), Found),
    msort(Found, Models).

%   One pigeon more than there are holes.
pigeons(Holes, rules([({in(P, 1..Holes)} = 1 :- P = 0..Holes), (:- in(P, H), in(Q, H), P < Q)])).

%   No engine gets through this in the time of a test. The two cases hide the counting argument and the symmetry.
hard(rules([ ({in(P, 1..16)} = 1 :- P = 0..16),
             (:- in(P, H), in(Q, H), P < Q, in(H, P + 1)),
             (:- in(P, H), in(Q, H), P < Q, \+ in(H, P + 1))
           ])).

%   A solver whose iterations come fast and never end.
endless(Solver, Module:Options) :-
    pigeons(4, Sources),
    myrmex_solver(Sources, Solver, Module:[engine(aco), iterations(1000000000000)|Options]).

nested(0, Term, Term) :- !.
nested(Depth, Inner, Term) :- Less is Depth - 1, nested(Less, f(Inner), Term).

in_thread(Goal, Options, Status) :- thread_create(Goal, Thread, Options), thread_join(Thread, Status).

%   From version 9.2 on, plunit takes this exception for its own time limit.
times_out(Goal) :- catch(( call_with_time_limit(0.05, Goal), fail ), time_limit_exceeded, true).

error_of(Goal, Error) :- catch(( Goal, fail ), Error, true).

%   The message of an error, or a text, has each of the parts.
says(Message, Parts) :-
    (   string(Message) -> Text = Message ; message_text(Message, Text) ),
    forall(member(Part, Parts), assertion(sub_string(Text, _, _, _, Part))).

%   The errors and warnings that Goal prints. The hook goes before that of plunit, for which any of them fails a test.
printed(Goal, Messages) :-
    setup_call_cleanup(asserta(( user:thread_message_hook(Term, Kind, _) :- test_support:keep(Kind, Term) ), Hook),
                       once(Goal),
                       erase(Hook)),
    findall(Message, retract(kept(Message)), Messages).

:- thread_local kept/1.

keep(Kind, Message) :- memberchk(Kind, [error, warning]), assertz(kept(Message)).

%   Loads the lines as a file with the name of the module that they go to.
load_text(Module, Lines) :-
    atomic_list_concat(Lines, '\n', Text),
    setup_call_cleanup(open_string(Text, In), load_files(Module:Module, [stream(In)]), close(In)).

message_text(Term, Text) :-
    phrase(prolog:translate_message(Term), Lines),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)).

with_folder(Folder, Goal) :-
    tmp_file(myrmex, Folder),
    setup_call_cleanup(make_directory(Folder), once(Goal), delete_directory_and_contents(Folder)).
