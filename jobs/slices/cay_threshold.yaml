# R0 = 1 exactly, for Theorem 2.2 (i).
model: ../models/cay.yaml
method: lhs
samples: 1000000
seed: 1
vary:
  m: {loguniform: [0.001, 1]}
  n: {loguniform: [0.02, 2]}
  p: {loguniform: [0.3, 100]}
  q: {loguniform: [0.03, 30]}
  r: {uniform: [0.01, 1]}
set: {B: 1 + p}
