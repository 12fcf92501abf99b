% A 6 by n torus, with n odd, has no vertex cover of fewer than 3(n+1) nodes.
{ in(1..6,1..n) }.
:- X = 1..6, Y = 1..n, not in(X,Y), not in(X,Y\n+1).
:- X = 1..6, Y = 1..n, not in(X,Y), not in(X\6+1,Y).
:- 3*(n+1) { in(X,Y) }.
