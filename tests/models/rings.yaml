# In polar form r' = -k r (r^2 - a^2)(r^2 - b^2)(r^2 - c^2) and theta' = 1 + r^2: the circles r = a and
# r = c are stable cycles. With k = 0 every circle is a closed orbit and none is a limit cycle.
name: rings
parameters: {k: 1, a: 0.5, b: 1, c: 1.5}
define:
  s: x^2 + y^2
  growth: -k*(s - a^2)*(s - b^2)*(s - c^2)
equations: {x: growth*x - (1 + s)*y, y: growth*y + (1 + s)*x}
region: [-2 <= x <= 2, -2 <= y <= 2]
claims:
  cycles: {then: has_cycle}
