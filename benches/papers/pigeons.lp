% The ways to seat n pigeons in n holes, no two together.
#const n = 10.
1 { sits(Pigeon,Hole) : Hole = 1..n } 1 :- Pigeon = 1..n.
:- sits(Pigeon,Hole), sits(Other,Hole), Pigeon < Other.
