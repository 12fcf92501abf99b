% Split 1..n into k parts, none of which has X, Y and X+Y.
{ part(X,1..k) } = 1 :- X = 1..n.
:- part(X,P), part(Y,P), part(X+Y,P), X <= Y.
