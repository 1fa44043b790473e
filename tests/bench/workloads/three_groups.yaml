name: three_groups
source: SEIRS in three groups with assortative mixing and deaths from the disease; rates are per day
parameters: {beta: 0.6, mixing: 0.2, sigma: 0.3, gamma: 0.2, omega: 0.01, mu: 0.0001, delta: 0.002}
define:
  new1: beta*S1*(1.5*I1 + mixing*(I2 + I3))
  new2: beta*S2*(I2 + mixing*(I1 + I3))
  new3: beta*S3*(0.6*I3 + mixing*(I1 + I2))
equations:
  S1: mu*(1 - S1) - new1 + omega*R1
  E1: new1 - (sigma + mu)*E1
  I1: sigma*E1 - (gamma + mu + 0.1*delta)*I1
  R1: gamma*I1 - (omega + mu)*R1
  S2: mu*(1 - S2) - new2 + omega*R2
  E2: new2 - (sigma + mu)*E2
  I2: sigma*E2 - (gamma + mu + delta)*I2
  R2: gamma*I2 - (omega + mu)*R2
  S3: mu*(1 - S3) - new3 + omega*R3
  E3: new3 - (sigma + mu)*E3
  I3: sigma*E3 - (gamma + mu + 5*delta)*I3
  R3: gamma*I3 - (omega + mu)*R3
region: [S1 >= 0, E1 >= 0, I1 >= 0, R1 >= 0, S1 + E1 + I1 + R1 <= 1,
         S2 >= 0, E2 >= 0, I2 >= 0, R2 >= 0, S2 + E2 + I2 + R2 <= 1,
         S3 >= 0, E3 >= 0, I3 >= 0, R3 >= 0, S3 + E3 + I3 + R3 <= 1]
infections: {E1: new1, I1: 0, E2: new2, I2: 0, E3: new3, I3: 0}
