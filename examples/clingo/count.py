"""Counts the models of a file with clingo's package, and says which engine has found them."""

import sys

import clingo
import myrmex

control = clingo.Control(["0"])
control.load(sys.argv[1])
control.ground([("base", [])])
with control.solve(yield_=True) as models:
    print(sum(1 for _ in models), "models on", myrmex.engine())
