% Colour the graph edge/2 with k colours.
node(X) :- edge(X,_).
node(X) :- edge(_,X).
{ colour(X,1..k) } = 1 :- node(X).
:- edge(X,Y), colour(X,C), colour(Y,C).
#show colour/2.
