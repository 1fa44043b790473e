name: two_strains
parameters: {b1: 3, b2: 2, s1: 2, s2: 1, g1: 1, g2: 1, mu: 0.05}
define:
  R1: b1*s1/((s1 + mu)*(g1 + mu))
  R2: b2*s2/((s2 + mu)*(g2 + mu))
equations:
  S: mu - (b1*I1 + b2*I2)*S - mu*S
  E1: b1*S*I1 - (s1 + mu)*E1
  I1: s1*E1 - (g1 + mu)*I1
  E2: b2*S*I2 - (s2 + mu)*E2
  I2: s2*E2 - (g2 + mu)*I2
region: [S >= 0, E1 >= 0, I1 >= 0, E2 >= 0, I2 >= 0, S + E1 + I1 + E2 + I2 <= 1]
infections: {E1: b1*S*I1, I1: 0, E2: b2*S*I2, I2: 0}
equilibria: {Free: I1 + I2 == 0, First: I1 > 0, Second: I2 > 0}
claims:
  R0: {then: "close(R0, max(R1, R2))"}
  free: {if: R0 < 1, then: globally_stable(Free)}
  first: {if: R1 > 1 and R1 > R2, then: globally_stable(First)}
  second: {if: R2 > 1 and R2 > R1, then: globally_stable(Second)}
  count: {if: R1 > 1 and R2 > 1, then: count(First) + count(Second) == 2}
