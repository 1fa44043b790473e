"""Counts the sets of a sweep in cells, a piece at a time, so that memory does not grow with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from episweep.errors import Error
from episweep.result import Floats, Result

Counts = NDArray[np.int64]

MOST_LEVELS = 512  # a quantity with no more values than this gets a cell for each
SURVEYED = 200_000  # about this many values decide an axis's scale


@dataclass(frozen=True)
class Axis:
    """Cells along a parameter or an output. The end cells take what lies beyond the edges."""

    name: str
    edges: Floats
    log: bool
    levels: Floats | None = None  # the few values it takes, one to a cell

    @property
    def cells(self) -> int:
        return len(self.edges) - 1

    @property
    def centres(self) -> Floats:
        low, high = self.edges[:-1], self.edges[1:]
        return np.sqrt(low) * np.sqrt(high) if self.log else (low + high) / 2

    def locate(self, values: Floats) -> Counts:
        if self.levels is not None:
            return np.searchsorted(self.edges[1:-1], values, side="right")
        low, high = self.edges[[0, -1]]
        values = np.clip(values, low, high)
        if self.log:
            values, low, high = np.log(values), np.log(low), np.log(high)
        place = (values - low) * (self.cells / (high - low))
        return np.asarray(np.minimum(place, self.cells - 1), np.int64)


@lru_cache(maxsize=16)
def _survey(result: Result, name: str) -> tuple[Floats, Floats | None]:
    """A random sample of the finite values, the extremes included, and the levels if few."""
    random = np.random.default_rng(0)
    sample: list[Floats] = []
    levels: Floats | None = np.empty(0)
    for rows in result.pieces():
        values = result.values(name, rows)
        values = values[np.isfinite(values)]
        if len(values) == 0:
            continue
        if levels is not None:
            levels = np.union1d(levels, values[: 4 * MOST_LEVELS])
            levels = np.union1d(levels, values) if len(levels) <= MOST_LEVELS else levels
            levels = levels if len(levels) <= MOST_LEVELS else None
        wanted = len(values) * SURVEYED // len(result)
        sample.append(values if wanted >= len(values) else random.choice(values, wanted))
        sample.append(np.array([values.min(), values.max()]))
    if not sample:
        raise Error(f"{name} has no finite value in {result.path}")
    surveyed = np.concatenate(sample)
    repeats = levels is not None and (result.method == "grid" or 4 * len(levels) <= len(surveyed))
    return surveyed, levels if repeats else None


def _spans_decades(values: Floats) -> bool:
    low, middle, high = np.quantile(values, [0.01, 0.5, 0.99])
    return bool(high > 20 * low and middle - low < 0.2 * (high - low))


def _edges_around(levels: Floats) -> Floats:
    if len(levels) == 1:
        level = float(levels[0])
        return np.array([level - (abs(level) or 1) / 2, level + (abs(level) or 1) / 2])
    middles = (levels[1:] + levels[:-1]) / 2
    return np.concatenate([[2 * levels[0] - middles[0]], middles, [2 * levels[-1] - middles[-1]]])


def make_axis(result: Result, name: str, cells: int, edge_at: float | None = None) -> Axis:
    """Even cells on the scale that suits the values; `edge_at` then lies between two cells."""
    values, levels = _survey(result, name)
    is_output = name not in result.parameters
    positive = values[values > 0]
    # An output that is exactly 0 in places, like R0 or a prevalence, keeps its log axis.
    may_log = len(positive) == len(values) or (is_output and levels is None and values.min() >= 0)
    log = may_log and len(positive) > 0 and (result.is_log(name) or _spans_decades(positive))
    scaled = np.log(positive) if log else values
    if levels is None and scaled.min() == scaled.max():
        levels, log = np.unique(values), False
    if levels is not None:
        edges = np.exp(_edges_around(np.log(levels))) if log else _edges_around(levels)
        return Axis(name, edges, log, levels)

    low, high = np.quantile(scaled, [0.001, 0.999]) if is_output else (0, 0)
    if low == high:
        low, high = scaled.min(), scaled.max()
    edges = np.linspace(low, high, cells + 1)
    if edge_at is not None and low < (pinned := np.log(edge_at) if log else edge_at) < high:
        edges += pinned - edges[np.argmin(abs(edges - pinned))]
    return Axis(name, np.exp(edges) if log else edges, log)


def count_cells(result: Result, coded: str, axes: Sequence[Axis]) -> Counts:
    """counts[cell on each axis..., code] over the finished sets, for a dataset such as "regime"."""
    shape = (*(axis.cells for axis in axes), len(result.labels(coded)))
    counts = np.zeros(int(np.prod(shape)), np.int64)
    for rows in result.pieces():
        codes = result.codes(coded, rows)
        columns = [result.values(axis.name, rows) for axis in axes]
        shown = np.logical_and.reduce([codes >= 0, *(~np.isnan(values) for values in columns)])
        places = [axis.locate(values[shown]) for axis, values in zip(axes, columns, strict=True)]
        flat = np.ravel_multi_index((*places, codes[shown]), shape)
        counts += np.bincount(flat, minlength=len(counts))
    return counts.reshape(shape)


def _stratified_sample(
    result: Result, coded: str, groups: Counts, most: int = 30_000
) -> tuple[Floats, Counts, Floats]:
    """Up to about `most` sets of each group of codes: their parameters, groups and weights."""
    sizes = np.bincount(groups, count_cells(result, coded, []))
    chance = np.minimum(1, most / np.maximum(sizes, 1))
    random = np.random.default_rng(0)
    points, members = [], []
    for rows in result.pieces():
        codes = result.codes(coded, rows)
        taken = np.flatnonzero((codes >= 0) & (random.random(len(codes)) < chance[groups[codes]]))
        points.append([result.values(name, rows)[taken] for name in result.parameters])
        members.append(groups[codes[taken]])
    group = np.concatenate(members)
    return np.concatenate(points, axis=1), group, 1 / chance[group]


def _quantile_cells(values: Floats, weights: Floats, cells: int) -> Counts:
    order = np.argsort(values)
    share = np.cumsum(weights[order]) / weights.sum()
    cuts = values[order][np.searchsorted(share, np.arange(1, cells) / cells)]
    return np.searchsorted(cuts, values)


def _entropy(weights: Floats) -> float:
    shares = weights[weights > 0] / weights.sum()
    return float(-(shares * np.log(shares)).sum())


def best_pair(result: Result, claim: str | None = None) -> tuple[str, str]:
    """The two parameters that tell most about where `claim` fails or, without one, the regime.

    The measure is mutual information on a coarse grid, so it sees a pair that matters only jointly.
    A claim with no counterexample is separated by its other verdicts.
    """
    names = result.parameters
    if len(names) < 2:
        raise Error("a map needs two parameters that vary")
    if len(names) == 2:
        return names[0], names[1]
    coded = result.coded_name(claim)
    labels = np.array(result.labels(coded))
    groups = np.arange(len(labels))
    if count_cells(result, coded, [])[labels == "counterexample"].any():
        groups = (labels == "counterexample").astype(np.int64)
    points, group, weights = _stratified_sample(result, coded, groups)
    if len(group) == 0:
        raise Error(f"{result.path} has no finished set")

    # With few sets outside the largest group, a fine grid would fit their noise.
    cells = int(np.clip(np.sqrt((len(group) - np.bincount(group).max()) / 5), 2, 16))
    places = [_quantile_cells(values, weights, cells) for values in points]

    def doubt_left(pair: tuple[int, ...]) -> float:
        cell = places[pair[0]] * cells + places[pair[1]]
        joint = np.bincount(cell * len(labels) + group, weights).astype(np.float64)
        return _entropy(joint) - _entropy(np.bincount(cell, weights).astype(np.float64))

    first, second = min(combinations(range(len(names)), 2), key=doubt_left)
    return names[first], names[second]
