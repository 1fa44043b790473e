name: lorenz
parameters: {rho: 28}
equations: {x: 10*(y - x), y: x*(rho - z) - y, z: x*y - 8/3*z}
region: [-60 <= x <= 60, -100 <= y <= 100, -1 <= z <= 2*rho + 1]
equilibria: {Origin: x == 0}
claims:
  cycles: {then: has_cycle}
  rest: {then: globally_stable(Origin)}
