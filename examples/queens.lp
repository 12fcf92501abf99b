% Place n queens on an n by n board so that none attacks another. With n = 8 there are 92 ways.
#const n = 8.

{ queen(Row,1..n) } = 1 :- Row = 1..n.
:- Column = 1..n, 2 { queen(Row,Column) }.
:- Diagonal = 1-n..n-1, 2 { queen(Row,Column) : Row = 1..n, Column = Row-Diagonal }.
:- Diagonal = 2..2*n, 2 { queen(Row,Column) : Row = 1..n, Column = Diagonal-Row }.

#show queen/2.
