% A roster for nurse/1, shift/1 and days/1, with the wishes of wish_off/3. Roster.java supplies them.
day(1..D) :- days(D).

% Each shift has one nurse, and each nurse at most one shift a day.
1 { duty(N,D,S) : nurse(N) } 1 :- day(D), shift(S).
:- nurse(N), day(D), 2 { duty(N,D,S) }.

% A night is followed by a day off.
:- duty(N,D,night), duty(N,D+1,_).

% Wishes count first. Then nobody should have more than five duties.
#defined wish_off/3.
refused(wish_off(N,D,W)) :- wish_off(N,D,W), duty(N,D,_).
:~ refused(wish_off(N,D,W)). [W@2,N,D]
:~ nurse(N), day(K), K > 5, K { duty(N,D,S) }. [1@1,N,K]
