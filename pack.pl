name(myrmex).
title('Answer set solving: rules as terms, stable models on backtracking').
version('0.1.0').
keywords([asp, 'answer set programming', 'stable models', solver]).
pack_version(2).
