:- module(myrmex,
          [ myrmex_solve/2,             % :Problem, -Terms
            myrmex_solve/3,             % :Problem, -Terms, :Options
            myrmex_best/2,              % :Problem, -Terms
            myrmex_best/3,              % :Problem, -Terms, :Options
            myrmex_count/2,             % :Problem, -Count
            myrmex_count/3,             % :Problem, -Count, :Options
            myrmex_brave/2,             % :Problem, ?Literal
            myrmex_brave/3,             % :Problem, ?Literal, :Options
            myrmex_cautious/2,          % :Problem, ?Literal
            myrmex_cautious/3,          % :Problem, ?Literal, :Options
            myrmex_explain/2,           % :Problem, -Conflict
            myrmex_explain/3,           % :Problem, -Conflict, :Options
            myrmex_check/3,             % :Problem, +Atoms, -Verdict
            myrmex_check/4,             % :Problem, +Atoms, -Verdict, :Options
            myrmex_why/4,               % +Solver, +Model, +Atom, -Reason
            myrmex_why_text/4,          % +Solver, +Model, +Atom, -Text

            myrmex_program/2,           % :Sources, -Program
            myrmex_program/3,           % :Sources, -Program, :Options
            myrmex_add/2,               % +Program, :Sources
            myrmex_retract/2,           % +Program, +Tag
            myrmex_ground/2,            % +Program, +Parts
            myrmex_revert/1,            % +Program
            myrmex_atom/3,              % +Program, ?Atom, ?State
            myrmex_write/3,             % :Sources, +Format, +Sink
            myrmex_literal/3,           % +Handle, ?Literal, ?Number
            myrmex_parse_term/2,        % +Text, -Term
            myrmex_fresh_atom/2,        % +Program, -Number

            myrmex_parse/2,             % :Sources, -Trees
            myrmex_tree_text/2,         % +Trees, -Text
            myrmex_unpool/2,            % +Tree, -Trees
            myrmex_unpool/3,            % +Tree, -Trees, +Options
            myrmex_theory_atom/2,       % :Problem, ?Atom
            myrmex_observe/2,           % :Sources, :Goal
            myrmex_observe_new/2,       % +Program, :Goal
            myrmex_ground_literal/3,    % +Handle, ?Literal, ?Number
            myrmex_satisfies/2,         % +Model, +Number

            myrmex_begin_rules/1,       % +Name
            myrmex_end_rules/0,

            myrmex_solver/2,            % :Sources, -Solver
            myrmex_solver/3,            % :Sources, -Solver, :Options
            myrmex_update/1,            % +Solver
            myrmex_restart/1,           % +Solver
            myrmex_holds/2,             % +Model, ?Literals
            myrmex_export/2,            % :Problem, +Stream
            myrmex_split/4,             % :Problem, +Cube, +Most, -Cubes

            myrmex_set/2,               % +Handle, :Options
            myrmex_property/2,          % +Handle, ?Property
            myrmex_cancel/1,            % +Handle
            myrmex_clear_cancel/1,      % +Handle
            myrmex_close/1,             % +Handle
            myrmex_option/2,            % ?Key, -Description
            myrmex_version/1            % -Version
          ]).
:- reexport(myrmex/control).
:- reexport(myrmex/operators).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(myrmex/advice).
:- use_module(myrmex/literals).
:- use_module(myrmex/messages).
:- use_module(myrmex/native).
:- use_module(myrmex/options).
:- use_module(myrmex/patterns).
:- use_module(myrmex/projection).
:- use_module(myrmex/properties).
:- use_module(myrmex/scopes).
:- use_module(myrmex/search).
:- use_module(myrmex/sources).
:- use_module(myrmex/theory).
:- use_module(myrmex/thread_exit).
:- use_module(myrmex/trees).

/** <module> Answer set solving

The stable models of a logic program come on backtracking, as lists of terms:

```
?- myrmex_solve(rules([{tea; coffee} = 1, (awake :- coffee)]), Model).
```

  $ Sources :
  What a program consists of: see myrmex_add/2. They may start with a program, which is then copied.
  $ Problem :
  Sources, a program or a solver. What a predicate makes of sources or of a program, it also frees, on a cut and on an
  exception too. A solver stays open, keeps the options that it is given, and goes on where its search stands.
  $ Literal :
  A ground atom, its text as a string, or a number from myrmex_literal/3; also under not/1 or `\+`.
  $ Handle :
  A program, a solver or a model. Close it with myrmex_close/1, or leave it to atom garbage collection.

A predicate fails only if the answer is no. If a limit, a cancel or a callback stops it first, it throws
error(myrmex_stopped(Reason), _), unless it has the option on_stop(quiet). The library's other errors are
error(myrmex_error(Kind, Message, Diagnostics), _). Signals are handled in every phase, so that call_with_time_limit/2
and Ctrl-C work.

@see docs/prolog.md, for how rules are written as terms.
*/

:- meta_predicate
    myrmex_solve(:, -),
    myrmex_solve(:, -, :),
    myrmex_best(:, -),
    myrmex_best(:, -, :),
    myrmex_count(:, -),
    myrmex_count(:, -, :),
    myrmex_brave(:, ?),
    myrmex_brave(:, ?, :),
    myrmex_cautious(:, ?),
    myrmex_cautious(:, ?, :),
    myrmex_explain(:, -),
    myrmex_explain(:, -, :),
    myrmex_check(:, +, -),
    myrmex_check(:, +, -, :),
    myrmex_program(:, -),
    myrmex_program(:, -, :),
    myrmex_add(+, :),
    myrmex_write(:, +, +),
    myrmex_parse(:, -),
    myrmex_theory_atom(:, ?),
    myrmex_observe(:, 1),
    myrmex_observe_new(+, 1),
    myrmex_solver(:, -),
    myrmex_solver(:, -, :),
    myrmex_export(:, +),
    myrmex_split(:, +, +, -),
    myrmex_set(+, :).

%!  myrmex_solve(:Problem, -Terms:list) is nondet.
%!  myrmex_solve(:Problem, -Terms:list, :Options:list) is nondet.
%
%   Terms are what a model shows, in no stated order. The next model is searched for on backtracking. With costs to
%   minimise, each model is better than the one before; `[opt_mode(optN), optimal(true)]` gives just the optimal ones,
%   and `[optimal(true)]` one of them. Once another query has searched on a solver, backtracking into this one is an
%   error. After a mere change, such as myrmex_update/1, it goes on with the new search.
%
%   Options are those of myrmex_set/2, on_stop(error) or on_stop(quiet), and these, which are unified for each model:
%
%     - Any property of a model in myrmex_property/2, such as costs(Costs).
%     - model(-Model), a handle of the model, which outlives the search.

myrmex_solve(Problem, Terms) :- myrmex_solve(Problem, Terms, []).

myrmex_solve(Problem, Terms, Options) :- solve(Problem, Terms, Options).

%!  myrmex_best(:Problem, -Terms:list) is semidet.
%!  myrmex_best(:Problem, -Terms:list, :Options:list) is semidet.
%
%   Terms are what the best model shows that is found in time: without a limit, an optimal one. It fails if there is no
%   model. On a solver, a later call goes on. Beside those of myrmex_solve/3, the options are
%
%     - deadline(+Stamp): ends this call at a time as from get_time/1, or `inf`. time_limit(Seconds) works too.
%     - gap(+Share), absolute_gap(+Cost): a model is good enough if its cost is so close to the lower bound.
%     - status(-Status): `optimal`, `within_gap`, or `feasible` if the search was stopped.
%     - Any property of a solver, such as lower_bounds(-Costs) and stop_reason(-Reason).

myrmex_best(Problem, Terms) :- myrmex_best(Problem, Terms, []).

myrmex_best(Problem, Terms, Options) :- best(Problem, Terms, Options).

%!  myrmex_count(:Problem, -Count:nonneg) is det.
%!  myrmex_count(:Problem, -Count:nonneg, :Options:list) is det.
%
%   Count is the number of models that are left. The option limit(Most) ends the counting there. With on_stop(quiet),
%   a stopped call gives the number so far.

myrmex_count(Problem, Count) :- myrmex_count(Problem, Count, []).

myrmex_count(Problem, Count, Options) :- count(Problem, Count, Options).

%!  myrmex_brave(:Problem, ?Literal) is nondet.
%!  myrmex_brave(:Problem, ?Literal, :Options:list) is nondet.
%!  myrmex_cautious(:Problem, ?Literal) is nondet.
%!  myrmex_cautious(:Problem, ?Literal, :Options:list) is nondet.
%
%   Literal holds in some stable model (brave), or in every one (cautious). With costs, only optimal models count. An
%   atom with variables is bound to each such atom of the grounding, shown or not, after one search for all of them.

myrmex_brave(Problem, Literal) :- myrmex_brave(Problem, Literal, []).

myrmex_brave(Problem, Literal, Options) :- consequence(some, Problem, Literal, Options).

myrmex_cautious(Problem, Literal) :- myrmex_cautious(Problem, Literal, []).

myrmex_cautious(Problem, Literal, Options) :- consequence(every, Problem, Literal, Options).

%!  myrmex_explain(:Problem, -Conflict:dict) is semidet.
%!  myrmex_explain(:Problem, -Conflict:dict, :Options:list) is semidet.
%
%   Conflict says why there is no stable model. It fails if there is one. Its keys are
%
%     - kind: `constraints`, `contradiction` or `odd_loop`.
%     - rules: dicts with the keys `text`, `file`, `line`, `column`, `head` and `body` (lists of literals), `bindings`
%       (Name=Term for each variable) and `variables` (Name-Text).
%     - minimal: `false` if the call was stopped before each rule was proven to be needed.

myrmex_explain(Problem, Conflict) :- myrmex_explain(Problem, Conflict, []).

myrmex_explain(Problem, Conflict, Options) :-
    ask(Problem, Options, Solver, solver_explain(Solver, Found)),
    \+ get_dict(kind, Found, none),
    Conflict = Found.

%!  myrmex_check(:Problem, +Atoms:list, -Verdict) is det.
%!  myrmex_check(:Problem, +Atoms:list, -Verdict, :Options:list) is det.
%
%   Verdict says whether Atoms are a stable model: `stable`, `optimal`, beaten(Model) with the handle of a cheaper one,
%   violated(Rule), or unfounded(Texts). The option unfounded(-Atoms) gives the latter as terms.

myrmex_check(Problem, Atoms, Verdict) :- myrmex_check(Problem, Atoms, Verdict, []).

myrmex_check(Problem, Atoms, Verdict, Options) :- check(Problem, Atoms, Verdict, Options).

%!  myrmex_why(+Solver, +Model, +Atom, -Reason:dict) is det.
%!  myrmex_why_text(+Solver, +Model, +Atom, -Text:string) is det.
%
%   Says why Atom is true or false in a model of Solver. Reason is a tree with the keys `kind`, `term` (the atom; for
%   `minimality` a list), `atom` (its text), `rule` (a dict or `none`) and `children`. Text has a line for each node.

myrmex_why(Solver, Model, Atom, Reason) :- why(tree, Solver, Model, Atom, Reason).

myrmex_why_text(Solver, Model, Atom, Text) :- why(text, Solver, Model, Atom, Text).

why(Form, Solver, Model, Atom, Answer) :-
    literal(Solver, Atom, Number),
    answer(error, Solver, solver_why(Solver, Model, Number, Form, Found)),
    Answer = Found.

%!  myrmex_program(:Sources, -Program) is det.
%!  myrmex_program(:Sources, -Program, :Options:list) is det.
%
%   Program is a new program of Sources. Its solvers share one grounding. The options are set first, and may be
%   `time_limit`, `memory_limit`, `contradiction`, `threads`, those for programs alone such as `include_path` and
%   `minimize_variable`, `on_poll` and `on_warning`. Its solvers get only the last.

myrmex_program(Sources, Program) :- myrmex_program(Sources, Program, []).

myrmex_program(Sources, Program, Options) :-
    must_be(var, Program),
    option_list(Options, List),
    new_program(Sources, List, Program).

%!  myrmex_add(+Program, :Sources) is det.
%
%   Adds a source, or each of a list in turn. After an error, those before it stay.
%
%     - rules(List), rules(Name, List): rules and directives as terms. The Nth term is line N of Name.
%     - rules(Name): the clauses after myrmex_begin_rules(Name).
%     - facts(Goal), facts(Template, Goal): a fact for each solution of Goal. Nothing in it is evaluated. A tabled
%       answer that is undefined is an error.
%     - text(Text), text(Name, Text): text in the input language.
%     - file(File), stream(Name, Stream), bytes(Name, Bytes): text, aspif or smodels.
%     - statements(List): ground statements, each of which counts as a source. They are rule(Atoms, Body),
%       choice(Atoms, Body), droppable(Rule, Weight, Priority), minimize(Priority, Pairs), show(Term, Literals),
%       project(Atoms), external(Atom, Value), assume(Literals), heuristic(Atom, Kind, Value, Priority, Literals) and
%       edge(From, To, Literals). A body is literals or at_least(Bound, Pairs), and a pair is Literal-Weight.
%       theory_atom(Atom, Name, Elements, Guard) is as in myrmex_theory_atom/2, but with an atom that stands for it or
%       `none`, and element(Terms, Literals).
%     - trees(List): syntax trees, as from myrmex_parse/2.
%     - const(Name, Value): overrides a constant.
%     - function(Name, Goal): `@Name(A1, ..., An)` has a value for each solution of call(Goal, A1, ..., An, Value).
%     - functions(Goal): any other `@Call` has one for each solution of call(Goal, Call, Value). For both, the goal
%       `none` removes the definition.
%     - scripts(prolog): from here on, `#script (prolog)` is loaded into a module of its own, which sees the caller's.
%       Each of its predicates is a function, as above. So give it only to programs that you would run.
%     - scripts(Language, Goal): call(Goal, Code, File:Line, Functions) runs such scripts, and gives a list of the two
%       sources above. The goal `none` removes the handler. A copy of the program has none.
%     - group(Tag, Sources): sources that myrmex_retract/2 can take back. Tag is any ground term. Groups do not nest.
%     - droppable(Name, First, Last, Weight, Priority): lets a repair drop the rules on those lines. Last may be `inf`.
%     - droppable(Name, Weight, Priority): the same for all rules of that name.
%     - confine(Folder), confine(none): from here on, files are read only within Folder, or not at all.

myrmex_add(Program, Sources) :-
    must_be_program(Program),
    add_sources(Program, Sources).

must_be_program(Program) :-
    (   handle_type(Program, program) -> true ; must_be(nonvar, Program), type_error(myrmex_program, Program) ).

%!  myrmex_retract(+Program, +Tag) is det.
%
%   Removes the group Tag. Solvers see that after myrmex_update/1.

myrmex_retract(Program, Tag) :-
    group_tag(Tag, Text),
    program_retract_group(Program, Text).

%!  myrmex_ground(+Program, +Parts:list) is det.
%
%   Takes a step: grounds what was added since the last one, and some `#program` parts. They are terms, such as
%   step(3), or else all strings with the text of such terms.

myrmex_ground(Program, Parts) :-
    must_be(list, Parts),
    (   Parts = [First|_], string(First)
    ->  must_be(list(string), Parts),
        program_ground(Program, Parts)
    ;   blaming(program_ground_from_nodes(Program, Parts), 'the parts', Parts, [])
    ).

%!  myrmex_revert(+Program) is det.
%
%   Takes back what was added outside of groups since the last step.

myrmex_revert(Program) :- program_revert(Program).

%!  myrmex_atom(+Program, ?Atom, ?State) is nondet.
%
%   Atom is in the grounding of Program, where it is a `fact`, `external`, or `open` for the search to decide. A ground
%   atom may also be `absent`.

myrmex_atom(Program, Atom, State) :- string(Atom), !,
    literal(Program, Atom, Number),
    grounding_state(Program, Number, State).
myrmex_atom(Program, Atom, State) :- ground(Atom), !,
    grounding_state(Program, Atom, State).
myrmex_atom(Program, Atom, State) :-
    must_be_program(Program),
    instances(Program, Atom, Instances),
    member(instance(Atom, State, _), Instances).

%!  myrmex_write(:Sources, +Format, +Sink) is det.
%
%   Writes the ground program of sources or of a program as `text`, `aspif`, `smodels`, `reify`, `reify_sccs`,
%   `reify_steps` or `reify_sccs_steps`. Sink is a stream, or file(File).

myrmex_write(Sources, Format, Sink) :- with_program(Sources, [], Program, write_to(Sink, Program, Format)).

write_to(Sink, Program, Format) :-
    (   nonvar(Sink), Sink = file(File)
    ->  file_path(File, [access(write)], Path),
        program_write_file(Program, Format, Path)
    ;   program_write(Program, Format, Sink)
    ).

%!  myrmex_literal(+Handle, +Literal, -Number:integer) is det.
%!  myrmex_literal(+Handle, -Literal, +Number:integer) is semidet.
%
%   Number stands for Literal wherever one is wanted, which spares looking it up again. It is an error to give it to
%   another program. An atom without a name has no Literal.

myrmex_literal(Handle, Literal, Number) :- integer(Number), \+ ground(Literal), !,
    literal_term(Handle, Number, Literal).
myrmex_literal(Handle, Literal, Number) :-
    literal(Handle, Literal, Found),
    Number = Found.

%!  myrmex_parse_term(+Text, -Term) is det.
%
%   Text is a ground term of the input language, which is evaluated, or the text of an atom in a finding.

myrmex_parse_term(Text, Term) :-
    parse_term(Text, Found),
    Term = Found.

%!  myrmex_fresh_atom(+Program, -Number:integer) is det.
%
%   Number is a new atom without a name, for ground statements.

myrmex_fresh_atom(Program, Number) :- program_fresh_atom(Program, Number).

%!  myrmex_parse(:Sources, -Trees:list) is det.
%
%   Trees are the statements and comments of sources that are text, files or lists of rules. If they start with a
%   program, that lends its limits, its include path and its confinement. docs/trees.md has the shapes, in which [X] is
%   a list. A place may be left unbound in a tree that is added.

myrmex_parse(Module:Sources, Trees) :-
    (   is_list(Sources) -> All = Sources ; All = [Sources] ),
    (   All = [First|Inputs], handle_type(First, _) -> Lender = First ; Lender-Inputs = []-All ),
    with_program(Module:Lender, [], Program, maplist(parse_source(Program), Inputs, Lists)),
    append(Lists, Trees).

%!  myrmex_tree_text(+Trees, -Text:string) is det.
%
%   Text is that of a tree of any kind, or has a line for each of a list.

myrmex_tree_text(Trees, Text) :-
    (   is_list(Trees) -> trees_text(Trees, Found) ; trees_text([Trees], Found) ),
    Text = Found.

%!  myrmex_unpool(+Tree, -Trees:list) is det.
%!  myrmex_unpool(+Tree, -Trees:list, +Options:list) is det.
%
%   Tree stands for Trees, which have no pools. If it is a conditional literal, conditions(false) leaves those of its
%   condition. other(false) leaves all others.

myrmex_unpool(Tree, Trees) :- myrmex_unpool(Tree, Trees, []).

myrmex_unpool(Tree, Trees, Options) :-
    with_program([], [], Program, unpool(Program, Tree, Found, Options)),
    Trees = Found.

%!  myrmex_theory_atom(:Problem, ?Atom) is nondet.
%
%   Atom is theory_atom(Number, Name, Elements, Guard) for each theory atom of the grounding. An element is
%   element(Terms, Numbers, Number), with its condition and one literal for all of that. Guard is `none` or
%   guard(Operator, Term). Theory terms have Prolog's operators and lists, and a set is `{}(A, B)`.
%
%   The numbers are those of myrmex_ground_literal/3, and 0 for a directive or an empty condition. Problem may also be
%   the control of a propagator's set-up. They are then solver literals, and 1 takes the place of 0.

myrmex_theory_atom(_:Control, Atom) :- subsumes_term(myrmex_control(_), Control), !,
    control_theory_atom(Control, Atom).
myrmex_theory_atom(Problem, Atom) :-
    (   Problem = _:Solver, handle_type(Solver, solver)
    ->  answer(error, Solver, theory_atoms(Solver, Atoms))
    ;   with_program(Problem, [], Program, theory_atoms(Program, Atoms))
    ),
    member(Atom, Atoms).

%!  myrmex_observe(:Sources, :Goal) is semidet.
%!  myrmex_observe_new(+Program, :Goal) is semidet.
%
%   call(Goal, Statement) succeeds for each ground statement of sources or of a program. Its bindings are undone.
%   myrmex_observe_new/2, after each step, takes only those that it has not yet passed on. docs/theory-atoms.md has the
%   shapes, in which [X] is a list, and a weighted literal is Number-Weight.

myrmex_observe(Sources, Goal) :- with_program(Sources, [], Program, observe(Program, Goal, false)).

myrmex_observe_new(Program, Goal) :- observe(Program, Goal, true).

%!  myrmex_ground_literal(+Handle, +Literal, -Number:integer) is semidet.
%!  myrmex_ground_literal(+Handle, -Literal, +Number:integer) is semidet.
%
%   Number is that of Literal in the grounding of a program or a solver, as in aspif. It fails for an atom without one,
%   such as most facts, or without a name. These are not the numbers of myrmex_literal/3.

myrmex_ground_literal(Handle, Literal, Number) :- integer(Number), \+ ground(Literal), !,
    grounding_ground_literal(Handle, Own, Number),
    literal_term(Handle, Own, Literal).
myrmex_ground_literal(Handle, Literal, Number) :-
    literal(Handle, Literal, Own),
    grounding_ground_literal(Handle, Own, Found),
    Number = Found.

%!  myrmex_satisfies(+Model, +Number:integer) is semidet.
%
%   The literal with such a number holds in Model. It may be that of a theory atom.

myrmex_satisfies(Model, Number) :- model_satisfies(Model, Number).

%!  myrmex_begin_rules(+Name:atom) is det.
%!  myrmex_end_rules is det.
%
%   Between these two directives of a source file, each clause is a rule for the solver, and each `:- Body` a
%   constraint. The source rules(Name) adds them. Messages and findings have their file, lines and variables.
%
%   ```
%   :- myrmex_begin_rules(breakfast).
%   {tea; coffee} = 1.
%   :- tea, early.
%   :- myrmex_end_rules.
%   ```

myrmex_begin_rules(Name) :- throw(error(context_error(nodirective, myrmex_begin_rules(Name)), _)).

myrmex_end_rules :- throw(error(existence_error(directive, myrmex_begin_rules/1), _)).

%!  myrmex_solver(:Sources, -Solver) is det.
%!  myrmex_solver(:Sources, -Solver, :Options:list) is det.
%
%   Solver is a new solver of sources or of a program, as that is now. It takes one call at a time.

myrmex_solver(Sources, Solver) :- myrmex_solver(Sources, Solver, []).

myrmex_solver(Sources, Solver, Options) :-
    must_be(var, Solver),
    option_list(Options, List),
    new_solver(Sources, List, Solver).

%!  myrmex_update(+Solver) is det.
%
%   Lets Solver see its program as it is now, and begins a new search. It keeps what it has learnt where that holds.

myrmex_update(Solver) :- solver_update(Solver), renew_projection(Solver).

%!  myrmex_restart(+Solver) is det.
%
%   Forgets the search, so that the models come from the first one again.

myrmex_restart(Solver) :- solver_restart(Solver).

%!  myrmex_holds(+Model, ?Literals) is nondet.
%
%   A literal, or each of a list, holds in Model, whether it is shown or not. An atom with variables is bound to each
%   true instance. Under not/1 or `\+` it has none.

myrmex_holds(Model, Literals) :- is_list(Literals), ground(Literals), !,
    literals(Model, Literals, Numbers),
    model_contains_all(Model, Numbers).
myrmex_holds(Model, Literals) :- is_list(Literals), !, maplist(holds(Model), Literals).
myrmex_holds(Model, Literal) :- holds(Model, Literal).

%!  myrmex_export(:Problem, +Stream) is det.
%
%   Writes what a solver searches as aspif: its grounding, with its assumptions and its values of external atoms. A
%   program that is only this has the same models, costs, projection and cubes. A repair becomes an optimisation, whose
%   models have their dropped rules, and their prices as costs.

myrmex_export(Problem, Stream) :- with_projection(Problem, Solver, solver_export(Solver, Stream)).

%!  myrmex_split(:Problem, +Cube:list(integer), +Most:positive_integer, -Cubes:list(pair)) is det.
%
%   Cubes are at most Most pairs Share-Part, the largest first, and every model in Cube is in exactly one Part. A cube
%   is a list of literals of the aspif of myrmex_export/2, and [] is the whole search. Share estimates its work.

myrmex_split(Problem, Cube, Most, Cubes) :-
    with_projection(Problem, Solver, solver_split(Solver, Cube, Most, Found)),
    Cubes = Found.

%!  myrmex_set(+Handle, :Options:list) is det.
%
%   Sets options of a program or a solver, from left to right.
%
%     - Key(Value), for each key of myrmex_option/2. `aco.ants` is aco(ants(10)) or aco([ants(10)]), and several costs
%       are a list.
%     - assume(Literals): replaces the assumptions. This and the next five begin a new search.
%     - external(Atom, Value): `true`, `false`, `free` or `release`.
%     - hint(Literals), hint(Model): what to try first.
%     - projection(Atoms): what project(true) and consequences speak of. Atoms are one or a list of literals, which may
%       have variables, and of Name/Arity. With `default` the program decides again.
%     - minimal(Atoms), maximal(Atoms): one model for each set of such atoms that is minimal, or maximal, by inclusion.
%       As the option of a query, it holds for that query alone.
%     - cube(Cube): confines the search to a cube of myrmex_split/4.
%     - tighten(Costs): the present search, or else the next, wants only cheaper models. Also in callbacks.
%     - nogood(Literals): the present search, or else the next, wants no model in which they all hold.
%     - propagator(Callbacks), propagators(List): replaces the propagators; see myrmex/control.pl.
%     - on_iteration(Goal): call(Goal, Iteration), with a dict. If it fails, the search stops.
%     - on_poll(Goal): called every few milliseconds. If it fails, the work stops.
%     - on_warning(Goal): call(Goal, Diagnostic), in place of print_message/2. A solver without one uses its program's.
%
%   A goal is copied, and called once with its bindings undone. The goal `none` removes a callback. An exception in a
%   goal stops the work, and reaches the caller.

myrmex_set(Handle, Options) :-
    option_list(Options, List),
    (   member(Option, List), memberchk(Option, [enum_mode(_), projection(_), minimal(_), maximal(_)]),
        handle_type(Handle, solver)
    ->  restore_mode(Handle)
    ;   true
    ),
    set_options(Handle, List).

%!  myrmex_property(+Handle, ?Property) is nondet.
%
%   Property is one of these. Those with a star only come if they are asked for.
%
%     - Of a program: option(Key, Value), signatures(List)*.
%     - Of a solver: option(Key, Value), outcome(Outcome), stop_reason(Reason), exhausted(Bool), best_costs(Costs),
%       lower_bounds(Costs), optimum_proven(Bool), sample_method(Method), statistic(Key, Float),
%       best_candidate(Model)*, failed_assumptions(Literals)*.
%     - Of a model: terms(Terms), text(String), texts(Strings), kind(Kind), costs(Costs), priorities(Priorities),
%       cost(Priority, Cost)*, which is 0 for an empty level, optimal(Bool),
%       consequence_bounds(Least, Most), dropped(Rules), assignment(Pairs)* with Name-Integer for each shown integer
%       variable, value(Name, Integer)*, which for a ground Name also finds a hidden one.

myrmex_property(Handle, Property) :- property(Handle, Property).

%!  myrmex_cancel(+Handle) is det.
%!  myrmex_clear_cancel(+Handle) is det.
%
%   A cancel, from any thread, stops the running call on a program or a solver, and later ones until it is cleared.

myrmex_cancel(Handle) :- handle_cancel(Handle, true).

myrmex_clear_cancel(Handle) :- handle_cancel(Handle, false).

%!  myrmex_close(+Handle) is det.
%
%   Frees a handle: at any time, from any thread, in any order, and more than once. A call that is running on it stops.
%   That call and later ones throw an existence error.

myrmex_close(Handle) :- handle_close(Handle).

%!  myrmex_option(?Key:atom, -Description:dict) is nondet.
%
%   Key is an option of solvers. Description has the keys `key`, `type`, `range`, `default` and `help`.

myrmex_option(Key, Description) :-
    option_table(Table),
    (   nonvar(Key) -> once(row(Table, Key, Description)) ; row(Table, Key, Description) ).

row(Table, Key, Row) :- member(Row, Table), get_dict(key, Row, Key).

%!  myrmex_version(-Version:atom) is det.
%
%   Version is that of the library, such as '0.1.0'.

myrmex_version(Version) :- library_version(Version).
