% The directed graphs on n vertices in which every vertex reaches every other.
#const n = 5.
pair(U,V) :- U = 1..n, V = 1..n, U != V.
link(U,V) :- pair(U,V), not unlinked(U,V).
unlinked(U,V) :- pair(U,V), not link(U,V).
reaches(U,U) :- U = 1..n.
reaches(U,W) :- reaches(U,V), link(V,W).
:- pair(U,V), not reaches(U,V).
#show link/2.
