name: cay_full
source: I. Cay (2021), system (1.1)-(1.3), before the reduction and scaling that give the model cay
parameters: {A: 10, rho: 0.1, beta: 0.01, alpha: 0.05, delta: 0.1, gamma: 0.1, r: 1.8, eps: 2}

define:
  incidence: beta*S*I/(1 + alpha*I)
  cure: r*I/(1 + eps*I)

  # Scaling divides rates by w. What is left of R' = 0 at E* is then (scaled r)*I*.
  w: rho + gamma
  scaled_outflow: (rho + delta)/w*Estar.R
  scaled_cure: r/w*Estar.I/(1 + eps*Estar.I)

equations:
  S: A - incidence - rho*S + delta*R
  I: incidence - (rho + gamma)*I - cure
  R: gamma*I - (rho + delta)*R + cure
region: [S >= 0, I >= 0, R >= 0, S + I + R <= A/rho]
infections: {I: incidence}
equilibria:
  E0: I == 0
  Estar: I > 0

claims:
  thm2.1:
    says: Orbits stay non-negative and bounded.
    then: invariant
  scaling:
    says: The scaled r is rho/(rho + gamma).
    if: exists(Estar)
    then: close(scaled_outflow, rho/w*Estar.I + scaled_cure)
  scaling-corrected:
    says: The scaled r is gamma/(rho + gamma).
    if: exists(Estar)
    then: close(scaled_outflow, gamma/w*Estar.I + scaled_cure)
  formulas:
    says: The formula for R0 is right, and equilibria lie on S + I + R = A/rho.
    then: >-
      close(R0, beta*A/(rho*(w + r))) and close(E0.S, A/rho)
      and (not exists(Estar) or close(Estar.S + Estar.I + Estar.R, A/rho))
  thm3.1:
    says: E0 is globally stable if R0 < 1 and Bq < (1 + p)m, here in the original parameters.
    if: R0 < 1 and beta*A*eps < rho*(w + r)*alpha
    then: globally_stable(E0)
  concl-a:
    says: The disease dies out whenever R0 < 1.
    if: R0 < 1
    then: dies_out
  concl-b:
    says: E* is globally stable whenever R0 > 1.
    if: R0 > 1
    then: globally_stable(Estar)
