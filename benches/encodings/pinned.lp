% Two constraints that leave progressions.lp no symmetry.
:- not red(17).
:- red(101).
