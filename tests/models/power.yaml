name: power
parameters: {beta: 3, gamma: 1, mu: 0.5, p: 0.5}
equations:
  S: mu - beta*S*I^p - mu*S
  I: beta*S*I^p - (gamma + mu)*I
region: [S >= 0, I >= 0, S + I <= 1]
infections: {I: beta*S*I^p}
equilibria: {E0: I == 0, Ee: I > 0}
claims:
  concave: {if: p < 1, then: unstable(E0) and globally_stable(Ee) and count(Ee) == 1}
  convex: {if: p > 1, then: stable(E0) and R0 == 0 and count(Ee) != 1}
  threshold: {if: R0 < 1, then: dies_out}
