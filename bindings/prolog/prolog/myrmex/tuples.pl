:- module(myrmex_tuples,
          [ tuple_items/2,
            items_tuple/2
          ]).
:- use_module(library(error)).

/** <module> The library's lists, which are tuples
*/

%!  tuple_items(+Term, -Items:list) is semidet.
%
%   Fails if Term is no tuple.

tuple_items((First, Rest), [First|Items]) :- !, conjuncts(Rest, Items).
tuple_items(Tuple, Items) :- compound(Tuple), compound_name_arguments(Tuple, '', Items).

conjuncts((First, Rest), [First|Items]) :- !, conjuncts(Rest, Items).
conjuncts(Last, [Last]).

%!  items_tuple(+Items:list, -Tuple) is det.

items_tuple(Items, Tuple) :-
    must_be(list, Items),
    compound_name_arguments(Tuple, '', Items).
