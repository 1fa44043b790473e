# Figure 3: where E1 is stable in the (alpha, beta) plane, at Table 4.
model: ../models/ghosh.yaml
method: grid
vary:
  alpha: {uniform: [0, 1.5], points: 200}
  beta: {uniform: [0.02, 4], points: 200}
set: {k: 55}
