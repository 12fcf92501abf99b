% The lightest set of nodes that touches every edge/2.
{ in(X;Y) } :- edge(X,Y).
:- edge(X,Y), not in(X), not in(Y).
#minimize { X\w+1,X : in(X) }.
