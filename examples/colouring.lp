% Colour the mainland states and territories of Australia so that neighbours differ. There are 6 ways.
colour(red; green; blue).
border(wa,(nt;sa)). border(nt,(sa;qld)). border(sa,(qld;nsw;vic)). border(nsw,(qld;vic)).
region(R) :- border(R,_).
region(R) :- border(_,R).

{ paint(R,C) : colour(C) } = 1 :- region(R).
:- border(R,S), paint(R,C), paint(S,C).

#show paint/2.
