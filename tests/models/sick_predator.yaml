# Prey X and predators P cycle for K > 2 even without the disease.
name: sick_predator
parameters: {K: 3, beta: 0.1, d: 0.6}
equations:
  X: X*(1 - X/K) - X*P/(1 + X)
  P: X*P/(1 + X) - P/3 - beta*P*I
  I: beta*P*I - d*I
region: [X >= 0, P >= 0, I >= 0, X <= K, P + I <= 4*K]
infections: {I: beta*P*I}
claims:
  dies: {then: dies_out}
  cycles: {then: has_cycle}
