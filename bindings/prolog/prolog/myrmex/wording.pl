:- module(myrmex_wording,
          [ reworded/2,
            reworded_term/2
          ]).
:- use_module(library(apply)).
:- use_module(library(dcg/basics), [eos//0, integer//1]).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(rule_text, [data_text/2]).

/** <module> The library's texts, with Prolog's data as Prolog writes it

A name that the input language lacks reaches the solver as `_quoted("Name", Arguments...)`, and so comes back in the
text of rules, atoms and messages. The foreign code passes each such text through here. A message may cut a term short,
so any term may end with its line.
*/

%!  reworded(+Text:string, -Reworded:string) is det.

reworded(Text, Reworded) :-
    split_string(Text, "\n", "", Lines),
    reworded_lines(Lines, Results),
    atomic_list_concat(Results, '\n', Joined),
    atom_string(Joined, Reworded).

reworded_lines([], []).
reworded_lines([Line|Lines], [Result|Results]) :-
    reworded_line(Line, Result),
    (   Lines = [Next|Rest], moved_carets(Line, Next, Carets)
    ->  Results = [Carets|Later], reworded_lines(Rest, Later)
    ;   reworded_lines(Lines, Results)
    ).

reworded_line(Line, Result) :-
    string_codes(Line, Codes),
    phrase(pieces([], Pieces), Codes),
    flatten(Pieces, Flat),
    string_codes(Result, Flat).

%   The carets under a source line, or a warning's dashes, stay under the same words.
moved_carets(Line, Carets, Moved) :-
    split_string(Carets, "|", " ", ["", Marks]),
    member(Mark, ["^", "-"]),
    split_string(Marks, "", Mark, [""]),
    once(sub_string(Carets, Start, _, _, Mark)),
    string_code(1, Mark, Code),
    once(sub_string(Carets, Margin, _, _, "|")),
    string_length(Carets, End),
    maplist(reworded_column(Line), [Start, End], [From, To]),
    Width is max(1, To - From),
    format(string(Moved), '~*+|~*|~*c', [Margin, From, Width, Code]).

reworded_column(Line, Column, Moved) :-
    sub_string(Line, 0, Column, _, Before),
    reworded_line(Before, Result),
    string_length(Result, Moved).

%   Nested lists of codes, up to one of Ends.
pieces(Ends, []) --> at_end(Ends), !.
pieces(Ends, [Piece|Pieces]) --> piece(Piece), !, pieces(Ends, Pieces).

at_end(_, [], []).
at_end(Ends, [Code|Codes], [Code|Codes]) :- memberchk(Code, Ends).

piece(Piece) --> quoted(_-Piece).
piece([0'", Inside, End]) --> `"`, string_rest(Inside, End).
piece([0'(, Inside, End]) --> `(`, pieces(`)`, Inside), closing(End).
piece([Code|Codes]) --> [Code], ( { code_type(Code, csym) } -> word_rest(Codes) ; { Codes = [] } ).

word_rest([Code|Codes]) --> [Code], { code_type(Code, csym) }, !, word_rest(Codes).
word_rest([]) --> [].

string_rest([], `"`) --> `"`, !.
string_rest([0'\\, Code|Codes], End) --> `\\`, [Code], !, string_rest(Codes, End).
string_rest([Code|Codes], End) --> [Code], !, string_rest(Codes, End).
string_rest([], []) --> [].

closing(`)`) --> `)`, !.
closing([]) --> eos.

%   Kind-Codes, where the kind is list(Inside), operator(Name) or plain.
quoted(Term) -->
    `_quoted(`, quoted_name(Name), arguments(Arguments), closing(End), { term(Name, Arguments, End, Term) }.

quoted_name([]) --> `nil`.
quoted_name(Name) --> `"`, string_rest(Codes, _), { atom_codes(Name, Codes) }.

arguments([Argument|Arguments]) --> `,`, !, argument(Argument), arguments(Arguments).
arguments([]) --> [].

argument(Argument) -->
    (   quoted(First)
    ->  pieces(`,)`, Rest), { Rest == [] -> Argument = First ; First = _-Codes, Argument = plain-[Codes|Rest] }
    ;   pieces(`,)`, Codes), { Argument = plain-Codes }
    ).

term([], [], _, list([])-`[]`) :- !.
term('[|]', [_-Head|Tail], End, list(Inside)-[0'[, Inside, Bracket]) :-
    list_rest(Tail, End, Rest),
    !,
    Inside = [Head|Rest],
    (   End == [] -> Bracket = [] ; Bracket = `]` ).
term(Name, [Left], [], Left) :- infix(Name, _), !.
term(Name, [Left, Right], _, operator(Name)-[Before, Codes, After]) :-
    infix(Name, Type),
    \+ maplist(is_integer, [Left, Right]),
    !,
    atom_codes(Name, Codes),
    (   Left = operator(Name)-Before, Type == yfx -> true ; operand(Left, Before) ),
    (   Right = operator(Name)-After, Type == xfy -> true ; operand(Right, After) ).
term(Name, Arguments, End, plain-[Functor|Rest]) :-
    functor_codes(Name, Functor),
    (   Arguments = [_-First|Others]
    ->  maplist(after_comma, Others, Later), Rest = [0'(, First, Later, End]
    ;   Rest = []
    ).

list_rest([], [], []).
list_rest([Kind-Codes], _, Rest) :-
    (   Kind == list([]) -> Rest = [] ; Kind = list(Inside) -> Rest = [0',|Inside] ; Rest = [0'||Codes] ).

%   Between two integers an operator would read as arithmetic, so there it is written as a name.
infix(-, yfx).
infix(+, yfx).
infix(*, yfx).
infix(/, yfx).
infix(:, xfy).

is_integer(plain-Pieces) :- flatten(Pieces, Codes), phrase(integer(_), Codes).

operand(Kind-Codes, Operand) :-
    (   ( Kind = operator(_) ; Codes = [[First]|_], memberchk(First, `-#`) )
    ->  Operand = [0'(, Codes, 0')]
    ;   Operand = Codes
    ).

after_comma(_-Codes, [0',|Codes]).

%   The name has the escapes of a string, which are also those of a quoted atom.
functor_codes([], `[]`) :- !.
functor_codes(Name, [0'', Escaped, 0'']) :- atom_codes(Name, Codes), maplist(escape_quote, Codes, Escaped).

escape_quote(Code, Escaped) :- ( Code == 0'' -> Escaped = `\\'` ; Escaped = Code ).

%!  reworded_term(+Text:string, -Term) is semidet.
%
%   Text is exactly how the ground Term is reworded.

reworded_term(Text, Term) :-
    catch(( term_string(Term, Text, [module(myrmex_wording)]), data_text(Term, Plain) ), error(_, _), fail),
    reworded(Plain, Text).
