% The pairs of nodes of one generation in a tree of n nodes.
parent(X,X/3) :- X = 1..n.
level(X,Y) :- parent(X,P), parent(Y,P).
level(X,Y) :- parent(X,P), level(P,Q), parent(Y,Q).
#show.
