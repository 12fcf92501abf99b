% The Towers of Hanoi, with one more move in each step. Four discs take 15 moves.
#include <incmode>.
#const discs = 4.

disc(1..discs). peg(left; middle; right).
on(D,left,0) :- disc(D).
#show move/3.

#program step(t).
1 { move(D,P,t) : disc(D), peg(P), not on(D,P,t-1) } 1.
% No smaller disc lies on the one that moves, or where it goes.
:- move(D,_,t), on(D,P,t-1), on(S,P,t-1), S < D.
:- move(D,P,t), on(S,P,t-1), S < D.
on(D,P,t) :- move(D,P,t).
on(D,P,t) :- on(D,P,t-1), not move(D,_,t).

#program check(t).
:- query(t), disc(D), not on(D,right,t).
