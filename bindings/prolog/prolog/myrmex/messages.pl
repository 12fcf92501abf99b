:- module(myrmex_messages, []).

/** <module> The words for errors and warnings
*/

:- multifile prolog:error_message//1, prolog:message//1.

prolog:error_message(myrmex_error(_Kind, Message, Diagnostics)) -->
    (   { Diagnostics == [] } -> ['myrmex: '], lines(Message) ; diagnostics(Diagnostics) ).
prolog:error_message(myrmex_stopped(Reason)) -->
    { cause(Reason, Cause) -> true ; Cause = Reason },
    [ 'myrmex stopped early: ~w'-[Cause], nl,
      'For a search, the option on_stop(quiet) makes this no error'
    ].

prolog:message(myrmex_warning(Diagnostic)) --> diagnostics([Diagnostic]).

cause(time, 'the time limit is reached').
cause(memory, 'the memory limit is reached').
cause(iterations, 'the engine has used up its iterations').
cause(cancel, 'it is cancelled').
cause(callback, 'a callback has failed').

diagnostics([Diagnostic|Rest]) -->
    { get_dict(rendered, Diagnostic, Text) },
    lines(Text),
    (   { Rest == [] } -> [] ; [nl], diagnostics(Rest) ).

lines(Text) --> { split_string(Text, "", "\n", [Trimmed]), split_string(Trimmed, "\n", "", Lines) }, each_line(Lines).

each_line([Line|Rest]) --> ['~w'-[Line]], ( { Rest == [] } -> [] ; [nl], each_line(Rest) ).
