"""Cycles of the model ghosh as solutions of a boundary value problem, independently, by SciPy."""

import math

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import fsolve


def exp(x):
    """Bounded, so that a wild trial step is rejected and raises nothing."""
    return math.exp(min(x, 100))


def rates(y, _t, r, k, beta, alpha, d, mu, gamma):
    """Of log S, log I and log R."""
    s, i, recovered = y.tolist()
    S = exp(s)
    contact = beta / (1 + alpha * S)
    return [
        r - d - r * S / k - contact * exp(i) + mu * exp(recovered - s),
        contact * S - d - gamma,
        gamma * exp(i - recovered) - d - mu,
    ]


def is_stable_cycle(parameters, start, period):
    """Whether the orbit from `start` leads to a closed one that has this period, is no equilibrium,
    and has its multipliers inside the unit circle."""
    values = tuple(parameters[name] for name in ("r", "k", "beta", "alpha", "d", "mu", "gamma"))

    # A long step out of a trough would pass over the outbreak.
    longest = 10 / parameters["gamma"]

    def flow(y, times, tolerance=1e-12):
        return odeint(
            rates, y, times, values, rtol=tolerance, atol=tolerance, hmax=longest, mxstep=10**7
        )

    turn = flow(np.log(start), period * np.r_[0, np.linspace(40, 41, 200)], 1e-10)[1:]
    # Where I is least, S is rising, so a plane of constant S cuts the orbit.
    s, *guess = turn[np.argmin(turn[:, 1])]

    def gap(unknowns):
        y = np.array([s, *unknowns[:2]])
        return flow(y, [0, unknowns[2]])[1] - y

    *rest, found = fsolve(gap, [*guess, period], epsfcn=1e-12, factor=0.1, full_output=True)[0]
    y, nudges = np.array([s, *rest]), 1e-5 * np.eye(3)
    ends = [flow(y + it, [0, found])[1] - flow(y - it, [0, found])[1] for it in nudges]
    multipliers = sorted(np.linalg.eigvals(np.array(ends) / 2e-5), key=lambda it: abs(it - 1))
    return (
        np.abs(gap([*rest, found])).max() < 1e-6
        and abs(found / period - 1) < 1e-4
        and np.ptp(flow(y, np.linspace(0, found, 50))[:, 1]) > 0.1
        and np.abs(multipliers[1:]).max() < 1
    )
