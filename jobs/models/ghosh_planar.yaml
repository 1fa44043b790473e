name: ghosh_planar
source: Ghosh, Ghosh and Sarkar (2018), the planar system of Lemma 2, which (1) becomes for mu = 0
parameters: {r: 4, k: 4, beta: 2.9, alpha: 0.21, d: 2.3, gamma: 0.001}

define:
  incidence: beta*S*I/(1 + alpha*S)

equations:
  S: r*S*(1 - S/k) - incidence - d*S
  I: incidence - (d + gamma)*I
region: [S >= 0, I >= 0, S + I <= r*k/d]
infections: {I: incidence}

claims:
  lem2:
    says: There is no closed orbit if k alpha < 1.
    if: k*alpha < 1
    then: not has_cycle
  lem2-dulac:
    says: (1 + alpha S)/(S I) is then a Dulac function.
    if: k*alpha < 1
    then: dulac((1 + alpha*S)/(S*I))
