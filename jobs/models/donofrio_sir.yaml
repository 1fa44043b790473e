name: donofrio_sir
source: d'Onofrio, Manfredi and Salinelli, system (3) for the three fractions
parameters: {b: 0.1, beta: 5, nu: 0.45, delta: 1, p: 0.5, alpha: 0.4}

define:
  gamma: (1 - p)*b + nu + delta
  dS: b*(1 - S - p*I) - (beta - delta)*S*I + alpha*R
  dI: (beta*S - gamma + delta*I)*I
  dR: nu*I - (b + alpha - delta*I)*R

equations: {S: dS, I: dI, R: dR}
# The fractions sum to 1. The region is wider so that orbits can show whether that plane attracts.
region: [S >= 0, I >= 0, R >= 0, S + I + R <= 1]
infections: {I: beta*S*I}
equilibria:
  E0: I == 0
  Ee: I > 0 and S + I + R == 1

claims:
  formulas:
    says: The formula for R0 is right.
    then: close(R0, beta/gamma)
  simplex-invariant:
    says: The simplex is invariant, for the sum T obeys T' = (1 - T)(b - delta I).
    then: >-
      everywhere(abs(dS + dI + dR - (1 - S - I - R)*(b - delta*I)) < 1e-8*(beta + gamma + alpha))
  simplex:
    says: The simplex attracts, so that its stable equilibrium draws every orbit.
    then: (R0 <= 1 and globally_stable(E0)) or (R0 > 1 and globally_stable(Ee))
  simplex-corrected:
    says: The endemic state attracts from off the simplex if delta Ie < b, and repels if not.
    if: R0 > 1
    then: (delta*Ee.I < b and stable(Ee)) or (delta*Ee.I >= b and not stable(Ee))
