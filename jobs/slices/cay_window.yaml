# A narrow window, far outside the main box, where z11 < 0 at a stable E* inside a stable cycle.
model: ../models/cay.yaml
method: grid
vary:
  B: {uniform: [103000, 106000], points: 61}
set: {m: 0.01, n: 10, p: 20000, q: 0.02, r: 0.5}
