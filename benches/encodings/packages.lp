% Package resolution: install the wanted packages and what they need, as new and as plain as can be.
installed(P) :- wanted(P).
1 { pick(P,V) : version(P,V) } 1 :- installed(P).
{ enabled(P,F) } :- installed(P), feature(P,F,_).

active(D) :- dependency(D,P,From,To), pick(P,V), From <= V, V <= To, not optional(D,_).
active(D) :- dependency(D,P,From,To), pick(P,V), From <= V, V <= To, optional(D,F), enabled(P,F).
1 { serves(D,Q) : provider(D,Q,_,_,_) } 1 :- active(D).
installed(Q) :- serves(_,Q).
:- serves(D,Q), provider(D,Q,_,From,To), pick(Q,V), not From <= V <= To.
:- serves(D,Q), demands(D,Q,F), not enabled(Q,F).
:- conflict(P,V,Q,W), pick(P,V), pick(Q,W).

% Five criteria for each of eight tiers. Version 0 is the newest, and provider 0 the preferred one.
#minimize { 1@5*T+5,P : pick(P,V), deprecated(P,V), tier(P,T) }.
#minimize { V@5*T+4,P : pick(P,V), tier(P,T) }.
#minimize { R@5*T+3,D : serves(D,Q), provider(D,Q,R,_,_), dependency(D,P,_,_), tier(P,T) }.
#minimize { 1@5*T+2,P,F : enabled(P,F), feature(P,F,off), tier(P,T);
            1@5*T+2,P,F : installed(P), not enabled(P,F), feature(P,F,on), tier(P,T) }.
#minimize { 1@5*T+1,P : installed(P), tier(P,T) }.
#show pick/2.
#show enabled/2.
