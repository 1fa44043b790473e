# Rates from 0.01 to over 10,000. The end falls among the damped outbreaks, before they settle.
model: waterborne.yaml
method: lhs
samples: 100000
seed: 1
vary:
  omega: {loguniform: [0.2, 1]}
  gamma: {uniform: [5, 20]}
  beta: {uniform: [25, 80]}
  xi: {loguniform: [10000, 30000]}
stability: false
rtol: 1e-8
atol: 1e-11
trajectory:
  initial: {S: 0.98, I: 0.01, R: 0.01, W: 0.001}
  times: [5]
