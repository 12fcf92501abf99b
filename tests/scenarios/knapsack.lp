% The most value within a weight of 10, and then the fewest items.
item(a,5,10; b,4,40; c,6,30; d,3,50; e,2,15; f,1,5).
{ take(I) } :- item(I,_,_).
:- #sum { W,I : take(I), item(I,W,_) } > 10.
:~ take(I), item(I,_,V). [-V@2,I]
:~ take(I). [1@1,I]
#show take/1.
