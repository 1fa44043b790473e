name: ghosh
source: >-
  J. K. Ghosh, U. Ghosh, S. Sarkar (2018), Qualitative Analysis of Both Hyperbolic and
  Non-hyperbolic Equilibria of a SIRS Model with Logistic Growth Rate of Susceptibles and
  Inhibitory Effect in the Infection, system (1)
parameters: {r: 4, k: 25, beta: 2.9, alpha: 0.21, d: 2.3, mu: 0.01, gamma: 0.001}  # Table 3

define:
  incidence: beta*S*I/(1 + alpha*S)
  dI: incidence - (d + gamma)*I

  S1: k*(1 - d/r)
  S2: (d + gamma)/(beta - alpha*(d + gamma))
  I2: (d + mu)*S2*(r - d - r*S2/k)/(d*(d + mu + gamma))
  Delta1: beta/(alpha*(d + gamma))
  Delta2: r/(d + r*S2/k)
  alpha0: beta/(d + gamma) - 1/S1
  thm4_condition: alpha > 0 and 1 < Delta1 < 1 + 2/(k*alpha) and Delta2 > 1
  thm5_condition: r > d and beta > alpha*(d + gamma) and R0 < 1
  thm6_condition: exists(E2) and k*alpha*beta*E2.I < r
  thm10_condition: alpha > 0 and Delta1 > 1 + 2/(k*alpha) and Delta2 > 1

  # Entries of the Jacobian at E2, and coefficients of its characteristic polynomial.
  a21: beta*E2.I/(1 + alpha*E2.S)^2
  a11: r*(1 - 2*E2.S/k) - d - a21
  a22_printed: beta*E2.S/(1 + alpha*E2.S)
  C1: d + mu - a11
  C3: a21*d*(d + gamma + mu)

  # The set 1 < I2/I < R2/R < S2/S, multiplied out, and the Lyapunov function used on it.
  in_D2: I < E2.I and R*E2.I < I*E2.R and S*E2.R < R*E2.S
  L: >-
    S - E2.S - E2.S*log(S/E2.S) + I - E2.I - E2.I*log(I/E2.I) + R - E2.R - E2.R*log(R/E2.R)

  # The figures hold d, gamma and mu at their values in Tables 3 and 4.
  tabled: d == 2.3 and gamma == 0.001 and mu == 0.01
  along_r: tabled and k == 25 and beta == 2.9 and alpha == 0.21
  along_alpha: tabled and r == 4 and k == 25 and beta == 2.9
  along_beta: tabled and r == 4 and k == 25 and alpha == 0.21
  along_k: tabled and r == 4 and beta == 2.9 and alpha == 0.21

equations:
  S: r*S*(1 - S/k) - incidence - d*S + mu*R
  I: dI
  R: gamma*I - (d + mu)*R
region: [S >= 0, I >= 0, R >= 0, S + I + R <= r*k/d]
infections: {I: incidence}
equilibria:
  E0: S == 0 and I == 0
  E1: S > 0 and I == 0
  E2: I > 0

claims:
  formulas:
    says: The formulas for E1, E2, R0, C1 and C3 are right.
    if: r > d
    # close() is relative, so a term is added to both sides where they can pass through zero.
    then: >-
      close(E1.S, S1) and close(R0, beta*S1/((1 + alpha*S1)*(d + gamma)))
      and ((R0 <= 1 and not exists(E2)) or (
        close(E2.S, S2) and close(E2.I, I2) and close(E2.R, gamma*I2/(d + mu))
        and close(r - E2.trace, r + C1) and close(d^3 - E2.det, d^3 + C3)))
  thm1:
    says: E0 is stable if r <= d, and unstable if r > d.
    then: (r <= d and stable(E0)) or (r > d and unstable(E0))
  thm2:
    says: For r > d, E1 is locally stable if R0 < 1, and unstable if R0 > 1.
    if: r > d and (R0 < 1 or R0 > 1)
    then: (R0 < 1 and stable(E1)) or (R0 > 1 and unstable(E1))
  thm3:
    says: E1 is unstable if r > d and R0 = 1.
    if: r > d and R0 == 1
    then: unstable(E1)
  thm3-corrected:
    says: Among non-negative states it is then stable.
    if: r > d and R0 == 1
    then: stable(E1)
  thm4:
    says: E2 is locally stable if 1 < Delta1 < 1 + 2/(k alpha) and Delta2 > 1.
    if: thm4_condition
    then: stable(E2)
  exclusion:
    says: E0 and E1 are unstable whenever E2 exists.
    if: exists(E2)
    then: unstable(E0) and unstable(E1)
  thm5:
    says: E1 attracts all of S < S2 if r > d, Delta1 > 1 and R0 < 1.
    if: thm5_condition
    from: S < S2
    then: globally_stable(E1)
  thm5-lyapunov:
    says: Under the same conditions L = I never grows on S < S2.
    if: thm5_condition
    from: S < S2
    then: everywhere(dI <= 0)
  thm6:
    says: E2 attracts all of D2 if I2 < r/(k alpha beta).
    if: thm6_condition
    from: in_D2
    then: globally_stable(E2)
  thm6-lyapunov:
    says: Under the same condition L is a Lyapunov function on D2.
    if: thm6_condition
    from: in_D2
    then: lyapunov(L, E2)
  thm6b:
    says: No closed orbit lies inside D2, where I only falls.
    if: thm6_condition
    from: in_D2
    then: everywhere(dI <= 0)
  thm7:
    says: E2 attracts all of D2 if alpha = 0.
    if: alpha == 0 and exists(E2)
    from: in_D2
    then: globally_stable(E2)
  thm7-lyapunov:
    says: L is a Lyapunov function on D2 if alpha = 0.
    if: alpha == 0 and exists(E2)
    from: in_D2
    then: lyapunov(L, E2)
  lem2:  # its Dulac function belongs to the (S, I) plane: see ghosh_planar.yaml
    says: There is no closed orbit if mu = 0 and k alpha < 1.
    if: mu == 0 and k*alpha < 1
    then: not has_cycle
  thm8:
    says: E2 is globally stable if mu = 0, k alpha < 1 and Theorem 4 applies.
    if: mu == 0 and k*alpha < 1 and thm4_condition
    then: globally_stable(E2)
  thm9:
    says: E1 and E2 exchange stability at alpha = alpha0.
    if: beta*k*(r - d) > r*(d + gamma)
    then: >-
      (alpha < alpha0 and unstable(E1) and exists(E2))
      or (alpha >= alpha0 and stable(E1) and not exists(E2))
  thm10:
    says: E2 can lose stability only if Delta1 > 1 + 2/(k alpha) and Delta2 > 1.
    if: unstable(E2)
    then: thm10_condition
  thm10-sufficient:
    says: Those conditions ensure a Hopf point in r, which needs k alpha > 1.
    if: thm10_condition
    then: k*alpha > 1
  thm10-corrected:
    says: If k alpha <= 1, E2 is stable whatever r is.
    if: exists(E2) and k*alpha <= 1
    then: stable(E2)
  taylor:
    says: The linear part of expansion (7) has the trace of the Jacobian.
    if: exists(E2)
    then: close(r - E2.trace, r - a11 - a22_printed + d + mu)
  taylor-corrected:
    says: It has with a22 = 0.
    if: exists(E2)
    then: close(r - E2.trace, r - a11 + d + mu)
  thmA:
    says: The set S + I + R <= rk/d is invariant.
    then: invariant
  thmB:
    says: The infection persists if r > d + gamma.
    if: r > d + gamma
    then: persists
  thmB-corrected:
    says: The infection persists if R0 > 1.
    if: R0 > 1
    then: persists
  fig1:
    says: Table 3 with r = 3.136 has a limit cycle.
    if: along_r and r == 3.136
    then: has_cycle
  fig1-corrected:
    says: It has one just past the Hopf point, at r = 3.137.
    if: along_r and r == 3.137
    then: has_cycle
  fig2:
    says: In Figure 2, E1 is stable if alpha < 1.2 and r > 2.4, and unstable elsewhere.
    if: tabled and k == 55 and beta == 2.9 and r > d
    then: >-
      (alpha < 1.2 and r > 2.4 and stable(E1)) or ((alpha >= 1.2 or r <= 2.4) and unstable(E1))
  fig2-corrected:
    says: In Figure 2, E1 is stable for every r > d if alpha > 1.24215.
    if: tabled and k == 55 and beta == 2.9 and r > d and alpha > 1.24215
    then: stable(E1)
  fig3-5:
    says: There is no E2 for k below about 1.9, alpha > 1.26 or beta < 0.5.
    if: >-
      tabled and ((r == 4 and beta == 2.9 and k < 1.85)
      or (k == 25 and beta == 2.9 and alpha > 1.26) or (k == 25 and alpha == 0.21 and beta < 0.5))
    then: not exists(E2)
  table5:
    says: The ranges of Table 5 are right to one unit in their last digit.
    if: along_r or along_alpha or along_beta or along_k
    then: >-
      (along_r and ((r <= 2.3 and stable(E0)) or (2.3 < r < 2.40 and stable(E1))
        or (2.38 < r < 3.137 and stable(E2)) or (r > 3.135 and unstable(E2))))
      or (along_alpha and ((alpha < 0.1126 and stable(E2))
        or (0.1124 < alpha < 1.054 and unstable(E2))
        or (1.052 < alpha < 1.167 and stable(E2)) or (alpha > 1.165 and stable(E1))))
      or (along_beta and ((beta < 0.69978 and stable(E1))
        or (0.69976 < beta < 1.28 and stable(E2)) or (beta > 1.26 and unstable(E2))))
      or (along_k and ((k < 2.2403 and stable(E1))
        or (2.2401 < k < 15.8 and stable(E2)) or (k > 15.6 and unstable(E2))))
