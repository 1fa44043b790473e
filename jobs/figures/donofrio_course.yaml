# The paper has no figure. These orbits show a population that the disease regulates, and one
# that it drives extinct.
model: ../models/donofrio_pop.yaml
method: grid
vary:
  delta: {values: [0.1, 1]}
trajectory:
  initial: {I: 0.1, R: 0.1, N: 50}
  times: {from: 0, to: 100, points: 2001}
