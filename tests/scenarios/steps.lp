% From 0 to 7, by adding 1 or tripling. There is one shortest way.
at(0,0).
#show at/2.
#program step(t).
1 { at(N+1,t); at(3*N,t) } 1 :- at(N,t-1).
#external query(t).
:- query(t), not at(7,t).
