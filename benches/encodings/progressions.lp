% Paint 1..n red or not, so that no arithmetic progression of six numbers has one colour.
{ red(1..n) }.
run(S,G) :- S = 1..n, G = 1..(n-S)/5.
:- run(S,G), red(S+I*G) : I = 0..5.
:- run(S,G), not red(S+I*G) : I = 0..5.
