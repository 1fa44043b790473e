# Three states, with spirals, cycles and deep troughs, to a fixed time.
model: ../../../jobs/models/ghosh.yaml
method: lhs
samples: 200000
seed: 1
vary:
  r: {uniform: [2, 5]}
  alpha: {uniform: [0.01, 1.3]}
  beta: {uniform: [0.5, 4]}
stability: false
rtol: 1e-8
atol: 1e-11
trajectory:
  initial: {S: 2, I: 1, R: 0.1}
  times: [200]
