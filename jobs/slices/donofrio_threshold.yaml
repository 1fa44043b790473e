# R0 = 1 exactly, which Theorem 1 includes.
model: ../models/donofrio.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  b: {loguniform: [0.005, 1]}
  nu: {loguniform: [0.01, 10]}
  delta: {loguniform: [0.01, 10]}
  p: {uniform: [0, 1]}
  alpha: {loguniform: [0.005, 10]}
set:
  beta: (1 - p)*b + nu + delta
