# The box of cay.yaml in the original parameters, in units that make beta and rho + gamma 1.
# B and n are the scaled parameters. Where n + gamma < 1 no real model exists, and delta is 0.
model: models/cay_full.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  alpha: {loguniform: [0.001, 1]}
  n: {loguniform: [0.02, 2]}
  B: {loguniform: [1, 300]}
  r: {loguniform: [0.3, 100]}
  eps: {loguniform: [0.03, 30]}
  gamma: {uniform: [0.01, 1]}
set:
  beta: 1
  rho: 1 - gamma
  A: B*rho
  delta: max(n - rho, 0)
outputs: {prevalence: Estar.I}
