"""The other solvers. Each maker returns solve(parameters, rtol, atol) -> the states at the end."""

import ctypes
import os
import shlex
import subprocess
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from problem import c_source, python_function

SOURCES = Path(__file__).parent / "peers"
NO_ATOL = 1e-140  # as small as it can be while its inverse can still be squared
BATCH = 200  # every count of sets is a multiple of this
MAX_STEPS = 30_000  # several times what any orbit needs, so that a lost one costs little


def build(problem, folder, name, command):
    """Compiles once for each workload. CPPFLAGS and LDFLAGS find libraries in unusual places."""
    library = folder / f"{name}.so"
    if not library.exists():
        (folder / "equations.h").write_text(c_source(problem))
        flags = ["-O3", "-march=native", "-DNDEBUG", "-fPIC", "-shared", f"-I{folder}"]
        flags += shlex.split(f"{os.environ.get('CPPFLAGS', '')} {os.environ.get('LDFLAGS', '')}")
        done = subprocess.run([*command, *flags, "-o", library], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{command[0]} failed: {done.stderr[:300]}")
    return ctypes.CDLL(str(library)).solve


def compiled(function, method, problem):
    array, real, whole = np.ctypeslib.ndpointer(float, flags="C"), ctypes.c_double, ctypes.c_int
    function.argtypes = [whole, array, ctypes.c_long, array, real, real, real, whole, array]

    def solve(parameters, rtol, atol, max_steps=MAX_STEPS):
        out = np.empty((len(parameters), len(problem.initial)))
        orbit = (problem.initial, problem.end, rtol, atol, max_steps)
        if function(method, parameters, len(parameters), *orbit, out):
            raise RuntimeError("the solver could not be set up")
        return out

    return solve


def cvode(method, problem, folder):
    # mpicc, since the headers of a SUNDIALS built with MPI can include mpi.h.
    command = ["mpicc", "-DLINKAGE=", SOURCES / "cvode_loop.c", "-x", "c", folder / "equations.h"]
    command += ["-lsundials_cvode", "-lsundials_nvecserial"]
    return compiled(build(problem, folder, "cvode", command), method, problem)


def odeint(method, problem, folder):
    command = ["c++", "-std=c++14", "-DLINKAGE=static inline", SOURCES / "odeint_loop.cpp"]
    return compiled(build(problem, folder, "odeint", command), method, problem)


def reference(problem, folder, rtol):
    """Fehlberg 7(8) with purely relative error control, on the first batch."""
    return odeint(1, problem, folder)(problem.parameters[:BATCH], rtol, NO_ATOL, 10**7)


def heyoka(vectors, logarithms, problem, _folder):
    """Its one tolerance is absolute for small states, and so it loses orbits with deep troughs
    unless it integrates the states' logarithms."""
    import heyoka as hy

    hy.set_logger_level_critical()
    u = [hy.expression(f"u{i}") for i in range(len(problem.initial))]
    y = [hy.exp(x) for x in u] if logarithms else u
    rates = python_function(problem.log_rates if logarithms else problem.rates)
    system = list(zip(u, rates(y, hy.par), strict=True))
    width = vectors * hy.recommended_simd_size()
    start = (np.log(problem.initial) if logarithms else problem.initial)[:, None].repeat(width, 1)
    integrators = {}

    def solve(parameters, rtol, _atol):
        if rtol not in integrators:
            integrators[rtol] = hy.taylor_adaptive_batch(system, start, tol=rtol, fast_math=True)
        batch = integrators[rtol]
        state, pars = batch.state, batch.pars
        rows = np.resize(parameters, (-(-len(parameters) // width), width, parameters.shape[1]))
        out = np.empty((len(rows), width, len(problem.initial)))
        for i, block in enumerate(rows):
            batch.set_time(0.0)
            state[:] = start
            pars[:] = block.T
            batch.propagate_until(problem.end, max_steps=MAX_STEPS // 10)
            out[i] = state.T
        return (np.exp(out) if logarithms else out).reshape(-1, len(u))[: len(parameters)]

    return solve


def numbalsoda(method, problem, _folder):
    import numba
    import numbalsoda as library

    address = numba.cfunc(library.lsoda_sig)(python_function(problem.rates, in_place=True)).address
    integrate, times = getattr(library, method), np.array([0.0, problem.end])

    @numba.njit
    def loop(parameters, initial, rtol, atol):
        out = np.full((len(parameters), len(initial)), np.nan)
        for i in range(len(parameters)):
            y, ok = integrate(address, initial.copy(), times, parameters[i], rtol, atol, MAX_STEPS)
            if ok:
                out[i] = y[-1]
        return out

    return lambda parameters, rtol, atol: loop(parameters, problem.initial, rtol, atol)


def diffrax(method, problem, _folder):
    os.environ["EQX_ON_ERROR"] = "nan"  # its FAQ: the default error checks cost time
    import diffrax as dx
    import jax

    jax.config.update("jax_enable_x64", True)
    rates = python_function(problem.rates)

    def orbit(p, rtol, atol):
        return dx.diffeqsolve(
            dx.ODETerm(lambda _t, y, p: jax.numpy.stack(rates(y, p))),
            getattr(dx, method)(),
            t0=0.0,
            t1=problem.end,
            dt0=None,
            y0=jax.numpy.asarray(problem.initial),
            args=p,
            stepsize_controller=dx.PIDController(rtol=rtol, atol=atol),
            adjoint=dx.ForwardMode(),
            max_steps=MAX_STEPS // 5,
            throw=False,
        ).ys[-1]

    orbits = jax.jit(jax.vmap(orbit, in_axes=(0, None, None)))
    return lambda parameters, rtol, atol: np.concatenate(
        [orbits(block, rtol, atol) for block in np.split(parameters, len(parameters) // BATCH)]
    )


def scipy(problem, _folder):
    from scipy.integrate import odeint as lsoda

    warnings.simplefilter("ignore")
    rates, jacobian = python_function(problem.rates), python_function(problem.jacobian)
    n = len(problem.initial)

    def orbit(p, rtol, atol):
        # Arithmetic on Python floats is several times faster than on NumPy scalars.
        y, info = lsoda(
            lambda y, _t: rates(y.tolist(), p),
            problem.initial,
            [0.0, problem.end],
            Dfun=lambda y, _t: np.reshape(jacobian(y.tolist(), p), (n, n)),
            rtol=rtol,
            atol=atol,
            mxstep=MAX_STEPS,
            full_output=True,
        )
        return y[-1] if info["tcur"][-1] >= problem.end else np.full(n, np.nan)

    return lambda parameters, rtol, atol: np.array(
        [orbit(p, rtol, atol) for p in parameters.tolist()]
    )


@dataclass(frozen=True)
class Peer:
    library: str
    method: str
    make: Callable
    stiff: bool  # is it run on the stiff workload?
    nonstiff: bool


PLAIN_CVODE = Peer("CVODE loop", "BDF", partial(cvode, 2), True, True)
PEERS = [
    PLAIN_CVODE,
    Peer("CVODE loop", "Adams", partial(cvode, 1), False, True),
    Peer("Boost.odeint", "Dormand-Prince 5(4)", partial(odeint, 0), False, True),
    Peer("Boost.odeint", "Fehlberg 7(8)", partial(odeint, 1), False, True),
    Peer("Boost.odeint", "Rosenbrock 4", partial(odeint, 2), True, False),
    Peer("heyoka", "batch of 1 vector", partial(heyoka, 1, False), False, True),
    Peer("heyoka", "batch of 2 vectors", partial(heyoka, 2, False), False, True),
    Peer("heyoka", "batch of 4 vectors", partial(heyoka, 4, False), False, True),
    Peer("heyoka", "batch of 1 vector, logarithms", partial(heyoka, 1, True), False, True),
    Peer("heyoka", "batch of 2 vectors, logarithms", partial(heyoka, 2, True), False, True),
    Peer("numbalsoda", "LSODA", partial(numbalsoda, "lsoda"), True, True),
    Peer("numbalsoda", "DOP853", partial(numbalsoda, "dop853"), False, True),
    Peer("diffrax", "Dopri8, jit and vmap", partial(diffrax, "Dopri8"), False, True),
    Peer("diffrax", "Kvaerno5, jit and vmap", partial(diffrax, "Kvaerno5"), True, False),
    Peer("SciPy", "odeint", scipy, True, True),
]
