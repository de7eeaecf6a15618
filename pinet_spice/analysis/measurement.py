"""A measured two-port: without its fixture, and against the real terminations."""

import numpy as np

from pinet_spice.model.arrays import Array


def without_delays(freq: Array, s: Array, delays: tuple[float, float]) -> Array:
    """Take a matched, lossless line off each port."""
    advance = np.exp(2j * np.pi * np.outer(freq, delays))
    return s * advance[:, :, None] * advance[:, None, :]


def completed(s: Array) -> Array:
    """S12 and S22 from S11 and S21, as they are for a reciprocal, lossless two-port."""
    s11, s21 = s[:, 0, 0], s[:, 1, 0]
    s22 = -s11.conj() * np.exp(2j * np.angle(s21))
    return np.moveaxis(np.array([[s11, s21], [s21, s22]]), -1, 0)


def renormalised(s: Array, reference: Array, ends: Array) -> Array:
    """From real references, shaped (2,), to power waves on the impedances `ends`, (freq, 2).

    S' = A⁻¹ (S - Γ*) (1 - Γ S)⁻¹ A*, after Kurokawa (1965). It needs no Z or Y matrix, which a
    lone series or shunt part lacks.
    """
    gamma = (ends - reference) / (ends + reference)
    scale = np.sqrt(1 - np.abs(gamma) ** 2) * (1 - gamma) / np.abs(1 - gamma)
    identity = np.eye(2)
    core = (s - gamma.conj()[:, :, None] * identity) @ np.linalg.inv(
        identity - gamma[:, :, None] * s
    )
    return core / scale.conj()[:, :, None] * scale[:, None, :]
