# R0 = 1 exactly, with r > d throughout, for Theorem 3.
model: ../models/ghosh.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  r: {loguniform: [2.6, 10]}
  k: {loguniform: [1, 1000]}
  alpha: {loguniform: [0.01, 5]}
  d: {loguniform: [0.5, 2.5]}
  mu: {loguniform: [0.001, 3]}
  gamma: {loguniform: [0.001, 100]}
set:
  beta: (d + gamma)*(alpha + r/(k*(r - d)))
