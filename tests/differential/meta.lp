% Gives the facts of --output=reify the models, costs and shown terms of their program.

#defined rule/2. #defined atom_tuple/2. #defined literal_tuple/1. #defined literal_tuple/2. #defined output/2.
#defined weighted_literal_tuple/3. #defined external/2. #defined edge/3. #defined minimize/2. #defined project/1.

needs(T,L) :- literal_tuple(T,L), L > 0.
forbids(T,-L) :- literal_tuple(T,L), L < 0.
holds(normal(T)) :- literal_tuple(T), true(A) : needs(T,A); not true(A) : forbids(T,A).

counts(T,L,W) :- weighted_literal_tuple(T,L,W), L > 0, true(L).
counts(T,L,W) :- weighted_literal_tuple(T,L,W), L < 0, not true(-L).
holds(sum(T,Bound)) :- rule(_,sum(T,Bound)), Bound <= #sum { W,L : counts(T,L,W) }.

fires(Head) :- rule(Head,Body), holds(Body).
true(A) : atom_tuple(T,A) :- fires(disjunction(T)).
{ true(A) } :- fires(choice(T)), atom_tuple(T,A).

true(A) :- external(A,true).
{ true(A) } :- external(A,free).

#edge (From,To) : edge(From,To,T), holds(normal(T)).
:~ minimize(Priority,T), counts(T,L,W). [W@Priority,T,L]

projected(A) :- project(A), true(A).
% A false atom keeps the projection if the grounder settles all others.
#external projected(0).
#project projected/1.

#show.
#show Term : output(Term,T), holds(normal(T)).
