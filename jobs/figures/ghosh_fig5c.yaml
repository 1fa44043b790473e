# Figure 5(c): where E2 is stable in the (beta, r) plane, at Table 3.
model: ../models/ghosh.yaml
method: grid
vary:
  beta: {uniform: [0.02, 4], points: 200}
  r: {uniform: [2, 5], points: 200}
