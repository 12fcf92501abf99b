% The host defines both functions.
divisor(@divisors(6)).
greeting(@greet("Zoë")).
