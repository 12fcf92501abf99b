% The ways to set n queens on an n by n board, no two on a line.
#const n = 13.
1 { queen(Rank,File) : File = 1..n } 1 :- Rank = 1..n.
:- File = 1..n, #count { Rank : queen(Rank,File) } != 1.
:- queen(Rank,File), queen(Higher,Other), Rank < Higher, Higher - Rank = |File - Other|.
