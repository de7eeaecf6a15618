"""Good parts for a circuit with too many combinations for an exact search.

Parts are fixed one at a time, the most sensitive first, and the free ones are retuned to make up
for each rounding. A descent over neighbouring values finishes the job.
"""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from pinet_spice.analysis.goal import Goal
from pinet_spice.analysis.least_squares import minimise
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.progress import tracked

_POWER = 4
_DESCENT_STEPS = 25
# Sets the beam's width: wide for a ladder, one for a large shifter.
_EFFORT = 60_000


def good_choices(
    circuit: Circuit,
    goal: Goal,
    z: Array,
    allowed: Sequence[Array],
    share_of: Callable[[Array], Array],
    nearest: Array,
    keep: int,
    residuals_of: Callable[[list[Array]], Array] | None = None,
) -> Array:
    """Rows of catalogue indices. `z` is (catalogue, freq); each of `allowed` is sorted by |X|.

    `residuals_of` the parts' impedances steer the retuning, by default to the least worst share.
    """
    residuals_of = residuals_of or (lambda z: goal.residuals(goal.evaluate(circuit, z), _POWER))
    rows = np.vstack((_beam(circuit, goal, z, allowed, nearest, residuals_of), nearest))
    shares = share_of(rows)
    moves = _moves(len(allowed))
    for _ in range(_DESCENT_STEPS):
        best = shares.min()
        tried = neighbours(rows[shares.argmin()], allowed, moves)
        rows, first = np.unique(np.vstack((rows, tried)), axis=0, return_index=True)
        shares = np.concatenate((shares, share_of(tried)))[first]
        order = np.argsort(shares, kind="stable")[:keep]
        rows, shares = rows[order], shares[order]
        if not shares[0] < best * (1 - 1e-3):
            break
    return rows


def neighbours(row: Array, allowed: Sequence[Array], moves: Array) -> Array:
    """The rows reached by stepping each part through its own list by `moves`."""
    columns = [
        indices[np.clip(np.argmax(indices == index) + steps, 0, len(indices) - 1)]
        for indices, index, steps in zip(allowed, row, moves.T, strict=True)
    ]
    return np.column_stack(columns)


def _moves(count: int) -> Array:
    if count <= 7:
        reach = 2 if count <= 5 else 1
        return np.array(list(itertools.product(range(-reach, reach + 1), repeat=count)))
    single = np.eye(count, dtype=int)
    spans = range(1, count if count <= 12 else 3)
    pairs = [single[span:] + sign * single[:-span] for span in spans for sign in (1, -1)]
    moves = np.vstack((single, *pairs))
    return np.vstack((moves, -moves))


def _beam(
    circuit: Circuit,
    goal: Goal,
    z: Array,
    allowed: Sequence[Array],
    nearest: Array,
    residuals_of: Callable[[list[Array]], Array],
) -> Array:
    count = len(allowed)
    size = np.log(np.abs(z[:, 0].imag))
    lower, upper = (np.array([size[indices[end]] for indices in allowed]) for end in (0, -1))
    width = int(np.clip(_EFFORT // (count**2 * circuit.states * len(goal.freq)), 1, 32))

    def residuals(rows: Array, sizes: Array) -> Array:
        """Each part has the frequency response of the one in `rows`, scaled to `sizes`."""
        scale = np.exp(sizes - size[rows])
        scaled = [z[rows[:, k]] * scale[..., k, None] for k in range(count)]
        return residuals_of(scaled)

    def retuned(rows: Array, sizes: Array, free: Array, iterations: int) -> tuple[Array, Array]:
        def with_free(values: Array) -> Array:
            every = np.broadcast_to(sizes, (*values.shape[:-1], count)).copy()
            every[..., free] = values
            return every

        bounds = lower[free], upper[free]
        values, cost = minimise(
            lambda v: residuals(rows, with_free(v)), sizes[:, free], bounds, iterations
        )
        return with_free(values), cost

    rows = nearest[None]
    sizes = np.log([[abs(part.reactance(goal.freq[0])) for part in circuit.parts]])
    sizes, _ = retuned(rows, sizes, np.arange(count), 10)
    slopes = residuals(rows, sizes + 0.05 * np.eye(count)[:, None]) - residuals(rows, sizes[None])
    order = np.argsort(-np.linalg.norm(slopes[:, 0], axis=-1), kind="stable")
    for done, part in enumerate(tracked(order, "Parts", count)):
        indices, branches = allowed[part], 2 if width == 1 else 4
        closest = np.abs(size[indices] - sizes[:, [part]]).argsort(axis=1, kind="stable")[
            :, :branches
        ]
        rows, sizes = (np.repeat(one, closest.shape[1], axis=0) for one in (rows, sizes))
        rows[:, part] = indices[closest.ravel()]
        sizes[:, part] = size[rows[:, part]]
        sizes, cost = retuned(rows, sizes, order[done + 1 :], 2 if width == 1 else 5)
        kept = np.argsort(cost, kind="stable")[:width]
        rows, sizes = rows[kept], sizes[kept]
    return rows
