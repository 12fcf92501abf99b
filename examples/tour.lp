% The shortest round trip through five places. It is 21 long.
road(depot,mill,4). road(depot,farm,7). road(depot,port,3). road(mill,farm,2).
road(mill,mine,6).  road(farm,mine,5).  road(farm,port,8).  road(mine,port,7).
leg(A,B,Length) :- road(A,B,Length).
leg(B,A,Length) :- road(A,B,Length).
place(A) :- leg(A,_,_).

{ go(A,B) : leg(A,B,_) } = 1 :- place(A).
{ go(A,B) : leg(A,B,_) } = 1 :- place(B).
reached(B) :- go(depot,B).
reached(B) :- go(A,B), reached(A).
:- place(A), not reached(A).

#minimize { Length,A : go(A,B), leg(A,B,Length) }.
#show go/2.
