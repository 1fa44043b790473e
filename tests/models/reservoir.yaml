# An animal reservoir W spills into a human SEIR model, whose troughs go deep once it has cleared.
name: reservoir
parameters: {b: 0.5, k: 0.01, beta: 5, mu: 1e-4}
equations:
  W: b*W*(1 - W) - W
  S: mu - (beta*I + k*W)*S - mu*S
  E: (beta*I + k*W)*S - (2 + mu)*E
  I: 2*E - (1 + mu)*I
region: [0 <= W <= 1, S >= 0, E >= 0, I >= 0, S + E + I <= 1]
infections: {W: b*W*(1 - W), E: (beta*I + k*W)*S, I: 0}
equilibria: {Free: I == 0, Ee: I > 0}
claims:
  free: {if: R0 < 1, then: globally_stable(Free)}
  endemic: {if: R0 > 1, then: globally_stable(Ee)}
