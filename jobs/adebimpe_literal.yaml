# The box of adebimpe.yaml with the equations as printed.
model: models/adebimpe_literal.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  b: {loguniform: [0.1, 30]}
  d: {loguniform: [0.05, 3]}
  k: {loguniform: [0.1, 100]}
  alpha: {loguniform: [0.001, 10]}
  beta: {loguniform: [0.001, 10]}
  gamma: {loguniform: [0.01, 10]}
  mu: {loguniform: [0.01, 10]}
  r: {loguniform: [0.01, 10]}
  p: {uniform: [1, 4]}
  q: {uniform: [1, 4]}
outputs: {prevalence: Estar.I}
