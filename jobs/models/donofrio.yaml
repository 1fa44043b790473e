name: donofrio
source: >-
  A. d'Onofrio, P. Manfredi, E. Salinelli, Lyapunov stability of an SIRS epidemic model with
  varying population, reduced system (5)
parameters: {b: 0.1, beta: 1.8, nu: 0.45, delta: 1, p: 0.5, alpha: 0.4}

define:
  gamma: (1 - p)*b + nu + delta
  rho: (b + alpha)/delta
  incidence: beta*(1 - I - R)*I
  growth: beta*(1 - I - R) - gamma + delta*I
  dR: nu*I - (b + alpha - delta*I)*R

  # Ie is the smaller root of P2*I^2 - P1*I + P0, in the form that keeps its digits.
  P2: delta*(beta - delta)
  P1: (b + alpha)*(beta - delta) + delta*(beta - gamma) + beta*nu
  P0: (b + alpha)*(beta - gamma)
  Ie: 2*P0/(P1 + sqrt(P1^2 - 4*P2*P0))

  bound: gamma + rho*(gamma - delta)/(1 - rho)
  Iu: (beta - gamma)/(beta - delta)

  # The Lyapunov function of Theorem 2 and its derivative.
  x: I - Ee.I
  y: R - Ee.R
  c: beta/(nu + delta*Ee.R)
  L: x - Ee.I*log(I) + c/2*y^2
  dL: x*growth + c*y*dR
  rounding: 1e-8*(beta + c*(b + alpha + delta))

equations:
  I: growth*I
  R: dR
region: [I >= 0, R >= 0, I + R <= 1]
infections: {I: incidence}
equilibria:
  E0: I == 0
  Ee: I > 0

claims:
  formulas:
    says: The formulas for R0 and the endemic state are right, and the triangle is invariant.
    then: >-
      invariant and close(R0, beta/gamma)
      and (R0 <= 1 or (close(Ee.I, Ie) and close((b + alpha)*Ee.R, (nu + delta*Ee.R)*Ie)))
  existence:
    says: There is no endemic state if R0 <= 1, and exactly one if R0 > 1.
    then: (R0 <= 1 and count(Ee) == 0) or (R0 > 1 and count(Ee) == 1)
  thm1:
    says: E0 is globally stable if R0 <= 1, and unstable if R0 > 1.
    then: (R0 <= 1 and globally_stable(E0)) or (R0 > 1 and unstable(E0))
  thm1-lyapunov:
    says: L = I never grows if R0 <= 1.
    if: R0 <= 1
    then: everywhere(growth*I <= 0)
  thm2:
    says: The endemic state is globally stable if R0 > 1 and beta is at most the printed bound.
    if: R0 > 1 and beta <= bound
    then: globally_stable(Ee)
  thm2-large-rho:
    says: The same, where rho > 1.
    if: R0 > 1 and rho > 1 and beta <= bound
    then: globally_stable(Ee)
  thm2-corrected:
    says: The endemic state is globally stable if R0 > 1 and beta (1 - rho) <= gamma - rho delta.
    if: R0 > 1 and beta*(1 - rho) <= gamma - rho*delta
    then: globally_stable(Ee)
  thm2-domain:
    says: Under Theorem 2 it also attracts the edge I = 0, apart from the origin.
    if: R0 > 1 and beta <= bound
    from: I == 0
    then: globally_stable(Ee)
  thm2-lyapunov:
    says: L1 + L2 is a Lyapunov function on I < rho.
    if: R0 > 1
    from: I < rho
    then: lyapunov(L, Ee)
  thm2-proof:
    says: The proof's expressions for I' and L' are right.
    if: R0 > 1
    then: >-
      everywhere(abs(growth + (beta - delta)*x - beta*y) < rounding
      and abs(dL + (beta - delta)*x^2 + delta*(rho - I)*y^2) < rounding)
  thm2-proof-corrected:
    says: They are with one sign changed in I', and the factor beta/(nu + delta Re) kept in L'.
    if: R0 > 1
    then: >-
      everywhere(abs(growth + (beta - delta)*x + beta*y) < rounding
      and abs(dL + (beta - delta)*x^2 + c*delta*(rho - I)*y^2) < rounding)
  rem3:
    says: For rho < 1, Iu > rho exactly when beta exceeds the bound.
    if: R0 > 1 and rho < 1
    then: (Iu > rho and beta > bound) or (Iu <= rho and beta <= bound)
  open-case:
    says: The endemic state is globally stable in the case that the paper leaves open.
    if: R0 > 1 and rho < 1 and beta > bound
    then: globally_stable(Ee)
  open-case-dulac:
    says: 1/(I R) is a Dulac function whenever R0 > 1.
    if: R0 > 1
    then: dulac(1/(I*R))
