:- module(myrmex_collector,
          [ collect_forgotten/0,
            hand_over/1
          ]).
:- use_module(native, [model_weigh/1, weight_of_handles/1]).

/** <module> Collecting forgotten handles before their memory adds up

Prolog collects after thousands of new atoms, and takes a handle for one of them, whatever it holds.
*/

%!  collect_forgotten is det.
%
%   Collects if the open handles weigh 64 MiB more than those that have survived the last time. That takes at most a
%   tenth of the time.

collect_forgotten :-
    weight_of_handles(Open),
    get_flag(myrmex_survivors, Survivors),
    (   Open < Survivors
    ->  set_flag(myrmex_survivors, Open)
    ;   Open > Survivors + (64 << 20), get_time(Now), get_flag(myrmex_next_collection, Due), Now >= Due
    ->  collect(Now)
    ;   true
    ).

%!  hand_over(+Model) is det.
%
%   For a model that the host gets, and may forget.

hand_over(Model) :- model_weigh(Model), collect_forgotten.

%   The stacks go first, since an atom that is garbage there counts as used.
collect(Now) :-
    statistics(cputime, Before),
    garbage_collect,
    garbage_collect_atoms,
    statistics(cputime, After),
    Due is Now + 10 * (After - Before),
    set_flag(myrmex_next_collection, Due),
    weight_of_handles(Survivors),
    set_flag(myrmex_survivors, Survivors).
