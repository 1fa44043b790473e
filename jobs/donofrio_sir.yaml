# The box of donofrio.yaml with all three fractions, to see where the simplex repels.
model: models/donofrio_sir.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  b: {loguniform: [0.005, 1]}
  beta: {loguniform: [0.05, 100]}
  nu: {loguniform: [0.01, 10]}
  delta: {loguniform: [0.01, 10]}
  p: {uniform: [0, 1]}
  alpha: {loguniform: [0.005, 10]}
outputs: {prevalence: Ee.I}
