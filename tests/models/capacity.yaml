# Treatment is proportional to infection up to a capacity, so the rates have a kink. Above it the
# endemic levels are the roots of a quadratic, and they can exist although R0 < 1.
name: capacity
parameters: {A: 10, d: 0.1, beta: 0.01, g: 0.1, r: 1, cap: 2}
define:
  b: beta*A - d*(d + g) - beta*r*cap
  discriminant: b^2 - 4*beta*(d + g)*d*r*cap
  upper: (b + sqrt(max(discriminant, 0)))/(2*beta*(d + g))
equations:
  S: A - d*S - beta*S*I
  I: beta*S*I - (d + g)*I - r*min(I, cap)
region: [S >= 0, I >= 0, S + I <= A/d]
infections: {I: beta*S*I}
equilibria: {E0: I == 0, Ee: I > 0}
claims:
  R0: {then: "close(R0, beta*A/(d*(d + g + r)))"}
  backward:
    if: R0 < 1 and discriminant > 0 and upper > cap
    then: count(Ee) == 2 and close(Ee.I, upper) and not dies_out
  free: {if: R0 < 1 and (discriminant < 0 or upper < cap), then: globally_stable(E0)}
