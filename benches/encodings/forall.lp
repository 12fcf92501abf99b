% Do the variables up to e have values under which all values of the others make some term/4 true?
variable(|L|) :- term(A,B,C,D), L = (A;B;C;D).
holds(V) | holds(-V) :- variable(V).
valid :- term(A,B,C,D), holds(A), holds(B), holds(C), holds(D).
holds(V;-V) :- valid, variable(V), V > e.
:- not valid.
