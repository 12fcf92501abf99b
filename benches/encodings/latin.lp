% Latin squares of order n whose first rows are fixed.
{ cell(R,C,1..n) } = 1 :- R = 1..n, C = 1..n.
:- R = 1..n, V = 1..n, not 1 { cell(R,C,V) } 1.
:- C = 1..n, V = 1..n, not 1 { cell(R,C,V) } 1.
:- R = 1..fixed, C = 1..n, not cell(R,C,(R+C)\n+1).
