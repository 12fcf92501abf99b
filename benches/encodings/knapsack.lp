% The most valuable of n items that fit in three dimensions.
size(I,D,10 + (I*I*(7919+104*D) + 31*I*D) \ 991) :- I = 1..n, D = 1..3.
{ take(1..n) }.
:- D = 1..3, #sum { S,I : take(I), size(I,D,S) } > 150*n.
#maximize { S + (613*I*I*I) \ 307,I : take(I), size(I,1,S) }.
