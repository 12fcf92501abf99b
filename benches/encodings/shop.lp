% Job shop and open shop. task(T,P): T lasts P. before(T,U): T precedes U. needs(T,R,1): T needs R alone.
rival(T,U) :- needs(T,R,_), needs(U,R,_), T < U.
{ first(T,U) } :- rival(T,U).
first(U,T) :- rival(T,U), not first(T,U).
&diff { s(T) - s(U) } <= -P :- first(T,U), task(T,P).
&diff { s(T) - s(U) } <= -P :- before(T,U), task(T,P).
&diff { 0 - s(T) } <= 0 :- task(T,_).
&diff { s(T) - end } <= -P :- task(T,P).
#defined before/2.
#show.
