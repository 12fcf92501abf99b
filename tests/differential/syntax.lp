#!/usr/bin/env myrmex
% Every construct of the language, for comparing trees. It has no meaning.
a. -a(b,-c,-1,(1),(1,),(),(1,2),(;),(1;2,3),f(),f(;),@g,@g(1;2),|1;2|,(X)+(Y),_,#inf,#sup,(,)).
p((1,2,),(1,;2;),((1,2)),( ),( 1 , ),((1;2);3),-(1),(1)..(2),- - 1,2**3**4,|(1)|,~(X),(|1|),0x10,"a\n\"\\",@f(),@f(;1)).
p(1^2?3&4+5-6*7/8\9, (X+1)*2, f(1;g(2;3),4;)).
-p(1;2) :- not not 1<2<=3, not #true, not 1=2, 1!=2, 1>2, 1>=2, a:b,c; d:.
not not #false :- not #false, (1)<(2), (1){}(2), - a, - a(1).
:- . :- a. a :- . a:b. a:. a;b:c,d;e:;not f|g,h.
1{a;b:c}2 :- {a}<2, not 1<#sum+{1,2:a;:b;1;:}!=3, #count{}=1, not not #max{}, #sum{X:p(X)}.
#min{1:a:b;:c}<=3.
#show. #show -a/1. #show a. #show a:b. #showp/1. #defined a/1. #project a/2. #project -a:b.
#const a=f(b,-c,(1,2),@g(1),|1|,(3),()). [override] #const b=1. [default] #const c=(1,).
#minimize{1@2,a:b;2}. #maximize{(1),a:b;X@1:}. #minimize{}. :~ a. [1,b] :~ . [(1)@2]
#external a. #external -a(1;2):b. [true] #heuristic a:b. [1,true] #heuristic a. [1@2,sign] #edge (1,2;3,4):a. #edge (a,b).
#program p(a,b). #program q(). #program base.
#script (python)
x = 1 % 2 # "
#end. #script(lua)#end .
a %* x
y *% :- % d
  b. %* a %* nested *% comment *%
#minimize{1 % one
; % two
2 } . % three

p(1;2) :- q(3;4), r((5;6;7),(8;9)). p((1;2)+(3;4)). :- (1;2)<(3;4)<(5;6).
:- x(7;8), a(1;2):b(3;4). a(1;2):b(3;4); c(5;6). (1;2){a(1;2):b(3;4),c(5;6);d}(3;4).
:- #sum{(1;2),(3;4):a(5;6)}. #sum{(1;2):a(3;4):b(5;6)}. :~ a(1;2). [(3;4)@(5;6),(7;8)]
#external a(1;2):b(3;4). [(x;y)] #show (1;2):a(3;4). #heuristic a(1;2):b(1;2). [(1;2),true]
#edge((1;2),(3;4)):a(5;6). #project a(1;2):b(3;4).

#theory empty { }.
#theory t { a { + : 1, unary; - : 2, binary, left; not : 0, binary, right }; &p/1 : a, {<,>}, a, head; left{};
            &q/0:a,any; &r/0 : a, {}, left, directive; &s/2 : a, body }.
&a(1,X){ f(X,[1],{},(),(1,),(2),g()), x ; "s",#inf;(1+2,3),[1,2],{a}, (-1)*(2), - - 1, 1+-2*f(3 .. 4) - (5) }.
&a. &b{} = 1. &c(1;2){:}. &d{ 1 ;; 2 : a(1;2), not b; : c } <= 1+x.
&d() :- not &b, &c{}, not not &e{} > not x, not {}.
