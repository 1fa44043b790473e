name: cay
source: >-
  I. Cay (2021), Stability of an SIRS Epidemic Model with Saturated Incidence Rate and Saturated
  Treatment Function, scaled system (2.4)-(2.5)
parameters: {m: 0.1, n: 1, B: 10, p: 19, q: 10, r: 0.5}

define:
  incidence: I*(B - I - R)/(1 + m*I)
  cure: p*I/(1 + q*I)
  dI: incidence - I - cure

  # The quadratic (2.6), whose positive roots are the endemic values of I.
  A1: (1 + m + r/n)*q
  B1: q*(1 - B) + 1 + m + (r + p)/n + p*m

  # The characteristic polynomial at the endemic state is x^2 + A2*x + B2.
  contact: Estar.I/(1 + m*Estar.I)
  treatment: p/(1 + q*Estar.I)^2
  gain: (B - Estar.I - Estar.R)/(1 + m*Estar.I)^2
  A2: n + 1 + treatment + contact - gain
  B2: n*(1 + treatment + contact - gain) + (r + treatment)*contact

  # The proof of Theorem 3.2 writes I' as z11*(I - I*) - contact*(R - R*).
  z11: >-
    (B - I - R - (1 + m*I)*Estar.I)/((1 + m*I)*(1 + m*Estar.I)) - p/((1 + q*I)*(1 + q*Estar.I))
  z11_at_Estar: gain - contact - treatment
  z11_residual: dI - z11*(I - Estar.I) + contact*(R - Estar.R)

  example: m == 0.005 and n == 0.1 and p == 0.5 and r == 0.5

equations:
  I: dI
  R: r*I - n*R + cure
region: [I >= 0, R >= 0, I + R <= B]
infections: {I: incidence}
equilibria:
  E0: I == 0
  Estar: I > 0

claims:
  region:
    says: The triangle I + R <= B is invariant.
    then: invariant
  formulas:
    says: The formulas for R0, the endemic state, A2 and B2 are right.
    # close() is relative, so each identity is arranged to keep both sides away from zero.
    then: >-
      close(R0, B/(1 + p)) and (not exists(Estar) or (
        close(A1*Estar.I^2 + (B1 + q*B)*Estar.I + 1 + p, q*B*Estar.I + B)
        and close(n*Estar.R, (r + p/(1 + q*Estar.I))*Estar.I)
        and close(gain - Estar.trace, gain + A2)
        and close(n*gain + Estar.det, n*gain + B2)))
  unique:
    says: There is exactly one endemic state.
    then: count(Estar) == 1
  unique-corrected:
    says: There is exactly one endemic state if R0 > 1.
    if: R0 > 1
    then: count(Estar) == 1
  thm2.2i:
    says: E0 is locally stable if R0 < 1, and unstable otherwise.
    then: (R0 < 1 and stable(E0)) or (R0 >= 1 and unstable(E0))
  thm2.2i-corrected:
    says: The same, except that at R0 = 1 it is stable if B1 > 0.
    then: >-
      ((R0 < 1 or (R0 == 1 and B1 > 0)) and stable(E0))
      or ((R0 > 1 or (R0 == 1 and B1 <= 0)) and unstable(E0))
  thm2.2ii:
    says: E* is locally stable if R0 > 1, A2 < 0 and B2 > 0.
    if: R0 > 1 and A2 < 0 and B2 > 0
    then: stable(Estar)
  thm2.2ii-corrected:
    says: E* is locally stable if R0 > 1, A2 > 0 and B2 > 0.
    if: R0 > 1 and A2 > 0 and B2 > 0
    then: stable(Estar)
  thm3.1:
    says: E0 is globally stable if R0 < 1 and Bq < (1 + p)m.
    if: R0 < 1 and B*q < (1 + p)*m
    then: globally_stable(E0)
  thm3.1-lyapunov:
    says: Under the same conditions V = I never grows.
    if: R0 < 1 and B*q < (1 + p)*m
    then: everywhere(dI <= 0)
  z11:
    says: I' = z11 (I - I*) + z12 (R - R*), with z11 as printed.
    if: R0 > 1
    then: everywhere(abs(z11_residual) < 1e-8*B*(B + p))
  z11-corrected:
    says: The same, with z11 - 1 for z11.
    if: R0 > 1
    then: everywhere(abs(z11_residual + I - Estar.I) < 1e-8*B*(B + p))
  thm3.2:
    says: E* is globally stable if R0 > 1 and z11 < 0 on the whole region.
    if: R0 > 1 and everywhere(z11 < 0)
    then: globally_stable(Estar)
  thm3.2':
    says: E* is globally stable if R0 > 1 and z11 < 0 at E*.
    if: R0 > 1 and z11_at_Estar < 0
    then: globally_stable(Estar)
  ex4.1:
    says: Example 4.1, with B = 1, has R0 > 1 and a globally stable E*.
    if: example and q == 0.005 and B == 1
    then: R0 > 1 and globally_stable(Estar)
  ex4.1-corrected:
    says: With B = 10 it has, and E* = (0.7737, 7.7224).
    if: example and q == 0.005 and B == 10
    then: >-
      R0 > 1 and globally_stable(Estar)
      and abs(Estar.I - 0.7737) < 5e-5 and abs(Estar.R - 7.7224) < 5e-5
  ex4.2:
    says: Example 4.2, with B = 10, has R0 < 1 and a globally stable E0.
    if: example and q == 0.004 and B == 10
    then: R0 < 1 and globally_stable(E0)
  ex4.2-corrected:
    says: With B = 1 it has.
    if: example and q == 0.004 and B == 1
    then: R0 < 1 and globally_stable(E0)
  concl-a:
    says: The disease dies out whenever R0 < 1.
    if: R0 < 1
    then: dies_out
  concl-b:
    says: E* is globally stable whenever R0 > 1.
    if: R0 > 1
    then: globally_stable(Estar)
