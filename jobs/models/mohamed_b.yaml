name: mohamed_b
source: >-
  Mohamed, Ahmedou and Elemine Vall, systems (2.2) for rho = 0 and (7.1), with the constant births
  that the simulations use
parameters: {b: 1, beta: 0.3, alpha: 0.5, gamma: 0.3, mu1: 0.01, mu2: 0.08, mu3: 0.05, rho: 0}

define:
  w: mu3 + rho
  incidence: beta*S*I/(1 + alpha*I^2)
  s: (mu2 + gamma)/beta
  R0_section8: beta/(mu2 + gamma)
  table2: >-
    b == 1 and beta == 0.3 and alpha == 0.5 and mu1 == 0.01 and mu2 == 0.08 and mu3 == 0.05
    and rho == 0

equations:
  S: b - mu1*S - incidence + rho*R
  I: incidence - (mu2 + gamma)*I
  R: gamma*I - w*R
region:
  - S >= 0
  - I >= 0
  - R >= 0
  - S + I + R <= b/min(mu1, min(mu2, mu3))
infections: {I: incidence}
equilibria:
  E0: I == 0
  Estar: I > 0

claims:
  reduction:
    says: Births balance deaths at every state, as the reduction to (2.5) needs.
    then: everywhere(close(b, mu1*S + mu2*I + mu3*R))
  formulas:
    says: R0 = beta b/(mu1 (mu2 + gamma)), and I* solves the quadratic for constant births.
    then: >-
      close(R0, b/(mu1*s)) and close(E0.S, b/mu1) and (R0 <= 1 or (
        close(mu1*s*alpha*Estar.I^2 + (mu2 + mu3*gamma/w)*Estar.I + mu1*s, b)
        and close(Estar.S, s*(1 + alpha*Estar.I^2)) and close(Estar.R, gamma*Estar.I/w)))
  sec8-extinction:
    says: The disease dies out if beta/(mu2 + gamma) < 1.
    if: R0_section8 < 1
    then: dies_out
  sec8-persistence:
    says: The disease persists if beta/(mu2 + gamma) > 1.
    if: R0_section8 > 1
    then: persists
  sec8-corrected:
    says: This model's own R0 tells which equilibrium is globally stable.
    then: (R0 <= 1 and globally_stable(E0)) or (R0 > 1 and globally_stable(Estar))
  fig1:
    says: Table 2 has R0 = 0.78, and orbits tend to (5.2, 0).
    if: table2 and gamma == 0.3
    then: abs(R0 - 0.78) < 0.01 and dies_out and abs(E0.S - 5.2) < 0.1
  fig1-corrected:
    says: It has R0 = 78.95, and orbits tend to the endemic state (5.2077, 2.4945).
    if: table2 and gamma == 0.3
    then: >-
      abs(R0 - 78.95) < 0.005 and globally_stable(Estar)
      and abs(Estar.S - 5.2077) < 5e-5 and abs(Estar.I - 2.4945) < 5e-5
  fig2:
    says: With gamma = 0.1, R0 = 1.6.
    if: table2 and gamma == 0.1
    then: abs(R0 - 1.6) < 0.1
  fig2-limit:
    says: With gamma = 0.1, orbits tend to (8.37, 5).
    if: table2 and gamma == 0.1
    then: globally_stable(Estar) and abs(Estar.S - 8.37) < 0.005 and abs(Estar.I - 5) < 0.5
  fig2-corrected:
    says: With gamma = 0.1, R0 = 166.7.
    if: table2 and gamma == 0.1
    then: abs(R0 - 166.7) < 0.05
