# Examples 4.1 (q = 0.005) and 4.2 (q = 0.004), each with both values of B, and their orbits.
model: ../models/cay.yaml
method: grid
vary:
  B: {values: [1, 10]}
  q: {values: [0.004, 0.005]}
set: {m: 0.005, n: 0.1, p: 0.5, r: 0.5}
trajectory:
  initial: {I: 5, R: 1}
  times: {from: 0, to: 60, points: 601}
