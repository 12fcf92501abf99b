% n nurses, with 20 days each in four weeks, are too few for the shifts.
need(early,16; late,12; night,n*5/7-27).
{ duty(N,D,S) : need(S,_) } 1 :- N = 1..n, D = 1..28.
works(N,D) :- duty(N,D,_).
:- need(S,K), D = 1..28, not K { duty(1..n,D,S) }.
:- N = 1..n, 21 { works(N,1..28) }.
:- duty(N,D,(late;night)), duty(N,D+1,early).
