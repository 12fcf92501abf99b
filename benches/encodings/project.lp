% A project with resources. task(T,P): T lasts P. before(T,U): T precedes U. needs(T,R,N) and capacity(R,C).
&diff { s(T) - s(U) } <= -P :- before(T,U), task(T,P).
&diff { 0 - s(T) } <= 0 :- task(T,_).
&diff { s(T) - end } <= -P :- task(T,P).
path(T,U) :- before(T,U).
path(T,V) :- path(T,U), before(U,V).
rival(T,U) :- needs(T,R,_), needs(U,R,_), T != U, not path(T,U), not path(U,T).
% T is running when U starts.
running(T,U) :- rival(T,U), task(T,P), &diff { s(T) - s(U) } <= 0, &diff { s(U) - s(T) } <= P-1.
:- needs(U,R,N), capacity(R,C), #sum { K,T : running(T,U), needs(T,R,K) } > C-N.
#defined before/2.
#show.
