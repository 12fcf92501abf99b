% The last line is at odds with each of the two before it, so the only least repair drops it.
{ a }.  b :- a.  c :- not a.
:- a.
:- b.
:- not a.
