:- module(myrmex_thread_exit, []).

/** <module> Ending a thread from inside a callback

In version 9.0, thread_exit/1 is pthread_exit(), whose way through the library's frames would abort the process. So
inside a callback, and nowhere else, it leaves by an exception, and is called again once the library has returned.
*/

:- use_module(library(prolog_wrap)).
:- use_module(native, [put_off_thread_exit/1]).

exit_or_put_off(Status, _) :-
    put_off_thread_exit(Status),
    !,
    throw(unwind(thread_exit(Status))).
exit_or_put_off(_, Exit) :-
    call(Exit).

:- initialization(wrap_predicate(system:thread_exit(Status), myrmex, Exit,
                                 myrmex_thread_exit:exit_or_put_off(Status, Exit)),
                  now).
