name: adebimpe_literal
source: Adebimpe, Bashiru and Ojuronbe (2015), system (2) as printed, with no S in the incidence
parameters: {b: 1, d: 1, k: 10, alpha: 1, beta: 1, gamma: 1, mu: 0.5, r: 0.5, p: 2, q: 2}

define:
  T: b/d
  m: d + mu + r
  incidence: k*I/(1 + alpha*S^p + beta*I^q)
  paper_R0: k*T/((1 + alpha*T^p)*m)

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
  incidence:
    says: With the incidence as printed, no state turns negative.
    then: invariant
  formulas:
    says: This system's own R0 is the paper's divided by b/d.
    then: close(R0, paper_R0/T)
  unique:
    says: There is exactly one endemic state if this system's own R0 > 1.
    if: R0 > 1
    then: count(Estar) == 1
  prop1:
    says: E0 is locally stable if the paper's R0 < 1.
    if: paper_R0 < 1
    then: stable(E0)
  prop1-corrected:
    says: E0 is locally stable if this system's own R0 < 1.
    if: R0 < 1
    then: stable(E0)
