# Figures 1 (gamma = 0.3) and 2 (gamma = 0.1), as SIR and as SIRS. The paper gives no start.
model: ../models/mohamed_b.yaml
method: grid
vary:
  gamma: {values: [0.3, 0.1]}
  rho: {values: [0, 0.05]}
trajectory:
  initial: {S: 10, I: 1, R: 0}
  times: {from: 0, to: 200, points: 401}
