:- module(myrmex_sources,
          [ add_sources/2,
            parse_source/3,
            group_tag/2,
            file_path/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(advice).
:- use_module(clauses).
:- use_module(native).
:- use_module(rule_text).
:- use_module(scripts).
:- use_module(solutions).
:- use_module(statements).
:- use_module(trees).

/** <module> What can be added to a program

Each source says what it is. So no atom or string is ever taken for text or for a file's name by its looks.
*/

:- meta_predicate add_sources(+, :).

%!  add_sources(+Program, :Sources) is det.

add_sources(Program, Sources) :- add(Program, outside, user, Sources).

add(Program, Place, Context, Qualified) :-
    strip_module(Context:Qualified, Module, Source),
    must_be(nonvar, Source),
    (   ( Source == [] ; Source = [_|_] )
    ->  must_be(list, Source),
        maplist(add(Program, Place, Module), Source)
    ;   Source = group(Tag, Sources), Place == outside
    ->  group_tag(Tag, Text),
        setup_call_cleanup(program_use_group(Program, Text),
                           add(Program, group, Module, Sources),
                           program_use_group(Program, []))
    ;   source(Source, Module, Program)
    ->  true
    ;   throw(error(domain_error(myrmex_source, Source),
                    context(_, 'a source is rules(List), facts(Goal), text(Text), file(File) or the like')))
    ).

source(rules(Qualified), Context, Program) :-
    strip_module(Context:Qualified, Module, Rules),
    (   atom(Rules) -> add_section(Program, Module:Rules) ; source(rules('<rules>', Rules), Module, Program) ).
source(rules(Name, Rules), _, Program) :-
    rules_text(Rules, Text),
    program_add_named_text(Program, Name, Text).
source(facts(Goal), Module, Program) :- add_facts(Program, Module:Goal).
source(facts(Template, Goal), Module, Program) :- add_facts(Program, Template, Module:Goal).
source(text(Text), _, Program) :- program_add_text(Program, Text).
source(text(Name, Text), _, Program) :- program_add_named_text(Program, Name, Text).
source(file(File), _, Program) :- input_path(File, Path), program_add_file(Program, Path).
source(stream(Name, Stream), _, Program) :- program_add_stream(Program, Name, Stream).
source(bytes(Name, Bytes), _, Program) :- program_add_bytes(Program, Name, Bytes).
source(statements(Statements), _, Program) :-
    must_be(list, Statements),
    maplist(add_statement(Program), Statements).
source(trees(Trees), _, Program) :- add_trees(Program, Trees).
source(const(Name, Value), _, Program) :-
    blaming(data_text(Value, Text), 'the constant'(Name), Value, []),
    program_define_constant(Program, Name, Text).
source(function(Name, Goal), Module, Program) :-
    must_be(atom, Name),
    define_function(Program, Name, Goal, by_arguments(Module:Goal)).
source(functions(Goal), Module, Program) :- define_function(Program, [], Goal, by_term(Module:Goal)).
source(scripts(Language), Module, Program) :-
    must_be(oneof([prolog]), Language),
    handle_scripts(Program, prolog, myrmex_scripts:load(Module)).
source(scripts(Language, Goal), Module, Program) :- handle_scripts(Program, Language, Module:Goal).
source(droppable(Name, Weight, Priority), Module, Program) :-
    (   atom(Name), section_lines(Module:Name, Places) -> true ; Places = [lines(Name, 1, inf)] ),
    forall(member(lines(File, First, Last), Places),
           source(droppable(File, First, Last, Weight, Priority), Module, Program)).
source(droppable(Name, First, Last, Weight, Priority), _, Program) :-
    (   Last == inf -> End = 0xffffffff ; End = Last ),
    program_mark_lines(Program, Name, First, End, Weight, Priority).
source(confine(Folder), _, Program) :-
    (   Folder == none -> Path = [] ; file_path(Folder, [file_type(directory), access(exist)], Path) ),
    program_confine_files(Program, Path).

define_function(Program, Name, Goal, Closure) :-
    must_be(callable, Goal),
    (   Goal == none -> Definition = [] ; Definition = myrmex_solutions:Closure ),
    program_define_function(Program, Name, Definition).

%!  parse_source(+Program, +Source, -Trees:list) is det.

parse_source(Program, Source, Trees) :-
    must_be(nonvar, Source),
    (   input(Source, Input) -> parse(Input, Program, Trees)
    ;   refuse(domain_error(myrmex_source, Source), 'only text(Text), file(File) and rules(List) can be parsed')
    ).

input(text(Text), text('<text>', Text)).
input(text(Name, Text), text(Name, Text)).
input(file(File), file(Path)) :- input_path(File, Path).
input(rules(Rules), Input) :- \+ atom(Rules), input(rules('<rules>', Rules), Input).
input(rules(Name, Rules), text(Name, Text)) :- rules_text(Rules, Text).

input_path(File, Path) :- file_path(File, [access(read), extensions(['', lp])], Path).

%!  group_tag(+Tag, -Text) is det.

group_tag(Tag, Text) :-
    must_be(acyclic, Tag),
    must_be(ground, Tag),
    format(string(Text), '~k', [Tag]).

%!  file_path(+File, +Options, -Path) is det.
%
%   Only an alias such as library(Name) is looked up, so that messages name other files as the user did.

file_path(File, Options, Path) :- compound(File), !, absolute_file_name(File, Path, Options).
file_path(File, _, Path) :- text_to_string(File, Path).
