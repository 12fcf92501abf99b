% n+1 pigeons do not fit into n holes.
{ in(P,1..n) } = 1 :- P = 1..n+1.
:- H = 1..n, 2 { in(P,H) }.
