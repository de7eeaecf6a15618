"""Smooth a part's noisy data by local regression.

An inductor's jωY and a capacitor's jωZ are both close to q = a - bω², through the first resonance
too. What is measured with even noise is the S-parameter u = jω / (q + jω), so q is fitted to that.
"""

import numpy as np

from pinet_spice.model.arrays import Array

_KNOTS = 120
# In ln f. Each knot takes the narrowest window that brings its error down to the share below.
_WIDTHS = (0.03, 0.08, 0.2, 0.4, 0.8)
_WANTED_ERROR = 0.002


def local_mean(freq: Array, values: Array, trusted: Array) -> Array:
    """Over about a third of an octave each way."""
    log = np.log(freq)
    sums = np.concatenate(([0], np.cumsum(values * trusted)))
    counts = np.concatenate(([0], np.cumsum(trusted)))
    low, high = np.searchsorted(log, log - 0.25), np.searchsorted(log, log + 0.25)
    count = counts[high] - counts[low]
    return np.where(count > 0, (sums[high] - sums[low]) / np.maximum(count, 1), values)


def smoothed(freq: Array, u: Array, trusted: Array, noise: float) -> tuple[Array, Array]:
    """q, with `freq` standing for ω, and the standard error of each of its two parts."""
    knots = freq if len(freq) <= _KNOTS else np.geomspace(freq[0], freq[-1], _KNOTS)
    ratio = freq / knots[:, None]
    x, distance = ratio**2 - 1, np.log(ratio) ** 2
    windows = [np.exp(-distance / (2 * width**2)) for width in _WIDTHS]
    u = np.where(u == 0, 1e-9, u)
    fitted = u
    # Gauss-Newton. Weights from the noisy data alone would bias the result.
    for _ in range(3):
        slope = 1j * fitted**2 / freq
        target = 1j * freq * (1 / fitted - 1) + (u - fitted) / slope
        weight = trusted * np.abs(slope) ** 2
        best, error = np.zeros(len(knots), complex), np.full(len(knots), np.inf)
        for window in windows:
            w = window * weight
            total = w.sum(axis=1, keepdims=True) + 1e-300
            centre = (w * x).sum(axis=1, keepdims=True) / total
            offset = x - centre
            spread = (w * offset**2).sum(axis=1, keepdims=True) / total
            shares = w / total * (1 - centre * offset / (spread + 1e-12))
            own = noise * np.sqrt((shares**2 / (weight + 1e-300)).sum(axis=1))
            # A window with too few points cannot reach a knot that lies beside them.
            reaches = (np.abs((shares * x).sum(axis=1)) < 0.01) & (total[:, 0] > 1e-200)
            # Near the resonance q itself vanishes, and is no measure of what is wanted.
            scale = np.maximum(np.abs(best), 0.3 * np.abs(best[: len(best) // 2]).mean())
            better = reaches & (error > _WANTED_ERROR * scale) & (own < error)
            # A wider window that moves the result by more than the noise is bending the curve.
            wider = shares @ target
            better &= np.abs(wider - best) < 3 * error
            best, error = np.where(better, wider, best), np.where(better, own, error)
        q = np.interp(freq**2, knots**2, best)
        fitted = 1j * freq / (q + 1j * freq)
    return q, np.interp(freq, knots, np.minimum(error, 1e6 * np.abs(best).max()))
