% The shortest ruler with n marks, no two pairs of which are equally far apart.
mark(0).
{ mark(1..most) } = n-1.
:- D = 1..most, 2 { mark(X) : mark(X+D) }.
within(X) :- mark(X), X > 0.
within(X-1) :- within(X), X > 1.
#minimize { 1,X : within(X) }.
