"""The papers' equations and equilibria, written apart from the model files.

Each function takes the parameters as attributes of `v`: arrays of floats, or of mpmath numbers. It
returns the rates as a function of the states, and each possible equilibrium as (exists, state).
"""

from types import SimpleNamespace

import mpmath
import numpy as np


def roots(a, b, c):
    """Whether a x^2 + b x + c has real roots, and the two in order, without cancellation."""
    discriminant = b * b - 4 * a * c
    half = -(b + np.where(b < 0, -1, 1) * abs(discriminant) ** 0.5) / 2
    return discriminant > 0, np.minimum(half / a, c / half), np.maximum(half / a, c / half)


def cay(v):
    def rates(I, R):
        cure = v.p * I / (1 + v.q * I)
        return I * (v.B - I - R) / (1 + v.m * I) - I - cure, v.r * I - v.n * R + cure

    B1 = v.q * (1 - v.B) + 1 + v.m + (v.r + v.p) / v.n + v.p * v.m
    real, *pair = roots((1 + v.m + v.r / v.n) * v.q, B1, 1 + v.p - v.B)
    endemic = [(real & (I > 0), (I, (v.r + v.p / (1 + v.q * I)) * I / v.n)) for I in pair]
    return rates, [(True, (0, 0)), *endemic]


def cay_full(v):
    def rates(S, I, R):
        new, cure = v.beta * S * I / (1 + v.alpha * I), v.r * I / (1 + v.eps * I)
        return (
            v.A - new - v.rho * S + v.delta * R,
            new - (v.rho + v.gamma) * I - cure,
            v.gamma * I - (v.rho + v.delta) * R + cure,
        )

    w, total = v.rho + v.gamma, v.A / v.rho
    unit = w / v.beta
    scaled = {"m": v.alpha * unit, "q": v.eps * unit, "B": total / unit, "p": v.r / w}
    _, planar = cay(SimpleNamespace(**scaled, n=(v.rho + v.delta) / w, r=v.gamma / w))
    return rates, [(it, (total - (I + R) * unit, I * unit, R * unit)) for it, (I, R) in planar]


def ghosh(v):
    def rates(S, I, R):
        new = v.beta * S * I / (1 + v.alpha * S)
        return (
            v.r * S * (1 - S / v.k) - new - v.d * S + v.mu * R,
            new - (v.d + v.gamma) * I,
            v.gamma * I - (v.d + v.mu) * R,
        )

    S1 = v.k * (1 - v.d / v.r)
    S2 = (v.d + v.gamma) / (v.beta - v.alpha * (v.d + v.gamma))
    I2 = (v.d + v.mu) * S2 * (v.r - v.d - v.r * S2 / v.k) / (v.d * (v.d + v.mu + v.gamma))
    E2 = (S2, I2, v.gamma * I2 / (v.d + v.mu))
    return rates, [(True, (0, 0, 0)), (S1 > 0, (S1, 0, 0)), ((S2 > 0) & (S2 < S1), E2)]


def donofrio(v):
    gamma, loss = (1 - v.p) * v.b + v.nu + v.delta, v.b + v.alpha

    def rates(I, R):
        return (v.beta * (1 - I - R) - gamma + v.delta * I) * I, v.nu * I - (loss - v.delta * I) * R

    middle = loss * (v.beta - v.delta) + v.delta * (v.beta - gamma) + v.beta * v.nu
    last = loss * (v.beta - gamma)
    Ie = 2 * last / (abs(middle) + abs(middle**2 - 4 * v.delta * (v.beta - v.delta) * last) ** 0.5)
    return rates, [(True, (0, 0)), (v.beta > gamma, (Ie, v.nu * Ie / (loss - v.delta * Ie)))]


def donofrio_sir(v):
    gamma = (1 - v.p) * v.b + v.nu + v.delta

    def rates(S, I, R):
        return (
            v.b * (1 - S - v.p * I) - (v.beta - v.delta) * S * I + v.alpha * R,
            (v.beta * S - gamma + v.delta * I) * I,
            v.nu * I - (v.b + v.alpha - v.delta * I) * R,
        )

    on_simplex = [(it, (1 - I - R, I, R)) for it, (I, R) in donofrio(v)[1]]
    off = ((gamma - v.b) / v.beta, v.b / v.delta, v.nu * v.b / (v.delta * v.alpha))
    return rates, [*on_simplex, ((off[0] > 0) & (sum(off) < 1), off)]


def donofrio_pop(v):
    fractions, planar = donofrio(v)

    def rates(I, R, N):
        return *fractions(I, R), (v.b - v.mu0 - v.mu1 * N - v.delta * I) * N

    points = []
    for exists, (I, R) in planar:
        N = (v.b - v.mu0 - v.delta * I) / v.mu1
        points += [(exists, (I, R, 0)), (exists & (N > 0), (I, R, N))]
    return rates, points


def mohamed(v):
    w, R0 = v.mu3 + v.rho, v.beta / (v.mu2 + v.gamma)

    def rates(S, I):
        new = v.beta * S * I / (1 + v.alpha * I * I)
        return w * (1 - S - I) + v.mu2 * I - new, new - (v.mu2 + v.gamma) * I

    *_, I = roots(v.alpha * w, (w + v.gamma) * R0, w * (1 - R0))
    return rates, [(True, (1, 0)), (R0 > 1, ((1 + v.alpha * I * I) / R0, I))]


def mohamed_b(v):
    w, s = v.mu3 + v.rho, (v.mu2 + v.gamma) / v.beta

    def rates(S, I, R):
        new = v.beta * S * I / (1 + v.alpha * I * I)
        return v.b - v.mu1 * S - new + v.rho * R, new - (v.mu2 + v.gamma) * I, v.gamma * I - w * R

    *_, I = roots(v.mu1 * s * v.alpha, v.mu2 + v.mu3 * v.gamma / w, v.mu1 * s - v.b)
    endemic = (s * (1 + v.alpha * I * I), I, v.gamma * I / w)
    return rates, [(True, (v.b / v.mu1, 0, 0)), (v.b > v.mu1 * s, endemic)]


def bisect(is_below, low, high):
    for _ in range(70):
        middle = (low + high) / 2
        below = is_below(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2


def adebimpe(v, factor_S=1):
    T, m, c = v.b / v.d, v.d + v.mu + v.r, 1 + (v.mu + v.r) / (v.d + v.gamma)

    def rates(S, I, R):
        new = v.k * S**factor_S * I / (1 + v.alpha * S**v.p + v.beta * I**v.q)
        return (
            v.b - v.d * S - new + v.gamma * R,
            new - m * I,
            (v.mu + v.r) * I - (v.d + v.gamma) * R,
        )

    # Endemic states are the roots of the concave g, one on each side of its top.
    def g(I):
        S = abs(T - c * I)
        return v.k * S**factor_S - m * (1 + v.alpha * S**v.p + v.beta * I**v.q)

    def g_rises(I):
        relief = c * v.alpha * v.p * abs(T - c * I) ** (v.p - 1)
        return m * (relief - v.beta * v.q * I ** (v.q - 1)) > c * v.k * factor_S

    start, end = 0 * T, T / c
    top = bisect(g_rises, start, end)
    sides = [(start, bisect(lambda I: g(I) < 0, start, top))]
    sides.append((end, bisect(lambda I: g(I) > 0, top, end)))
    endemic = [((g(edge) < 0) & (g(top) > 0), (T - c * I, I, (c - 1) * I)) for edge, I in sides]
    return rates, [(True, (T, 0, 0)), *endemic]


def adebimpe_literal(v):
    return adebimpe(v, factor_S=0)


MODELS = {
    model.__name__: model
    for model in (
        *(cay, cay_full, ghosh, donofrio, donofrio_sir, donofrio_pop),
        *(mohamed, mohamed_b, adebimpe, adebimpe_literal),
    )
}


def jacobians(rates, state, step):
    """[set, row, column], by a step in each state that is imaginary or tiny."""
    here = np.stack(rates(*state), axis=-1)
    moved = [
        np.stack(rates(*(x + step * (i == j) for i, x in enumerate(state))), axis=-1)
        for j in range(len(state))
    ]
    if isinstance(step, complex):
        return np.stack(moved, axis=-1).imag / step.imag
    return (np.stack(moved, axis=-1) - here[..., None]) / step


def solve(model, parameters, step, eigenvalues_of):
    rates, points = MODELS[model](SimpleNamespace(**parameters))
    zeros = 0 * next(iter(parameters.values()))
    states = np.full((len(zeros), len(points), len(points[0][1])), np.nan)
    eigenvalues = np.full(states.shape, np.nan, dtype=complex)
    for slot, (exists, state) in enumerate(points):
        exists = np.broadcast_to(exists, zeros.shape)
        state = [np.where(exists, x, 1) + zeros for x in state]
        states[exists, slot] = np.stack(state, axis=-1)[exists]
        if exists.any():
            eigenvalues[exists, slot] = eigenvalues_of(jacobians(rates, state, step)[exists])
    return states, eigenvalues


def equilibria(model, parameters):
    """States and eigenvalues as [set, slot, state], NaN where an equilibrium does not exist."""
    with np.errstate(all="ignore"):
        return solve(model, parameters, 1e-100j, np.linalg.eigvals)


def exact_equilibria(model, parameters):
    """The same in 100-digit arithmetic, for the few sets where doubles may not do."""

    def eigenvalues_of(matrices):
        return [[complex(x) for x in mpmath.eig(mpmath.matrix(m.tolist()))[0]] for m in matrices]

    with mpmath.workdps(100):
        exact = {name: np.array([mpmath.mpf(x) for x in xs]) for name, xs in parameters.items()}
        return solve(model, exact, mpmath.mpf(10) ** -50, eigenvalues_of)
