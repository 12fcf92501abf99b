:- module(myrmex_collector,
          [ collect_forgotten/0
          ]).
:- use_module(native, [open_handles/1]).

/** <module> Collecting forgotten handles before their memory adds up

Prolog collects after thousands of new atoms, and takes a handle for one of them, whatever it holds.
*/

%!  collect_forgotten is det.
%
%   Collects if a few more handles are open than have survived the last time. That takes at most a tenth of the time,
%   and never happens to a host that closes what it opens.

collect_forgotten :-
    open_handles(Open),
    get_flag(myrmex_survivors, Survivors),
    (   Open < Survivors
    ->  set_flag(myrmex_survivors, Open)
    ;   Open > Survivors + 4, get_time(Now), get_flag(myrmex_next_collection, Due), Now >= Due
    ->  collect(Now)
    ;   true
    ).

%   The stacks go first, since an atom that is garbage there counts as used.
collect(Now) :-
    statistics(cputime, Before),
    garbage_collect,
    garbage_collect_atoms,
    statistics(cputime, After),
    Due is Now + 10 * (After - Before),
    set_flag(myrmex_next_collection, Due),
    open_handles(Survivors),
    set_flag(myrmex_survivors, Survivors).
