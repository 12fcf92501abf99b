% An arc from and to each cell of a grid of 6 by 8. The propagator forbids short cycles. 65,350 models.
edge(N,N+1) :- N = 0..47, N\6 < 5.
edge(N,N+6) :- N = 0..41.
edge(B,A) :- edge(A,B).
1 { x(A,B) : edge(A,B) } 1 :- A = 0..47.
1 { x(A,B) : edge(A,B) } 1 :- B = 0..47.
#show x/2.
