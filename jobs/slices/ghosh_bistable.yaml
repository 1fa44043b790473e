# A corner of the box where a stable E2 can lie inside a stable cycle.
model: ../models/ghosh.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  r: {uniform: [1.01, 1.3]}
  k: {loguniform: [50, 2000]}
  beta: {loguniform: [20, 300]}
  alpha: {loguniform: [0.2, 3]}
  mu: {loguniform: [0.01, 0.2]}
  gamma: {loguniform: [5, 100]}
set: {d: 1}
