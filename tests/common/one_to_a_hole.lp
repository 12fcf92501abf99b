:- in(P,H), in(Q,H), P < Q, in(H,(P+Q)/3). :- in(P,H), in(Q,H), P < Q, not in(H,(P+Q)/3).
% No two pigeons share a hole. The two cases hide the counting argument and the symmetry.
