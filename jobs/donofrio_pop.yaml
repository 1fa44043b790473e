# The box of donofrio.yaml with the population size. mu1 only sets the unit of N.
model: models/donofrio_pop.yaml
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
  mu0_over_b: {uniform: [0, 1]}
set: {mu0: mu0_over_b*b}
outputs: {population: Ee.N}
