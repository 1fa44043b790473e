# Lasting immunity: SIR, beside the SIRS of ../mohamed.yaml.
model: ../models/mohamed.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  beta: {loguniform: [0.01, 30]}
  alpha: {loguniform: [0.01, 10000]}
  gamma: {loguniform: [0.01, 3]}
  mu2: {loguniform: [0.001, 1]}
  mu3: {loguniform: [0.001, 1]}
set: {rho: 0}
outputs: {prevalence: Estar.I}
