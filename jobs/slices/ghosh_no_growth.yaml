# r = d exactly, for Theorem 1.
model: ../models/ghosh.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  k: {loguniform: [1, 1000]}
  beta: {loguniform: [0.3, 300]}
  alpha: {loguniform: [0.01, 5]}
  d: {loguniform: [0.5, 2.5]}
  mu: {loguniform: [0.001, 3]}
  gamma: {loguniform: [0.001, 100]}
set: {r: d}
