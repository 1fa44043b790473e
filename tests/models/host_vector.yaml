name: host_vector
parameters: {H: 1e6, M: 5e6, a: 0.3, b: 0.2, c: 0.3, g: 0.1, mu: 1e-4, nu: 0.1, k: 0.1, w: 0.01}
define:
  bites: a*b*Iv*Sh/(Sh + Ih + Rh)
  meals: a*c*Sv*Ih/(Sh + Ih + Rh)
equations:
  Sh: mu*H - bites - mu*Sh + w*Rh
  Ih: bites - (g + mu)*Ih
  Rh: g*Ih - (mu + w)*Rh
  Sv: nu*M - meals - nu*Sv
  Ev: meals - (k + nu)*Ev
  Iv: k*Ev - nu*Iv
region: [Sh >= 0, Ih >= 0, Rh >= 0, Sv >= 0, Ev >= 0, Iv >= 0, Sh + Ih + Rh <= H, Sv + Ev + Iv <= M]
infections: {Ih: bites, Ev: meals, Iv: 0}
equilibria: {E0: Ih == 0, Ee: Ih > 0}
claims:
  R0: {then: "close(R0^2, a^2*b*c*M*k/(H*(g + mu)*nu*(k + nu)))"}
  free: {if: R0 < 1, then: globally_stable(E0) and not exists(Ee)}
  endemic: {if: R0 > 1, then: count(Ee) == 1 and persists and unstable(E0)}
