:- module(test_findings, []).
:- use_module(support).

/** <module> Findings carry terms, and every text has Prolog's data as Prolog writes it
*/

:- myrmex_begin_rules(trip).
{visit(City) : city(City)}.
seen(City, [City]) :- visit(City), \+ closed(City).
:- myrmex_end_rules.

:- myrmex_begin_rules(wishes).
closed('New York').
:- myrmex_end_rules.

city('New York').

trip([facts(city(_)), rules(trip), rules(wishes), rules([(:- \+ seen('New York', ['New York']))])]).

is_plain(Term) :- format(string(Text), '~q', [Term]), assertion(\+ sub_string(Text, _, _, _, "_quoted")).

wording(p('New York', 'It''s', ''), "p('New York','It\\'s','')").
wording(p([], [a, 'B'], [a|b], [[1]]), "p([],[a,'B'],[a|b],[[1]])").
wording(p(a-1-b, a-(b-c), a-(-1), a:b:c, a/(b+c)), "p(a-1-b,a-(b-c),a-(-1),a:b:c,a/(b+c))").
wording(p(1-2, {a}, 'F g'("x, y)"), (a, 'B')), "p('-'(1,2),'{}'(a),'F g'(\"x, y)\"),(a,'B'))").
wording(-p('a"b\\c\n', my_quoted("x")), "-p('a\\\"b\\\\c\\n',my_quoted(\"x\"))").
wording(p("_quoted(\"x\")"), "p(\"_quoted(\\\"x\\\")\")").

:- begin_tests(findings).

test(conflict) :-
    myrmex_explain([facts(city(_)), rules([{visit('New York')}, (:- city(C), \+ visit(C)), (:- visit(C), city(C))])],
                   Conflict),
    is_plain(Conflict),
    get_dict(rules, Conflict, Rules),
    once(( member(Rule, Rules), get_dict(line, Rule, 2) )),
    _{ head: [], body: [city('New York'), not visit('New York')], bindings: ['A'='New York'],
       variables: ['A'-"'New York'"], text: ":- city('New York'), not visit('New York')." } :< Rule.

test(repair) :-
    trip(Sources),
    myrmex_best([Sources, droppable(wishes, 1, 0)], _, [repair(true), dropped([Rule])]),
    _{head: [closed('New York')], body: [], bindings: [], text: "closed('New York')."} :< Rule.

test(derivation) :-
    myrmex_solver([facts(city(_)), rules(trip), rules([#defined(closed/1)])], Solver),
    myrmex_best(Solver, _, [assume([visit('New York')]), model(Model)]),
    myrmex_why(Solver, Model, seen('New York', ['New York']), Reason),
    is_plain(Reason),
    _{term: seen('New York', ['New York']), atom: Atom, rule: Rule, children: [Chosen|_]} :< Reason,
    _{head: [seen('New York', ['New York'])], bindings: ['City'='New York']} :< Rule,
    _{term: visit('New York'), kind: chosen} :< Chosen,
    myrmex_why_text(Solver, Model, Atom, Text),
    is_plain(Text),
    says(Text, ["seen('New York',['New York']) is derived"]).

test(atoms_that_hold_together, Sorted == [a, b]) :-
    myrmex_solver(text("a; b. a :- b. b :- a."), Solver),
    myrmex_best(Solver, _, [model(Model)]),
    myrmex_why(Solver, Model, a, Reason),
    _{children: [Together]} :< Reason,
    _{kind: minimality, term: Atoms} :< Together,
    msort(Atoms, Sorted).

test(verdicts) :-
    Sources = rules([{q}, (p('A') :- q), (r('B') :- r('B'))]),
    myrmex_check(Sources, [q], violated(Rule), [unfounded([])]),
    _{head: [p('A')], body: [q], text: "p('A') :- q."} :< Rule,
    myrmex_check(Sources, [r('B')], unfounded(["r('B')"]), [unfounded([r('B')])]).

test(texts, [forall(wording(Atom, Wanted)), Text-Texts-Back == Wanted-[Wanted]-Atom]) :-
    myrmex_best(facts(Atom, true), _, [text(Text), texts(Texts), model(Model)]),
    myrmex_holds(Model, Text),
    myrmex_parse_term(Text, Back).

test(error_keeps_its_caret) :-
    error_of(myrmex_program(rules([(p('A b', [c], X) :- \+ q(X))]), _), Error),
    is_plain(Error),
    message_text(Error, Text),
    says(Text, ["1 | p('A b',[c],A) :- not q(A).", "\n  |             ^\n"]).

test(line_that_is_cut_short) :-
    length(List, 60),
    maplist(=('A b'), List),
    error_of(myrmex_program(rules([(p(List, X, List) :- \+ q(X))]), _), Error),
    is_plain(Error),
    says(Error, ["['A b','A b'"]).

test(warnings) :-
    printed(models(rules([(a :- b('A b'))]), _, [assume([not c('A b')])]), Warnings),
    is_plain(Warnings),
    Warnings = [Undefined, Assumed],
    says(Undefined, ["1 | a :- b('A b').", "\n  |      --------\n"]),
    says(Assumed, ["c('A b')"]).

:- end_tests(findings).
