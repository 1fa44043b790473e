# Twelve states over a year of outbreaks.
model: three_groups.yaml
method: lhs
samples: 200000
seed: 1
vary:
  beta: {uniform: [0.3, 1]}
  mixing: {uniform: [0.05, 0.5]}
  sigma: {uniform: [0.2, 0.5]}
  gamma: {uniform: [0.1, 0.3]}
  omega: {loguniform: [0.005, 0.02]}
stability: false
rtol: 1e-8
atol: 1e-11
trajectory:
  initial: {S1: 0.997, E1: 0.001, I1: 0.001, R1: 0.001,
            S2: 0.997, E2: 0.001, I2: 0.001, R2: 0.001,
            S3: 0.997, E3: 0.001, I3: 0.001, R3: 0.001}
  times: [365]
