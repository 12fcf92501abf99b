% Runs the scenarios of tests/scenarios/README.md, in that folder.

:- encoding(utf8).
:- use_module(library(myrmex)).

main :-
    set_stream(user_output, encoding(utf8)),
    forall(member(Part, [engines, enumeration, callbacks, cancel, optimum, repair, conflict, strings, queries,
                         externals, steps, groups, functions, inspect, misuse]),
           Part).

row(Name, Results) :-
    (   is_list(Name) -> atomic_list_concat(Name, ' ', Title) ; Title = Name ),
    format('~w:', [Title]),
    forall(member(Result, Results), format(' ~w', [Result])),
    nl.

description(Model, Text) :-
    myrmex_property(Model, texts(Texts)),
    msort(Texts, Sorted),
    atomic_list_concat(Sorted, ' ', Inside),
    atomic_list_concat(['{', Inside, '}'], Text).

model(Solver, Options, Model) :- myrmex_solve(Solver, _, [model(Model), on_stop(quiet)|Options]).

first_text(Problem, Options, Text) :- once(model(Problem, Options, Model)), description(Model, Text).

last_model(Solver, Model) :- findall(Each, model(Solver, [], Each), Models), last(Models, Model).

texts(Solver, Options, Texts) :-
    findall(Text, ( model(Solver, Options, Model), description(Model, Text) ), Found),
    msort(Found, Texts).

property(Handle, Name, Value) :- Property =.. [Name, Value], myrmex_property(Handle, Property).

proof(Solver, Word) :- ( myrmex_property(Solver, optimum_proven(true)) -> Word = proven ; Word = open ).

status(Goal, Status) :-
    catch(( Goal, Status = ok ), error(Formal, _),
          ( Formal = myrmex_error(Status, _, _) -> true ; Formal = existence_error(_, _), Status = handle )).

engine(Engine) :-
    myrmex_option(engine, Description),
    get_dict(range, Description, Range),
    split_string(Range, "|", "", Names),
    msort(Names, Sorted),
    member(Engine, Sorted).

engines :-
    forall(engine(Engine),
           ( myrmex_solver(file('one.lp'), Solver, [engine(Engine), iterations(1000000)]),
             first_text(Solver, [], Text),
             property(Solver, outcome, Outcome),
             row([engine, Engine], [Text, Outcome])
           )).

enumeration :-
    forall(member(Engine, [auto, backdoor, cdcl]),
           ( myrmex_solver(file('menu.lp'), Solver, [engine(Engine)]),
             texts(Solver, [], Texts),
             property(Solver, stop_reason, Reason),
             append(Texts, [Reason], Results),
             row([all, Engine], Results)
           )),
    myrmex_solver(file('pigeons.lp'), Pigeons),
    myrmex_count(Pigeons, Count),
    maplist(property(Pigeons), [stop_reason, outcome], Known),
    row(none, [Count|Known]),
    forall(member(Mode, [brave, cautious]),
           ( myrmex_solver(file('menu.lp'), Solver, [enum_mode(Mode)]),
             last_model(Solver, Model),
             description(Model, Text),
             property(Model, kind, Kind),
             row(Mode, [Text, Kind])
           )).

endless(Solver) :- myrmex_solver(file('pigeons.lp'), Solver, [engine(aco), iterations(1000000000000)]).

why_stopped(Solver, Options, Reason) :-
    catch(( myrmex_solve(Solver, _, Options), Reason = model ), error(myrmex_stopped(Reason), _), true).

until(Limit, Iteration) :-
    get_dict(number, Iteration, Number),
    nb_setval(seen, Number),
    Number < Limit.

boom(_) :- throw(boom).

boom(_, _) :- throw(boom).

callbacks :-
    endless(Solver),
    forall(member(Name-Limit, [stop-3, resume-5]),
           ( why_stopped(Solver, [on_iteration(until(Limit))], Reason),
             nb_getval(seen, Seen),
             property(Solver, outcome, Outcome),
             row(Name, [Seen, Reason, Outcome])
           )),
    endless(Thrower),
    catch(myrmex_solve(Thrower, _, [on_iteration(boom)]), Ball, true),
    row(throw, [Ball]),
    why_stopped(Thrower, [on_iteration(until(0))], After),
    row('after throw', [After]),
    endless(Polled),
    why_stopped(Polled, [on_poll(fail)], Poll),
    row(poll, [Poll]).

cancel :-
    endless(Solver),
    thread_create(( sleep(0.05), myrmex_cancel(Solver) ), Thread),
    why_stopped(Solver, [], First),
    thread_join(Thread),
    why_stopped(Solver, [], Second),
    myrmex_clear_cancel(Solver),
    why_stopped(Solver, [time_limit(0.05)], Third),
    row(cancel, [First, Second, Third]).

optimum :-
    myrmex_solver(file('knapsack.lp'), Solver),
    last_model(Solver, Model),
    description(Model, Text),
    property(Model, costs, Costs),
    proof(Solver, Proof),
    append([Text|Costs], [Proof], Results),
    row(optimum, Results).

repair :-
    myrmex_solver(file('overruled.lp'), Solver, [repair(true)]),
    last_model(Solver, Model),
    description(Model, Text),
    maplist(property(Model), [kind, dropped], [Kind, Rules]),
    findall(Word, ( member(Rule, Rules), member(Key, [line, text]), get_dict(Key, Rule, Word) ), Words),
    proof(Solver, Proof),
    append([Text, Kind|Words], [Proof], Results),
    row(repair, Results).

conflict :-
    myrmex_explain(file('clash.lp'), Conflict),
    _{kind: Kind, rules: Rules, minimal: Minimal} :< Conflict,
    maplist(get_dict(line), Rules, Lines),
    msort(Lines, Sorted),
    (   Minimal == true -> Word = minimal ; Word = partial ),
    append([Kind|Sorted], [Word], Results),
    row(conflict, Results).

said(1, "Zoë").
said(2, "🐜 a\"b\\c").
said(3, -9223372036854775807).
said(4, f(x, (1, "é"))).

shape(Term, [string, Term]) :- string(Term), !.
shape(Term, [integer, Term]) :- integer(Term), !.
shape(Term, [function, Name, Arity]) :- functor(Term, Name, Arity).

strings :-
    once(myrmex_solve([file('echo.lp'), facts(said(_, _))], Terms)),
    forall(between(0, 4, Number),
           ( memberchk(heard(Number, Term), Terms), shape(Term, Shape), row([heard, Number], Shape) )).

queries :-
    forall(engine(Engine),
           ( first_text(file('menu.lp'), [engine(Engine), iterations(1000000), assume([milk])], Text),
             row([assume, Engine], [Text])
           )),
    myrmex_solver(file('menu.lp'), Solver),
    myrmex_count(Solver, None, [assume([drink(tea), milk])]),
    maplist(property(Solver), [outcome, failed_assumptions], [Outcome, Failed]),
    myrmex_count(Solver, All, [assume([])]),
    append([None, Outcome|Failed], [All], Results),
    row(failed, Results),
    first_text(file('menu.lp'), [hint([drink(coffee), milk])], Hinted),
    row(hint, [Hinted]).

externals :-
    myrmex_solver(file('switch.lp'), Solver),
    forall(member(Value, [true, free, false, release]),
           ( texts(Solver, [external(on, Value)], Texts), row([external, Value], Texts) )).

%   Succeeds if the step has a model.
step(Program, Solver, Step) :-
    myrmex_ground(Program, [step(Step)]),
    myrmex_update(Solver),
    (   first_text(Solver, [external(query(Step), true)], Result) -> Found = true ; property(Solver, outcome, Result) ),
    row([step, Step], [Result]),
    myrmex_set(Solver, [external(query(Step), release)]),
    Found == true.

steps :-
    myrmex_program(file('steps.lp'), Program),
    myrmex_solver(Program, Solver),
    myrmex_ground(Program, [base]),
    once(( between(1, 10, Step), step(Program, Solver, Step) )),
    myrmex_add(Program, rules([(at(1, 1) :- at(2, 2))])),
    status(myrmex_ground(Program, []), Refused),
    myrmex_revert(Program),
    status(myrmex_ground(Program, []), Taken),
    row(redefine, [Refused, Taken]).

groups :-
    myrmex_program(file('menu.lp'), Program),
    myrmex_solver(Program, Solver),
    findall(Count,
            ( member(Change, [myrmex_add(Program, group(diet, rules([(:- milk)]))), myrmex_retract(Program, diet)]),
              call(Change),
              myrmex_update(Solver),
              myrmex_count(Solver, Count)
            ),
            Counts),
    row(group, Counts).

divisor(Number, Divisor) :- between(1, Number, Divisor), Number mod Divisor =:= 0.

greeting(Name, Greeting) :- format(string(Greeting), '¡Hola, ~w!', [Name]).

functions :-
    Sources = [file('functions.lp'), function(divisors, divisor)],
    first_text([Sources, function(greet, greeting)], [], Text),
    row(function, [Text]),
    catch(myrmex_solve([Sources, function(greet, boom)], _), Ball, true),
    row('function throw', [Ball]).

inspect :-
    myrmex_program(file('menu.lp'), Program),
    maplist(myrmex_atom(Program), [cup, milk, sugar], States),
    findall(drink(Drink), myrmex_atom(Program, drink(Drink), _), Drinks),
    append(States, Drinks, Results),
    row(inspect, Results).

misuse :-
    myrmex_program(file('one.lp'), Program),
    catch(myrmex_add(Program, text('größe.lp', "p(\"é\").\nq(\"é\") r.")),
          error(myrmex_error(Kind, _, [First|_]), _), true),
    _{file: File, line: Line, column: Column} :< First,
    atomic_list_concat([File, Line, Column], :, Place),
    row(syntax, [Kind, Place]),
    myrmex_solver(Program, Solver),
    status(myrmex_set(Solver, [engine(cdlc)]), Option),
    row(option, [Option]),
    once(model(Solver, [], Model)),
    maplist(myrmex_close, [Solver, Program]),
    description(Model, Text),
    row(outlive, [Text]),
    maplist(status, [myrmex_solve(Solver, _), myrmex_add(Program, text("p."))], Statuses),
    row(closed, Statuses).
