% Who takes the night shift? There are more wishes than can be met.
nurse(ann; bob; eve).  day(mon; tue; wed; thu; fri).
next(mon,tue; tue,wed; wed,thu; thu,fri).
wish(ann,mon; ann,tue; ann,fri; bob,wed; eve,mon; eve,tue; eve,thu).

1 { night(N,D) : nurse(N) } 1 :- day(D).            % One nurse is on duty.
:- night(N,D), night(N,E), next(D,E).               % Nobody works two nights in a row,
:- nurse(N), #count { D : night(N,D) } > 2.         % or more than two in the week,
:- night(N,D), wish(N,D).                           % or in a night that they wish off.

rested(N) :- nurse(N), not night(N,fri).
#show night/2.
