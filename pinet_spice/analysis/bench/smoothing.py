"""A noisy sweep at a few frequencies, with less noise."""

import math

import numpy as np

from pinet_spice.model.arrays import Array

_WINDOWS = (81, 41, 21, 11, 5)


def noise_of(s: Array) -> float:
    """Of each half of an entry. Noise changes from point to point, and a response does not."""
    if len(s) < 8:
        return 0.0
    steps = np.diff(s, n=4, axis=0)
    return float(np.median(np.abs([steps.real, steps.imag])) / 0.6745 / math.sqrt(70))


def smoothed(freq: Array, s: Array, at: Array) -> tuple[Array, Array]:
    """Values and their noise, each from the widest cubic that stays within the noise."""
    flat, noise = s.reshape(len(s), -1), noise_of(s)
    values = np.column_stack([np.interp(at, freq, entry) for entry in flat.T])
    noises = np.full(len(at), noise)
    for index, centre in enumerate(at):
        for width in (one for one in _WINDOWS if one <= len(freq)):
            first = min(max(int(np.searchsorted(freq, centre)) - width // 2, 0), len(freq) - width)
            x, y = freq[first : first + width] - centre, flat[first : first + width]
            powers = np.vander(x / np.abs(x).max(), 4, increasing=True)
            inverse = np.linalg.pinv(powers)
            left = np.sum(np.abs(y - powers @ inverse @ y) ** 2) / (2 * (width - 4) * y.shape[1])
            if width == _WINDOWS[-1] or left <= noise**2 * (1 + 3 / math.sqrt(width * y.shape[1])):
                values[index], noises[index] = inverse[0] @ y, noise * np.linalg.norm(inverse[0])
                break
    return values.reshape(len(at), *s.shape[1:]), noises
