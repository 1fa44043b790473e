# R0 = 1 exactly, for Theorem 3.1.
model: ../models/mohamed.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  alpha: {loguniform: [0.01, 10000]}
  gamma: {loguniform: [0.01, 3]}
  mu2: {loguniform: [0.001, 1]}
  mu3: {loguniform: [0.001, 1]}
  rho: {loguniform: [0.001, 1]}
set: {beta: mu2 + gamma}
