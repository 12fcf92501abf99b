% A cycle through all nodes of the undirected graph edge/2.
arc(X,Y) :- edge(X,Y).
arc(Y,X) :- edge(X,Y).
node(X) :- arc(X,_).
start(S) :- S = #min { X : node(X) }.
{ next(X,Y) : arc(X,Y) } = 1 :- node(X).
{ next(X,Y) : arc(X,Y) } = 1 :- node(Y).
reached(Y) :- next(X,Y), start(X).
reached(Y) :- next(X,Y), reached(X).
:- node(X), not reached(X).
#show next/2.
