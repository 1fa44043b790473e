# Four groups in a ring. No state can be eliminated beyond the linear ones, so equilibria are searched.
name: groups
parameters: {own: 2, other: 0.3, sigma: 2, gamma: 1, mu: 0.1, skew: 1}
define:
  new1: S1*(skew*own*I1 + other*(I2 + I4))
  new2: S2*(own*I2 + other*(I3 + I1))
  new3: S3*(own*I3 + other*(I4 + I2))
  new4: S4*(own*I4 + other*(I1 + I3))
equations:
  S1: mu - new1 - mu*S1
  E1: new1 - (sigma + mu)*E1
  I1: sigma*E1 - (gamma + mu)*I1
  S2: mu - new2 - mu*S2
  E2: new2 - (sigma + mu)*E2
  I2: sigma*E2 - (gamma + mu)*I2
  S3: mu - new3 - mu*S3
  E3: new3 - (sigma + mu)*E3
  I3: sigma*E3 - (gamma + mu)*I3
  S4: mu - new4 - mu*S4
  E4: new4 - (sigma + mu)*E4
  I4: sigma*E4 - (gamma + mu)*I4
region:
  - S1 >= 0
  - E1 >= 0
  - I1 >= 0
  - S1 + E1 + I1 <= 1
  - S2 >= 0
  - E2 >= 0
  - I2 >= 0
  - S2 + E2 + I2 <= 1
  - S3 >= 0
  - E3 >= 0
  - I3 >= 0
  - S3 + E3 + I3 <= 1
  - S4 >= 0
  - E4 >= 0
  - I4 >= 0
  - S4 + E4 + I4 <= 1
infections: {E1: new1, I1: 0, E2: new2, I2: 0, E3: new3, I3: 0, E4: new4, I4: 0}
equilibria: {Free: I1 == 0, Endemic: I1 > 0}
claims:
  R0: {if: skew == 1, then: "close(R0, (own + 2*other)*sigma/((sigma + mu)*(gamma + mu)))"}
  free: {if: R0 < 1, then: globally_stable(Free) and not exists(Endemic)}
  endemic: {if: R0 > 1, then: globally_stable(Endemic) and count(Endemic) == 1}
