# Figures 1 to 3: three rates of treatment. The paper gives no start.
model: ../models/adebimpe.yaml
method: grid
vary:
  r: {values: [0.1, 0.4, 0.7]}
trajectory:
  initial: {S: 1, I: 1, R: 1}
  times: {from: 0, to: 10, points: 201}
