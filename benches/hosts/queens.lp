% A queen in each row and each column. The propagator keeps them off each other's diagonals. 14,200 models.
1 { x(R,0..11) } 1 :- R = 0..11.
1 { x(0..11,C) } 1 :- C = 0..11.
