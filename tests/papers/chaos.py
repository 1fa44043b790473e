"""Orbits of the model ghosh and their leading Lyapunov exponent, independently, by SciPy."""

import math

import numpy as np
from scipy.integrate import odeint

import cycles


def rates(y, t, r, k, beta, alpha, d, mu, gamma):
    """log S, log I and log R; a tangent vector of length 1; and the logarithm of its growth."""
    s, i, recovered, a, b, c, _ = y.tolist()
    S, I = math.exp(s), math.exp(i)
    contact = beta / (1 + alpha * S)
    waning, recovery = mu * math.exp(recovered - s), gamma * math.exp(i - recovered)
    da = (contact * I * alpha * S / (1 + alpha * S) - r * S / k) * a
    da += waning * (c - a) - contact * I * b
    db = contact * S / (1 + alpha * S) * a
    dc = recovery * (b - c)
    growth = (a * da + b * db + c * dc) / (a * a + b * b + c * c)
    flow = cycles.rates(y[:3], t, r, k, beta, alpha, d, mu, gamma)
    return [*flow, da - growth * a, db - growth * b, dc - growth * c, growth]


def follow(parameters, turns, points):
    """An orbit from beside the endemic state, for about `turns` turns of a small oscillation."""
    values = [float(parameters[name]) for name in ("r", "k", "beta", "alpha", "d", "mu", "gamma")]
    r, k, beta, alpha, d, mu, gamma = values
    S = (d + gamma) / (beta - alpha * (d + gamma))
    I = (d + mu) * S * (r - d - r * S / k) / (d * (d + mu + gamma))
    start = [*np.log([1.3 * S, I, gamma * I / (d + mu)]), 0.6, 0.8, 0, 0]
    times = np.linspace(0, 2 * math.pi * turns / math.sqrt((r - d) * (d + gamma)), points)
    # A long step out of a trough would pass over the outbreak.
    options = {"rtol": 1e-9, "atol": 1e-9, "hmax": 0.2, "mxstep": 10**7}
    late = slice(points // 5, None)
    return times[late], odeint(rates, start, times, tuple(values), **options)[late]


def is_chaotic(parameters):
    """Whether neighbouring orbits part by a factor of e^10. On a cycle they never do."""
    growth = follow(parameters, 6000, 500)[1][:, -1]
    return np.polyfit(np.linspace(0, 1, len(growth)), growth, 1)[0] > 10


def time_between_outbreaks(parameters):
    times, states = follow(parameters, 2000, 200_000)
    above = states[:, 1] > states[:, 1].max() - 1
    starts = times[1:][above[1:] & ~above[:-1]]
    return (starts[-1] - starts[-101]) / 100
