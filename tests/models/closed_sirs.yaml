# With w = 0 this is the SIR model without births.
name: closed_sirs
parameters: {N: 1000, beta: 2, gamma: 1, w: 0.1}
equations:
  S: w*R - beta*S*I/N
  I: beta*S*I/N - gamma*I
  R: gamma*I - w*R
region: [S >= 0, I >= 0, R >= 0, S + I + R <= N]
infections: {I: beta*S*I/N}
equilibria: {E0: I == 0, Ee: I > 0}
claims:
  dies: {then: dies_out}
  free: {then: globally_stable(E0)}
  endemic: {if: beta > gamma, then: globally_stable(Ee)}
