% At least k live cells on a board of n by n that the Game of Life leaves as it is.
k { alive(1..n,1..n) }.
near(X,Y,N) :- X = 0..n+1, Y = 0..n+1, N = 2..4, N { alive(X+A,Y+B) : A = -1..1, B = -1..1, |A|+|B| > 0 }.
:- alive(X,Y), not near(X,Y,2).
:- alive(X,Y), near(X,Y,4).
:- near(X,Y,3), not near(X,Y,4), not alive(X,Y).
