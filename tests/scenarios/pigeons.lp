% No stable model, which a stochastic engine never finds out.
1 { in(P,1..4) } 1 :- P = 1..5.
:- in(P,H), in(Q,H), P < Q.
