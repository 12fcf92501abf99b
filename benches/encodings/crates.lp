% A robot in a yard of n by n pushes k crates to their goals, in h steps. No rule says that a thing has only one place.
#const n = 5.
#const k = 3.
#const h = 20.
cell((1..n,1..n)).
step(1..h).
next((X,Y),(DX,DY),(X+DX,Y+DY)) :- cell((X,Y)), (DX,DY) = (1,0;-1,0;0,1;0,-1), cell((X+DX,Y+DY)).

robot((1,1),0).
crate((2,1+I),0) :- I = 1..k.
goal((n,I)) :- I = 1..k.

{ go(C,D,T) : next(C,D,_) } 1 :- step(T).
:- go(C,_,T), not robot(C,T-1).
left(C,T) :- go(C,_,T).
robot(E,T) :- go(C,D,T), next(C,D,E).
robot(C,T) :- robot(C,T-1), step(T), not left(C,T).

push(E,D,T) :- go(C,D,T), next(C,D,E), crate(E,T-1).
:- push(E,D,T), not next(E,D,_).
:- push(E,D,T), next(E,D,F), crate(F,T-1).
pushed(E,T) :- push(E,_,T).
crate(F,T) :- push(E,D,T), next(E,D,F).
crate(C,T) :- crate(C,T-1), step(T), not pushed(C,T).

:- goal(C), not crate(C,h).
#show go/3.
