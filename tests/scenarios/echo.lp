% Gives back what the host says.
heard(N,T) :- said(N,T).
heard(0,"Grüße, 世界 🐜").
#show heard/2.
