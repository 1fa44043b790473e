"""episweep against other solvers on the same sets, on one core, at equal or smaller error."""

import math
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np

from harness import WORKLOADS, digits, one_core, table
from problem import load_problem
from program import instruction_sets, read_yaml
from solvers import BATCH, NO_ATOL, PEERS, PLAIN_CVODE, reference

LOOSEST, TIGHTEST = 9, 42  # a peer's tolerance is 10^(-rung/3)
PEER_SECONDS = 0.5  # each timed run of a peer takes about this long, or one batch
CLOSE = 20  # a peer within this ratio is timed again, in turn with us
HEADER = ["Solver", "Tolerance", "Error: median", "90%", "99%", "Sets a second", "Ratio"]


@dataclass
class Outcome:
    tolerance: float
    errors: np.ndarray  # the median, and the 90th and 99th percentiles
    rate: float
    sweep: tuple = ()  # ours: the job and its number of sets
    lead: float = math.nan  # a close peer's: our speed over its own, timed side by side

    def behind(self, ours):
        return ours.rate / self.rate if math.isnan(self.lead) else self.lead

    def row(self, name, ours):
        errors = [f"{x:.1e}" if x < 1 else "lost" for x in self.errors]
        ratio = digits(self.behind(ours))
        return [name, f"{self.tolerance:.1e}", *errors, digits(self.rate), ratio]


def errors_of(states, truth):
    """An orbit's error is that of its worst state over its largest state, and 1 if it is lost."""
    with np.errstate(all="ignore"):
        errors = np.abs(states[: len(truth)] - truth).max(axis=1) / np.abs(truth).max(axis=1)
    return np.quantile(np.fmin(errors, 1), [0.5, 0.9, 0.99])


def match_error(errors_at, goal):
    """Finds the last rung at which the 90th percentile is still no better than `goal`. So the peer
    works no harder than we did, and what is left of a rung goes in its favour."""
    worse, better, rung = LOOSEST, TIGHTEST, 24
    seen = {}
    while better - worse > 1:
        seen[rung] = errors_at(rung)
        # Too tight a tolerance runs out of steps or drowns in rounding, and the errors grow again.
        too_tight = worse in seen and seen[rung][0] > 10 * seen[worse][0]
        is_worse = seen[rung][1] >= goal and not too_tight
        worse, better = (rung, better) if is_worse else (worse, rung)
        # Errors follow tolerances roughly in proportion.
        guess = rung + math.floor(3 * math.log10(max(seen[rung][1], 1e-17) / goal))
        rung = min(max(guess, worse + 1), better - 1, rung + 3)
    return worse, seen[worse] if worse in seen else errors_at(worse)


def measure_peer(bench, peer, problem, folder, truth, ours):
    # Some peers print a warning for each orbit that they lose.
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    solve = peer.make(problem, folder)
    # Troughs fall far below any usual atol. There the peers are both faster and right without one.
    has_troughs = folder.name == "horizon"

    def run(rung, count):
        rtol = 10 ** (-rung / 3)
        return solve(problem.parameters[:count], rtol, NO_ATOL if has_troughs else rtol * 1e-3)

    rung, errors = match_error(lambda rung: errors_of(run(rung, BATCH), truth), ours.errors[1])
    began = time.perf_counter()
    run(rung, BATCH)
    batches = max(1, round(PEER_SECONDS / (time.perf_counter() - began)))
    count = min(BATCH * batches, len(problem.parameters))
    outcome = Outcome(10 ** (-rung / 3), errors, count / bench.seconds(lambda: run(rung, count)))
    if ours.rate < CLOSE * outcome.rate:
        count = min(4 * count, len(problem.parameters))
        runs = (count, lambda: run(rung, count)), bench.timed_sweep(*ours.sweep)
        (outcome.rate, _), (_, outcome.lead) = bench.side_by_side(*runs)
    return outcome


class Race:
    """Runs a workload with the solver auto, and holds what the others need to run the same sets."""

    def __init__(self, bench, name):
        self.bench = bench
        self.job = WORKLOADS / f"{name}.yaml"
        self.folder = bench.folder / name
        self.folder.mkdir(exist_ok=True)
        self.keys = read_yaml(self.job)
        self.count = bench.sets(int(self.keys["samples"]))
        rate = bench.rate(self.job, self.count)
        self.varied = bench.columns("parameters")
        self.problem = load_problem(self.job, self.varied)
        self.truth = reference(self.problem, self.folder, 1e-14)
        self.ours = self.outcome(rate, self.job, self.count)

    def outcome(self, rate, *sweep):
        """Reads the errors of the program's last run."""
        courses = self.bench.columns("trajectory")
        states = np.column_stack([courses[name][:, -1] for name in self.problem.names])
        return Outcome(float(self.keys["rtol"]), errors_of(states, self.truth), rate, sweep)

    def against(self, peers, ours):
        """Returns the outcome of each peer that ran, and the table's rows."""
        outcomes, rows = {}, []
        for peer in peers:
            name = f"{peer.library}: {peer.method}"
            if self.bench.peers not in name:
                continue
            task = (self.bench, peer, self.problem, self.folder, self.truth, ours)
            print(f"{self.job.stem}: {name}", file=sys.stderr)
            # A process each, since several of them bring their own LLVM and thread pools.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                try:
                    outcomes[peer] = pool.submit(measure_peer, *task).result()
                    rows.append(outcomes[peer].row(name, ours))
                except (ImportError, OSError, RuntimeError) as error:
                    rows.append([name, f"not run: {str(error).splitlines()[0]}", *[""] * 5])
        return outcomes, rows

    def run(self):
        """Prints the table, and returns our speed over that of each peer."""
        is_stiff = self.job.stem == "stiff"
        peers = [peer for peer in PEERS if (peer.stiff if is_stiff else peer.nonstiff)]
        outcomes, rows = self.against(peers, self.ours)
        doubt = errors_of(reference(self.problem, self.folder, 1e-13), self.truth)[1]
        table(
            self.job.stem,
            HEADER,
            [self.ours.row("**episweep**", self.ours), *rows],
            f"{self.count:,} sets. At the 90th percentile, the reference moves by {doubt:.0e} "
            "when its tolerance is loosened tenfold.",
        )
        return {peer: outcome.behind(self.ours) for peer, outcome in outcomes.items()}

    def lead(self, ratios, rivals, goal, chosen=lambda _peer: True):
        """Records our lead over the fastest of the chosen peers."""
        leads = [ratio for peer, ratio in ratios.items() if chosen(peer)]
        what = f"{self.job.stem}: times {rivals}"
        if leads or not self.bench.peers:
            self.bench.target(what, min(leads, default=math.nan), at_least=goal)


@one_core()
def horizon(bench):
    race = Race(bench, "horizon")
    ratios = race.run()
    goal = 15 if os.environ.get("EPISWEEP_ISA", instruction_sets()[-1]) == "avx512" else 7
    race.lead(ratios, "Boost.odeint", goal, lambda peer: peer.library == "Boost.odeint")
    race.lead(ratios, "the plain CVODE loop", 200, lambda peer: peer is PLAIN_CVODE)
    race.lead(ratios, "the fastest peer", 1.5)


@one_core()
def stiff(bench):
    race = Race(bench, "stiff")
    race.lead(race.run(), "the plain CVODE loop", 30, lambda peer: peer is PLAIN_CVODE)


@one_core()
def wide(bench):
    race = Race(bench, "wide")
    race.lead(race.run(), "the fastest peer", 1)


@one_core()
def kernels(bench):
    """The horizon workload with each instruction set, and with the solver cvode."""
    race = Race(bench, "horizon")
    *older, best = instruction_sets()
    rows = [race.ours.row(f"auto: {best}", race.ours)]
    for name in reversed(older):
        rate = bench.rate(race.job, race.count, env={"EPISWEEP_ISA": name})
        rows.append(race.outcome(rate).row(f"auto: {name}", race.ours))
    table("Instruction sets, on horizon", HEADER, rows)

    count = bench.sets(1000)
    job = bench.cvode_job(race.job, race.varied, count)
    ours = race.outcome(bench.rate(job, count), job, count)
    outcomes, rows = race.against([PLAIN_CVODE], ours)
    table("The solver cvode, on horizon", HEADER, [ours.row("**episweep**: cvode", ours), *rows])
    ratios = {peer: outcome.behind(ours) for peer, outcome in outcomes.items()}
    race.lead(ratios, "the plain CVODE loop, with the solver cvode", 1.6)
