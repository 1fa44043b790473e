# The SIRS system with constant births. SIR is slices/mohamed_b_sir.yaml.
model: models/mohamed_b.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  b: {loguniform: [0.01, 10]}
  mu1: {loguniform: [0.001, 1]}
  beta: {loguniform: [0.01, 30]}
  alpha: {loguniform: [0.01, 10000]}
  gamma: {loguniform: [0.01, 3]}
  mu2: {loguniform: [0.001, 1]}
  mu3: {loguniform: [0.001, 1]}
  rho: {loguniform: [0.001, 1]}
outputs: {prevalence: Estar.I}
