name: mohamed
source: >-
  Y. Mohamed, A. Ahmedou, M. S. B. Elemine Vall, Stability analysis of SIR and SIRS models with non
  monotone incidence function and various mortality rates, systems (2.5) for rho = 0 and (7.5)
parameters: {beta: 0.3, alpha: 0.5, gamma: 0.1, mu2: 0.08, mu3: 0.05, rho: 0}

define:
  w: mu3 + rho
  incidence: beta*S*I/(1 + alpha*I^2)
  dI: incidence - (mu2 + gamma)*I

  # The printed I*, rearranged so that it keeps its digits when alpha or R0 - 1 is small.
  h: (w + gamma)*R0
  Istar: 2*w*(R0 - 1)/(h + sqrt(h^2 + 4*alpha*w^2*(R0 - 1)))

  # The trace of the Jacobian at x* is -w - X - Y.
  inhibition: 1 + alpha*Estar.I^2
  X: beta*Estar.I/inhibition
  Y_printed: alpha*beta*Estar.S/(Estar.I*inhibition)^2
  Y: 2*alpha*beta*Estar.S*(Estar.I/inhibition)^2

  V: >-
    (S - Estar.S + I - Estar.I)^2/2
    + (2*w + gamma)/beta*inhibition*(I - Estar.I - Estar.I*log(I/Estar.I))

equations:
  S: w*(1 - S - I) + mu2*I - incidence
  I: dI
region: [S >= 0, I >= 0, S + I <= 1]
infections: {I: incidence}
equilibria:
  E0: I == 0
  Estar: I > 0

claims:
  formulas:
    says: The formulas for R0 and x* are right, and the triangle is invariant.
    then: >-
      invariant and close(R0, beta/(mu2 + gamma))
      and (R0 <= 1 or (close(Estar.I, Istar) and close(Estar.S, inhibition/R0)))
  thm3.1:
    says: The disease-free state is locally stable if R0 < 1, and unstable otherwise.
    then: (R0 < 1 and stable(E0)) or (R0 >= 1 and unstable(E0))
  thm3.1-corrected:
    says: The same, except that it still attracts the whole region at R0 = 1.
    then: (R0 <= 1 and globally_stable(E0)) or (R0 > 1 and unstable(E0))
  thm4.1:
    says: The disease-free state is globally stable if R0 < 1.
    if: R0 < 1
    then: globally_stable(E0)
  thm4.1-lyapunov:
    says: V = I then never grows.
    if: R0 < 1
    then: everywhere(dI <= 0)
  thm5.1:
    says: x* is locally stable if R0 > 1.
    if: R0 > 1
    then: stable(Estar)
  Y:
    says: The trace of the Jacobian at x* is -mu3 - X - Y, with Y as printed.
    if: R0 > 1
    then: close(-Estar.trace, w + X + Y_printed)
  Y-corrected:
    says: It is with Y = 2 alpha beta S* I*^2/(1 + alpha I*^2)^2.
    if: R0 > 1
    then: close(-Estar.trace, w + X + Y)
  thm6.1:
    says: x* is globally stable if R0 > 1.
    if: R0 > 1
    then: globally_stable(Estar)
  thm6.1-domain:
    says: It also attracts the edge I = 0.
    if: R0 > 1
    from: I == 0
    then: globally_stable(Estar)
  thm6.1-dulac:
    says: (1 + alpha I^2)/(beta S I) is a Dulac function.
    if: R0 > 1
    then: dulac((1 + alpha*I^2)/(beta*S*I))
  thm6.1-lyapunov:
    says: The V of section 6.2 is a Lyapunov function.
    if: R0 > 1
    then: lyapunov(V, Estar)
  abstract:
    says: Both equilibria are globally stable if R0 > 1.
    if: R0 > 1
    then: globally_stable(E0) and globally_stable(Estar)
  sec7:
    says: SIRS has the endemic state of SIR with mu3 + rho for mu3, and it is globally stable.
    if: rho > 0 and R0 > 1
    then: close(Estar.I, Istar) and globally_stable(Estar)
