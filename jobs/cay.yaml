# Cay's scaled system over a box that holds all of its regimes.
model: models/cay.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  m: {loguniform: [0.001, 1]}
  n: {loguniform: [0.02, 2]}
  B: {loguniform: [1, 300]}
  p: {loguniform: [0.3, 100]}
  q: {loguniform: [0.03, 30]}
  r: {uniform: [0.01, 1]}
outputs: {prevalence: Estar.I}
