# Figure 5(b): where E2 is stable in the (alpha, r) plane, at Table 3.
model: ../models/ghosh.yaml
method: grid
vary:
  alpha: {uniform: [0, 1.5], points: 200}
  r: {uniform: [2, 5], points: 200}
