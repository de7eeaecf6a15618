"""Levenberg–Marquardt for thousands of small problems at once, which scipy does not offer."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pinet_spice.model.arrays import Array

_STEP = 1e-7
_DAMPING_TRIES = np.array([0.03, 1.0, 30.0])


def minimise(
    residuals: Callable[[Array], Array],
    start: Array,
    bounds: tuple[Any, Any],
    iterations: int,
    settled: float = 1e-4,
) -> tuple[Array, Array]:
    """The points found and their sums of squares.

    `start` is (problems, n), and `residuals` maps (k, problems, n) to (k, problems, m). It stops
    early once no problem gains more than the share `settled` twice in a row.
    """
    lower, upper = bounds
    x = np.clip(start, lower, upper)
    problems, n = x.shape
    rows, identity = np.arange(problems), np.eye(n)
    probes = np.vstack((np.zeros(n), identity * _STEP))[:, None, :]
    damping, quiet = np.full(problems, 1e-3), np.zeros(problems)
    with np.errstate(all="ignore"):
        cost = _cost(residuals(x[None]))[0]
        for _ in range(iterations if n else 0):
            sampled = np.nan_to_num(residuals(x + probes), posinf=0.0, neginf=0.0)
            slopes = (sampled[1:] - sampled[0]).transpose(1, 0, 2) / _STEP
            gradient = (slopes @ sampled[0][..., None])[..., 0]
            free = ~(((x <= lower) & (gradient > 0)) | ((x >= upper) & (gradient < 0)))
            normal = slopes @ slopes.transpose(0, 2, 1) * free[:, :, None] * free[:, None, :]
            scale = np.trace(normal, axis1=1, axis2=2) / n + 1e-300
            normal = np.nan_to_num(normal / scale[:, None, None], posinf=0.0, neginf=0.0)
            tries = np.outer(_DAMPING_TRIES, damping)
            steps = np.linalg.solve(
                normal + tries[..., None, None] * identity,
                (gradient * free / scale[:, None])[None, :, :, None],
            )
            trial = np.clip(x - np.nan_to_num(steps[..., 0]), lower, upper)
            costs = _cost(residuals(trial))
            pick = costs.argmin(axis=0)
            best = costs[pick, rows]
            better = best < cost
            quiet = np.where(best < cost * (1 - settled), 0, quiet + np.where(better, 1, 0.5))
            x = np.where(better[:, None], trial[pick, rows], x)
            cost = np.where(better, best, cost)
            damping = np.clip(np.where(better, tries[pick, rows], damping * 1e3), 1e-12, 1e8)
            if (quiet >= 2).all():
                break
    return x, cost


def _cost(residuals: Array) -> Array:
    return np.nan_to_num((residuals**2).sum(axis=-1), nan=np.inf, posinf=np.inf)
