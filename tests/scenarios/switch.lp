% The host decides whether it is on.
#external on.
light :- on.
