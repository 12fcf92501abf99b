% The shortest plan that moves a tower of n discs from the first of three pegs to the last.
#const steps = 2**n - 1.
on(1..n,1,0).
1 { move(1..n,1..3,T) } 1 :- T = 1..steps.
moved(D,T) :- move(D,_,T).
on(D,P,T) :- move(D,P,T).
on(D,P,T+1) :- on(D,P,T), not moved(D,T+1), T < steps.
covered(D,P,T) :- on(E,P,T), D = E+1..n.
:- moved(D,T+1), on(D,P,T), covered(D,P,T).
:- move(D,P,T+1), covered(D,P,T).
:- D = 1..n, not on(D,3,steps).
