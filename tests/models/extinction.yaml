# With a standard incidence the disease can wipe out its host, and the origin is 0/0.
name: extinction
parameters: {r: 0.5, K: 100, beta: 4, d: 2}
equations:
  S: r*S*(1 - (S + I)/K) - beta*S*I/(S + I)
  I: beta*S*I/(S + I) - d*I
region: [S >= 0, I >= 0, S + I <= K]
infections: {I: beta*S*I/(S + I)}
equilibria: {Empty: S + I == 0, Ee: I > 0}
claims:
  R0: {then: "close(R0, beta/d)"}
  wiped: {if: beta > d + r, then: dies_out and not exists(Ee)}
  coexist: {if: d < beta < d + r, then: exists(Ee)}
