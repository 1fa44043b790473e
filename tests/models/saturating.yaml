# The incidence loses every digit when I is tiny, as it is between outbreaks.
name: saturating
parameters: {beta: 20, a: 2, gamma: 5, mu: 1e-3}
equations:
  S: mu - beta*S*(1 - exp(-a*I))/a - mu*S
  I: beta*S*(1 - exp(-a*I))/a - (gamma + mu)*I
region: [S >= 0, I >= 0, S + I <= 1]
infections: {I: beta*S*(1 - exp(-a*I))/a}
equilibria: {E0: I == 0, Ee: I > 0}
claims:
  R0: {then: "close(R0, beta/(gamma + mu))"}
  free: {if: R0 < 1, then: globally_stable(E0)}
  endemic: {if: R0 > 1, then: globally_stable(Ee)}
