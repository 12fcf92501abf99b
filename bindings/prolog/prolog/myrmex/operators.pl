:- module(myrmex_operators,
          [ op(900, fy, not),
            op(560, xfx, @),
            op(550, xfx, ..),
            op(200, fy, @),
            op(150, fx, #)
          ]).

/** <module> The operators in which rules are written

An interval binds less than arithmetic and more than `:`, so that `p(X) : X = 1..N-1` reads as it does in text.
*/
