# The SIRS system of Mohamed, Ahmedou and Elemine Vall. SIR is slices/mohamed_sir.yaml.
model: models/mohamed.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  beta: {loguniform: [0.01, 30]}
  alpha: {loguniform: [0.01, 10000]}
  gamma: {loguniform: [0.01, 3]}
  mu2: {loguniform: [0.001, 1]}
  mu3: {loguniform: [0.001, 1]}
  rho: {loguniform: [0.001, 1]}
outputs: {prevalence: Estar.I}
