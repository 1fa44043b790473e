# Figure 3: stronger inhibition leaves more susceptible and fewer infected.
model: ../models/mohamed_b.yaml
method: grid
vary:
  alpha: {values: [0.1, 0.5, 1, 2, 5]}
set: {gamma: 0.1}
outputs: {susceptible: Estar.S, prevalence: Estar.I}
trajectory:
  initial: {S: 10, I: 1, R: 0}
  times: {from: 0, to: 200, points: 401}
