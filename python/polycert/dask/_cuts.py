"""Where to cut the line of heights into slabs. A cut may lie in no root's interval."""

from collections.abc import Sequence
from typing import Any

import dask
import numpy as np
from dask.delayed import Delayed
from numpy.typing import NDArray

SAMPLES = 128
CANDIDATES_PER_CUT = 16
# A lattice of roots is unlikely to have one at this part of the way between two others.
SHARE = (3 - 5**0.5) / 2


def sample(roots: NDArray[Any], seed: int) -> NDArray[Any]:
    """Some of a partition's intervals, each with the number of roots that it stands for."""
    count = min(SAMPLES, len(roots))
    chosen = roots[np.random.default_rng(seed).choice(len(roots), count, replace=False)]
    weights = np.full(count, len(roots) / max(count, 1))
    return np.column_stack([chosen["low"], chosen["high"], weights])


def candidates(samples: NDArray[Any], slabs: int) -> NDArray[Any]:
    """Heights between the sampled intervals, about evenly spread among the roots."""
    low, high, weights = samples[np.argsort(samples[:, 0], kind="stable")].T
    reach = np.maximum.accumulate(high)
    gaps = np.flatnonzero(reach[:-1] < low[1:])
    shares = np.linspace(0, weights.sum(), slabs * CANDIDATES_PER_CUT)
    gaps = gaps[nearest(np.cumsum(weights)[gaps], shares)]
    return np.unique(reach[gaps] * (1 - SHARE) + low[gaps + 1] * SHARE)


def nearest(values: NDArray[Any], targets: NDArray[Any]) -> NDArray[Any]:
    """The positions, without repeats, of the sorted values that are nearest to some target."""
    positions = np.searchsorted((values[:-1] + values[1:]) / 2, targets)
    return np.unique(positions[positions < len(values)])


def count_at(roots: NDArray[Any], heights: NDArray[Any]) -> NDArray[Any]:
    """For each height, how many intervals lie wholly below it, and how many hold it."""
    below = np.searchsorted(np.sort(roots["high"]), heights, side="left")
    begun = np.searchsorted(np.sort(roots["low"]), heights, side="right")
    return np.stack([below, begun - below])


def choose(
    roots: Sequence[Delayed], samples: NDArray[Any], total: int, slabs: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The cuts, and the number of rows in each slab. Too wide intervals leave fewer slabs."""
    heights = candidates(samples, slabs)
    shared = dask.delayed(heights)
    counts = dask.compute(*[dask.delayed(count_at)(own, shared) for own in roots])
    below, holding = np.sum(counts, axis=0)
    heights, below = heights[holding == 0], below[holding == 0]
    chosen = nearest(below, np.arange(1, slabs) * total / slabs)
    return heights[chosen], np.diff(below[chosen], prepend=0, append=total)
