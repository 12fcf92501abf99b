% One stable model. The loop of e and f has no support in it.
a :- not b.  b :- not a.
c :- not d.  d :- not c.
e :- f.  f :- e.  e :- b.
:- b, c.  :- d.
