% A job shop. step(Job,N,Machine,Length): the job's step N takes so long on that machine.
step("Shelf",1,"Saw",3).         step("Shelf",2,"Sand & oil",2).  step("Shelf",3,"Drill",2).
step("Table",1,"Saw",2).         step("Table",2,"Drill",1).       step("Table",3,"Sand & oil",4).
step("Stool",1,"Sand & oil",4).  step("Stool",2,"Drill",3).
step("Frame",1,"Drill",2).       step("Frame",2,"Saw",4).         step("Frame",3,"Sand & oil",1).

&sum { start(J,1) } >= 0 :- step(J,1,_,_).
&sum { start(J,N); L } <= start(J,N+1) :- step(J,N,_,L), step(J,N+1,_,_).
&sum { start(J,N); L } <= end :- step(J,N,_,L).
&disjoint { start(J,N) @ L : step(J,N,M,L) } :- step(_,_,M,_).
&minimize { end }.

#show.
&show { end }.
