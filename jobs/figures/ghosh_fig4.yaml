# Figure 4: where E1 is unstable in the (alpha, k) plane, at Table 4.
model: ../models/ghosh.yaml
method: grid
vary:
  alpha: {uniform: [0, 1.5], points: 200}
  k: {uniform: [0.25, 50], points: 200}
