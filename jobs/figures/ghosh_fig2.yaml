# Figure 2: where E1 is stable in the (alpha, r) plane, at Table 4.
model: ../models/ghosh.yaml
method: grid
vary:
  alpha: {uniform: [0, 1.5], points: 200}
  r: {uniform: [2, 5], points: 200}
set: {k: 55}
