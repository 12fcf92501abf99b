:- module(myrmex_scripts,
          [ handle_scripts/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(native).

/** <module> Handlers for `#script`, and the one for scripts in Prolog
*/

%!  handle_scripts(+Program, +Language, +Goal) is det.
%
%   Goal has its module.

handle_scripts(Program, Language, Module:Goal) :-
    must_be(atom, Language),
    must_be(callable, Goal),
    (   Goal == none -> Handler = [] ; Handler = Module:Goal ),
    (   handle_note(Program, scripts, Earlier) -> true ; Earlier = [] ),
    program_on_script(Program, Language, Handler),
    exclude(subsumes_term(Language-_), Earlier, Others),
    handle_set_note(Program, scripts, [Language-Handler|Others]).

:- public run/6, load/4.

%   Definitions are Name-Closure, as for program_define_function/3.
run(Handlers, Language, Code, File, Line, Definitions) :-
    memberchk(Language-(Module:Goal), Handlers),
    call(Module:Goal, Code, File:Line, Functions),
    must_be(list, Functions),
    maplist(definition(Module), Functions, Definitions).

definition(Module, Function, Name-(myrmex_solutions:Closure)) :-
    must_be(nonvar, Function),
    (   Function = function(Name, Goal) -> must_be(atom, Name), Closure = by_arguments(Module:Goal)
    ;   Function = functions(Goal) -> Name = [], Closure = by_term(Module:Goal)
    ;   domain_error(myrmex_function, Function)
    ),
    must_be(callable, Goal).

%   A script has a module of its own, which sees the predicates of Host. The same script always gets the same, so that
%   modules do not pile up.
load(Host, Code, File:Line, Functions) :-
    variant_sha1(Host-Code, Hash),
    atom_concat(myrmex_script_, Hash, Module),
    with_mutex(Module, ( set_module(Module:base(Host)), consult_script(Module, Code, File, Line) )),
    findall(function(Name, Module:Name), gives_values(Module, Name), All),
    sort(All, Functions).

gives_values(Module, Name) :-
    current_predicate(Module:Name/Arity),
    Arity > 0,
    plain_name(Name),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Module)).

%   The loader would print an error and go on.
consult_script(Module, Code, File, Line) :-
    Before is max(0, Line - 1),
    format(string(Text), '~*c~s', [Before, 0'\n, Code]),
    setup_call_cleanup(( open_string(Text, In),
                         asserta(( user:thread_message_hook(Message, Kind, _) :-
                                       myrmex_scripts:keep(Kind, Message, Module) ), Hook)
                       ),
                       ( set_stream(In, file_name(File)),
                         load_files(Module:Module, [stream(In)]),
                         ( kept(Module, Error) -> throw(Error) ; true )
                       ),
                       ( erase(Hook), close(In), retractall(kept(Module, _)) )).

:- thread_local kept/2.
:- public keep/3.

keep(Kind, Message, Module) :-
    (   Message = goal_failed(directive, _:Goal) -> Error = error(goal_failed(Goal), _)
    ;   Kind == error, Error = Message
    ),
    assertz(kept(Module, Error)).
