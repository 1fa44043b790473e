# Table 5: each parameter in turn away from Table 3, which the grid holds on its axes.
model: ../models/ghosh.yaml
method: grid
vary:
  r: {values: [1, 2.3, 2.35, 2.4, 3.13, 3.14, 4, 5]}
  alpha: {values: [0.05, 0.112, 0.113, 0.21, 1.05, 1.055, 1.165, 1.168, 1.5]}
  beta: {values: [0.3, 0.699, 0.7, 1.26, 1.28, 2.9, 4]}
  k: {values: [1, 2.24, 2.25, 15.6, 15.8, 25, 50]}
