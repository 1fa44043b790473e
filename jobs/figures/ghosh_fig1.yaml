# Figure 1: Table 3 below, near and just past the Hopf point in r. The paper gives no start.
model: ../models/ghosh.yaml
method: grid
vary:
  r: {values: [3.07, 3.136, 3.137]}
trajectory:
  initial: {S: 1, I: 1, R: 1}
  times: {from: 0, to: 600, points: 9001}
