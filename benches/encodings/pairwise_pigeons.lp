% n+1 pigeons do not fit into n holes, said in pairs.
{ in(1..n+1,1..n) }.
:- P = 1..n+1, not in(P,_).
:- in(P,H), in(Q,H), P < Q.
