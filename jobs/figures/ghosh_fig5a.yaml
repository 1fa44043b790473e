# Figure 5(a): where E2 is stable in the (k, r) plane, at Table 3.
model: ../models/ghosh.yaml
method: grid
vary:
  k: {uniform: [0.25, 50], points: 200}
  r: {uniform: [2, 5], points: 200}
