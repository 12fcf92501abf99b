:- module(myrmex_clauses,
          [ add_section/2,
            section_lines/2
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(operators)).
:- use_module(advice).
:- use_module(native).
:- use_module(operators).
:- use_module(rule_text).

/** <module> Rules as clauses of a source file

The clauses between myrmex_begin_rules/1 and myrmex_end_rules/0 are a section. While it loads, each becomes text. At its
end they turn into one clause of section/5, which belongs to the file, and so is reloaded and compiled with it. The text
has the file's name and its lines.
*/

%   section(Name, Module, Lines, State, Text)
:- multifile section/5.

%   All are keyed by the file that is loading, since reading a clause may load another.
:- thread_local open_section/4, section_rule/3, has_error/1.

%!  add_section(+Program, +Name) is det.
%!  section_lines(+Name, -Places:list) is semidet.
%
%   Name has its module. Several sections may share it. A place is lines(File, First, Last).

add_section(Program, Name) :-
    (   sections(Name, Sections)
    ->  maplist(add_text(Program, Name), Sections)
    ;   refuse(existence_error(myrmex_rules, Name), 'rules/1 takes a list, or the name in a myrmex_begin_rules/1')
    ).

add_text(Program, _, section(lines(File, _, _), whole, Text)) :- !, program_add_named_text(Program, File, Text).
add_text(_, Name, section(lines(File, First, _), _, _)) :-
    format(string(Advice), 'those at ~w:~d had an error when they were loaded', [File, First]),
    refuse(permission_error(use, myrmex_rules, Name), Advice).

section_lines(Name, Places) :-
    sections(Name, Sections),
    maplist(arg(1), Sections, Places).

sections(Context:Name, Sections) :-
    default_module(Context, Module),
    findall(section(Lines, State, Text), section(Name, Module, Lines, State, Text), Sections),
    Sections \== [],
    !.

expansion(Term, Expanded) :-
    prolog_load_context(source, Source),
    (   open_section(Source, _, _, _)
    ->  inside(Term, Source, Expanded)
    ;   subsumes_term((:- myrmex_begin_rules(_)), Term),
        Term = (:- myrmex_begin_rules(Name)),
        begin(Source, Name),
        Expanded = []
    ).

%   Prolog goes on after a clause with an error. Without that rule there would be other models, so errors are noted.
begin(Source, Name) :-
    must_be(atom, Name),
    source_location(_, Line),
    prolog_load_context(module, Module),
    module_property(myrmex_operators, exported_operators(Operators)),
    push_operators(Module:Operators, Undo),
    asserta(( user:thread_message_hook(_, error, _) :- myrmex_clauses:note_error(Source) ), Hook),
    asserta(open_section(Source, Module:Name, Line, Undo-Hook)).

:- public note_error/1.

note_error(Source) :- prolog_load_context(source, Source), assertz(has_error(Source)), fail.

%   A section is still open at the start of its file if an earlier load was aborted.
inside(Term, Source, _) :- Term == begin_of_file, !, finish(Source, _), fail.
inside(Term, Source, [Section, end_of_file]) :- Term == end_of_file, !,
    print_message(error, error(existence_error(directive, myrmex_end_rules/0), _)),
    assertz(has_error(Source)),
    finish(Source, Section).
inside(Term, Source, Section) :- Term == (:- myrmex_end_rules), !, finish(Source, Section).
inside(Term, _, _) :- subsumes_term((:- myrmex_begin_rules(_)), Term), !,
    existence_error(directive, myrmex_end_rules/0).
inside(Clause, Source, []) :-
    prolog_load_context(variable_names, Names),
    clause_text(Clause, Names, Text),
    source_location(_, Line),
    assertz(section_rule(Source, Line, Text)).

finish(Source, myrmex_clauses:section(Name, Module, lines(File, First, Last), State, Text)) :-
    retract(open_section(Source, Module:Name, First, Undo-Hook)),
    erase(Hook),
    pop_operators(Undo),
    (   has_error(Source) -> State = broken ; State = whole ),
    retractall(has_error(Source)),
    prolog_load_context(file, File),
    findall(Line-Rule, retract(section_rule(Source, Line, Rule)), Rules),
    foldl(on_its_line, Rules, Parts, 1, Reached),
    Last is max(First, Reached),
    atomics_to_string(Parts, Text).

on_its_line(Line-Rule, Part, Previous, Line) :-
    Breaks is Line - Previous,
    format(string(Part), '~*n~w', [Breaks, Rule]).

:- multifile system:term_expansion/2.

system:term_expansion(Term, Expanded) :- expansion(Term, Expanded).
