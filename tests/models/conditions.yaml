# The SIR model, with true and false statements about all its states.
name: conditions
parameters: {beta: 3, gamma: 1, mu: 0.2, weight: 1, depth: 1e-3}
define:
  volterra: S - Ee.S - Ee.S*log(S/Ee.S) + weight*(I - Ee.I - Ee.I*log(I/Ee.I))
equations:
  S: mu - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
region: [S >= 0, I >= 0, S + I <= 1]
infections: {I: beta*S*I}
equilibria: {E0: I == 0, Ee: I > 0}
claims:
  volterra: {if: R0 > 1, then: "lyapunov(volterra, Ee)"}
  semidefinite: {if: R0 < 1, then: "lyapunov(I, E0)"}
  dulac: {then: dulac(1/I)}
  bendixson: {then: dulac(1)}
  invariant: {then: invariant}
  corner: {then: everywhere(S < 1)}
  closed: {then: everywhere(S + I <= 1)}
  pocket: {then: everywhere((S - 0.31)^2 + (I - 0.42)^2 > depth^2)}
  edge: {from: I == 0, if: R0 > 1, then: globally_stable(Ee)}
  edge-free: {from: I == 0, then: dies_out}
  absent: {if: Ee.I > 0, then: stable(Ee)}
  concave: {from: I > 0, then: everywhere(I/(1 + I^2) < I and log(1 + I) < I)}
