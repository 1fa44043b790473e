name: runaway
parameters: {a: 1, harvest: 0}
equations: {x: a*x^2 - x - harvest}
region: [0 <= x <= 2]
equilibria: {Rest: x < 0.5}
claims:
  rest: {then: globally_stable(Rest)}
  near: {from: x < 0.9, then: globally_stable(Rest)}
  invariant: {then: invariant}
