# Lasting immunity in the (S, I) plane, for the Dulac function of Lemma 2.
model: ../models/ghosh_planar.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  r: {loguniform: [0.8, 10]}
  k: {loguniform: [1, 1000]}
  beta: {loguniform: [0.3, 300]}
  alpha: {loguniform: [0.01, 5]}
  d: {loguniform: [0.5, 2.5]}
  gamma: {loguniform: [0.001, 100]}
