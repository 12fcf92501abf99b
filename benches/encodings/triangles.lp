% For each node of edge/2, the number of triangles in which it is the least.
triangle(X,Y,Z) :- edge(X,Y), edge(Y,Z), edge(X,Z).
triangles(X,N) :- edge(X,_), N = #count { Y,Z : triangle(X,Y,Z) }.
#show.
