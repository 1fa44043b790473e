name: donofrio_pop
source: >-
  d'Onofrio, Manfredi and Salinelli, system (5) with the population size. The paper allows any
  increasing mortality; mu0 + mu1*N is our choice.
parameters: {b: 0.1, beta: 3, nu: 1, delta: 0.1, p: 0.5, alpha: 0.4, mu0: 0.02, mu1: 0.001}

define:
  gamma: (1 - p)*b + nu + delta
  mu: mu0 + mu1*Ee.N

equations:
  I: (beta*(1 - I - R) - gamma + delta*I)*I
  R: nu*I - (b + alpha - delta*I)*R
  N: (b - mu0 - mu1*N - delta*I)*N
region: [I >= 0, R >= 0, I + R <= 1, N >= 0, N <= (b - mu0)/mu1]
infections: {I: beta*(1 - I - R)*I}
equilibria:
  E0: I == 0 and N > 0
  Ee: I > 0 and N > 0
  Eextinct: I > 0 and N == 0

claims:
  formulas:
    says: The formula for R0 and the condition for a constant population are right.
    then: >-
      close(R0, beta/gamma) and (not exists(Ee) or close(
        beta*b*(alpha + mu + nu) + delta*(alpha + mu)*(mu + nu + delta),
        beta*mu*(alpha + mu + nu) + delta*(alpha + mu)*(p*b + beta)))
  thm1:
    says: E0 is globally stable if R0 <= 1.
    if: R0 <= 1
    then: globally_stable(E0)
  N-equation:
    says: N (b - mu(N)) - delta I vanishes at the endemic state.
    if: exists(Ee)
    then: close(Ee.N*b, Ee.N*mu + delta*Ee.I)
  N-equation-corrected:
    says: N (b - mu(N)) - delta I N does.
    if: exists(Ee)
    then: close(Ee.N*b, Ee.N*mu + delta*Ee.I*Ee.N)
  rem4:
    says: The population dies out if b <= delta Ie + mu(0).
    if: R0 > 1 and b <= delta*Eextinct.I + mu0
    then: globally_stable(Eextinct)
  rem4-converse:
    says: Otherwise it settles where mu(N) = b - delta Ie.
    if: R0 > 1 and b > delta*Eextinct.I + mu0
    then: globally_stable(Ee) and close(mu + delta*Eextinct.I, b)
