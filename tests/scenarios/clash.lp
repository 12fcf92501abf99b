% The three constraints cannot hold together, and any two can.
{ a; b }.
:- a.
:- b.
:- not a, not b.
