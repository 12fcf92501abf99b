% The graphs on n vertices with no clique of 4 and no independent set of 5.
#const n = 7.
{ on(U,V) } :- U = 1..n, V = 1..n, U < V.
off(U,V) :- U = 1..n, V = 1..n, U < V, not on(U,V).
:- on(P,Q), on(P,R), on(Q,R), on(P,S), on(Q,S), on(R,S).
:- off(P,Q), off(P,R), off(Q,R), off(P,S), off(Q,S), off(R,S), off(P,T), off(Q,T), off(R,T), off(S,T).
#show on/2.
