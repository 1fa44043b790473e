name: adebimpe
source: >-
  O. Adebimpe, K. A. Bashiru, T. A. Ojuronbe (2015), Stability Analysis of an SIR Epidemic Model
  with Non-Linear Incidence Rate and Treatment, system (2) with the factor S that its analysis uses
parameters:
  {b: 3.1, d: 2.29, k: 9, alpha: 3.1, beta: 4.7, gamma: 1.5, mu: 0.19, r: 0.1, p: 2, q: 2}

define:
  T: b/d
  m: d + mu + r
  c: 1 + (mu + r)/(d + gamma)
  incidence: k*S*I/(1 + alpha*S^p + beta*I^q)
  h0: k*T/(1 + alpha*T^p)
  first_R0: mu*T/((1 + alpha*T^p)*m)

  # At E*: the two quotients of section 4, and the derivatives of h = incidence/I.
  D: 1 + alpha*Estar.S^p + beta*Estar.I^q
  u: k*Estar.I/D
  v: k*Estar.S/D
  hS: k*(D - p*alpha*Estar.S^p)/D^2
  hI: -v*q*beta*Estar.I^(q - 1)/D

  # The characteristic polynomial at E* is (x + d)(x^2 + q1*x + q0).
  q1: d + gamma + Estar.I*(hS - hI)
  q0: Estar.I*(d + gamma)*(c*hS - hI)
  a1: 3*d + gamma + mu + r + 2*u
  a2: 3*d^2 + 2*d*(mu + r + gamma) + gamma*(mu + r) + (2*d + mu + r)*u - (d + gamma)*v
  a3: d^3 + gamma*d^2 + (gamma*d - d^2)*(mu + r) - gamma*d*v - gamma*(mu + r)*u

equations:
  S: b - d*S - incidence + gamma*R
  I: incidence - m*I
  R: (mu + r)*I - (d + gamma)*R
region: [S >= 0, I >= 0, R >= 0, S + I + R <= b/d]
infections: {I: incidence}
equilibria:
  E0: I == 0
  Estar: I > 0

claims:
  incidence-corrected:  # as printed: adebimpe_literal.yaml
    says: With the factor S in the incidence, no state turns negative.
    then: invariant
  first-R0:
    says: The first formula for R0, with mu in its numerator, lies on the right side of 1.
    then: (first_R0 > 1 and R0 > 1) or (first_R0 <= 1 and R0 <= 1)
  first-R0-corrected:
    says: R0 is as in Proposition 1, with k for mu, and E0 = (b/d, 0, 0).
    then: close(R0, h0/m) and close(E0.S, T)
  unique:
    says: There is exactly one endemic state if R0 > 1.
    if: R0 > 1
    then: count(Estar) == 1
  prop1:
    says: E0 is locally stable if R0 < 1.
    if: R0 < 1
    then: stable(E0)
  prop2:
    says: If alpha > 1, R0 lies below a multiple of b^(1 - p), and so tends to 0 as b grows.
    if: alpha > 1
    then: R0 <= k*T^(1 - p)/(alpha*m)
  prop2-proof:
    says: dR0/db > 0; its sign is that of 1 - (p - 1) alpha (b/d)^p.
    then: (p - 1)*alpha*T^p < 1
  matrix:
    says: The matrix A of section 4 has the trace of the Jacobian at E*.
    if: R0 > 1
    then: close(-Estar.trace, d + u + m - v + d + gamma)
  matrix-corrected:
    says: With the denominator differentiated too, trace and determinant are the Jacobian's.
    if: R0 > 1
    # close() is relative, so a term is added to both determinants, which vanish at R0 = 1.
    then: >-
      close(-Estar.trace, d + q1) and close(m*d*(d + gamma) - Estar.det, m*d*(d + gamma) + d*q0)
  a1:
    says: The printed a1 is the coefficient of the characteristic polynomial.
    if: R0 > 1
    then: close(a1, -Estar.trace)
  a2:
    says: So is the printed a2.
    if: R0 > 1
    then: close(a2, d*q1 + q0)
  a3:
    says: The printed a3 is positive.
    if: R0 > 1
    then: a3 > 0
  a3-corrected:
    says: The true coefficients are all positive.
    if: R0 > 1
    then: Estar.trace < 0 and d*q1 + q0 > 0 and Estar.det < 0
  sec4:
    says: E* is locally stable if R0 > 1.
    if: R0 > 1
    then: stable(Estar)
  simulations:
    says: The disease dies out in Figures 1 to 3, which have R0 < 1 and no endemic state.
    if: >-
      b == 3.1 and d == 2.29 and k == 9 and alpha == 3.1 and beta == 4.7 and gamma == 1.5
      and mu == 0.19 and p == 2 and q == 2 and 0.1 <= r <= 0.7
    then: R0 < 1 and not exists(Estar) and dies_out
  conclusion:
    says: Near E0 infection fades at the rate d + mu + r - h(T, 0), which grows with treatment.
    if: R0 < 1
    then: close(m + E0.max_re, max(h0, m - d))
