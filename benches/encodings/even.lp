% Colour the edges of an n by n torus, one of them split in two, so that each node has as many black ones as white.
link((X,Y),(X,Y\n+1); (X,Y),(X\n+1,Y)) :- X = 1..n, Y = 1..n.
edge(A,B) :- link(A,B), (A,B) != ((1,1),(1,2)).
edge((1,1),middle; middle,(1,2)).
at(A,(A,B); B,(A,B)) :- edge(A,B).
{ black((A,B)) } :- edge(A,B).
:- at(N,_), #sum { 1,E : at(N,E), black(E); -1,E : at(N,E), not black(E) } != 0.
