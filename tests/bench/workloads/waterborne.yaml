name: waterborne
source: SIRS through a reservoir that turns over within the hour; rates are per year
parameters: {mu: 0.01, omega: 0.5, gamma: 10, beta: 40, xi: 10000, half: 1}
define:
  incidence: beta*S*W/(half + W)
equations:
  S: mu*(1 - S) - incidence + omega*R
  I: incidence - (gamma + mu)*I
  R: gamma*I - (omega + mu)*R
  W: xi*(I - W)
