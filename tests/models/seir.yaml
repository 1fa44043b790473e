name: seir
parameters: {N: 1e9, beta: 0.6, sigma: 0.2, gamma: 0.2, mu: 4e-5}
define:
  incidence: beta*S*I/N
  threshold: beta*sigma/((sigma + mu)*(gamma + mu))
  V: >-
    S - Ee.S - Ee.S*log(S/Ee.S) + E - Ee.E - Ee.E*log(E/Ee.E)
    + (sigma + mu)/sigma*(I - Ee.I - Ee.I*log(I/Ee.I))
equations:
  S: mu*N - incidence - mu*S
  E: incidence - (sigma + mu)*E
  I: sigma*E - (gamma + mu)*I
region: [S >= 0, E >= 0, I >= 0, S + E + I <= N]
infections: {E: incidence, I: 0}
equilibria: {E0: I == 0, Ee: I > 0}
claims:
  R0: {then: "close(R0, threshold)"}
  free: {if: R0 <= 1, then: globally_stable(E0)}
  endemic: {if: R0 > 1, then: "globally_stable(Ee) and persists and close(Ee.S, N/threshold)"}
  lyapunov: {if: R0 > 1, then: "lyapunov(V, Ee)"}
  invariant: {then: invariant}
