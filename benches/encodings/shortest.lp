% With cycle.lp: the shortest cycle, where the lengths are scrambled from the nodes' numbers.
#minimize { (X*Y*37+X+Y)\50+1,X : next(X,Y) }.
