"""A source or load: a typed impedance, or a port of a Touchstone file."""

import cmath
import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from pinet_spice import notation
from pinet_spice.errors import InputError
from pinet_spice.inputs.options import quantities
from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.reader import Touchstone, coarse_step, require_covered
from pinet_spice.model.arrays import Array
from pinet_spice.model.spec import Measured, Termination

MIN_OHMS, MAX_OHMS = 1e-6, 1e9
# Below this, gain is an analyser's noise.
_LEAST_GAIN = 1.05


def file_of(value: object, folder: Path) -> Path | None:
    """None for what is typed as a value."""
    if isinstance(value, os.PathLike):
        return folder / os.path.expanduser(value)
    if not isinstance(value, str):
        return None
    try:
        quantities.impedance(value)
    except InputError:
        path = folder / os.path.expanduser(value.strip())
        if os.path.isfile(path) or re.search(r"\.[a-z]\w+$", value, re.I):
            return path
    return None


def conjugate_of(end: Termination) -> Termination:
    """The source that is matched when it sees this."""
    data = end.measured and replace(end.measured, reflection=end.measured.reflection.conj())
    wanted = ", ".join(filter(None, (notation.ohms(end.impedance), end.meaning)))
    return replace(
        end, impedance=end.impedance.conjugate() + 0, measured=data, meaning=f"to present {wanted}"
    )


def checked(impedance: complex) -> complex:
    if impedance.real <= 0:
        what = "has a negative resistance" if impedance.real < 0 else "is a short"
        if impedance.real == 0 and impedance.imag:
            what = "is purely reactive"
        raise InputError(
            f"{notation.ohms(impedance)} {what}, so it takes no power and cannot be matched. "
            "Give it a positive resistance."
        )
    if impedance.real < MIN_OHMS or abs(impedance) > MAX_OHMS:
        raise InputError(
            f"{notation.ohms(impedance)} is outside the range of 1 µΩ to 1 GΩ. Check the unit."
        )
    return impedance


def measured_termination(
    file: Touchstone,
    port: int | None,
    freq: float,
    role: str,
    warn: Callable[[str], None],
    pigtail: float | Touchstone | None = None,
) -> Termination:
    """The other ports of the file stay terminated in their reference resistances."""
    if (port is None and file.ports > 1) or (port or 1) > file.ports:
        ports = notation.count(file.ports, "port")
        raise FileError(file.path, None, f"has {ports}. Choose one of them with --{role}-port.")
    require_covered(file.path, file.freq, freq, freq, "--freq")
    index = (port or 1) - 1
    data = Measured(
        file.path.name, file.freq, file.s[:, index, index], float(file.reference[index])
    )
    if file.ports > 1 and not (data.reflection.any() or file.s[:, :, index].any()):
        cause = f"port {port} holds only zeros, which are placeholders. Choose a measured port."
        raise FileError(file.path, None, cause)
    meaning = ""
    if pigtail is not None:
        delay, loss = (
            (pigtail, 1.0) if isinstance(pigtail, float) else _pigtail(pigtail, file.freq, freq)
        )
        turned = data.reflection * np.exp(4j * np.pi * file.freq * delay) / loss
        data, meaning = (
            replace(data, reflection=turned),
            f"less {notation.si(delay, 's', 4)} of line",
        )
    if gain := _gain(file, freq):
        warn(gain)
    impedance = complex(data.impedance(freq))
    if not (
        cmath.isfinite(impedance) and impedance.real >= MIN_OHMS and abs(impedance) <= MAX_OHMS
    ):
        size = abs(np.interp(freq, data.freq, data.reflection))
        raise FileError(
            file.path,
            None,
            f"at {notation.hertz(freq)} the data has no positive resistance "
            f"(|S{index + 1}{index + 1}| = {size:.4f}), so nothing can match it. "
            "Check the calibration, or choose another frequency.",
        )
    if coarse := coarse_step(data.freq, data.reflection, freq, role):
        warn(coarse)
    return Termination(impedance, freq, data, meaning=meaning)


def _pigtail(file: Touchstone, at: Array, freq: float) -> tuple[float, Array]:
    """Its one-way delay, and the size of its reflection there and back."""
    if file.ports != 1 or len(file.freq) < 3:
        raise FileError(
            file.path, None, "must be a one-port's sweep of the pigtail, open or shorted."
        )
    require_covered(file.path, file.freq, freq, freq, "--freq")
    reflection = file.s[:, 0, 0]
    phase = np.unwrap(np.angle(reflection))
    slope, start = np.polyfit(file.freq, phase, 1)
    # Towards DC an open comes to no turn, and a short to half a turn.
    phase = phase - np.pi * round(start / np.pi)
    delay = -float(phase @ file.freq / (file.freq @ file.freq)) / (4 * np.pi)
    is_line = (
        np.abs(phase + 4 * np.pi * delay * file.freq).max() < 0.35 and abs(np.sin(start)) < 0.6
    )
    if not (is_line and slope < 0 and np.abs(reflection).min() > 0.5):
        raise FileError(
            file.path,
            None,
            "is not that of an open or shorted line, which reflects nearly all with an even turn "
            "of "
            "phase. Check the file, or give the delay as a time.",
        )
    root = np.sqrt(file.freq)
    nepers = min(float(np.log(np.abs(reflection)) @ root / (root @ root)), 0.0)
    return delay, np.exp(nepers * np.sqrt(at))


def _gain(file: Touchstone, freq: float) -> str | None:
    s = file.s[np.abs(file.freq - freq).argmin()]
    through = np.abs(s - np.diag(np.diag(s))).max()
    if through < _LEAST_GAIN:
        return None
    rollett = ""
    if file.ports == 2 and s[0, 1] and s[1, 0]:
        k = (1 - abs(s[0, 0]) ** 2 - abs(s[1, 1]) ** 2 + abs(np.linalg.det(s)) ** 2) / (
            2 * abs(s[0, 1] * s[1, 0])
        )
        rollett = f", and K = {k:.2f}{', so it can oscillate' if k < 1 else ''}"
    return (
        f"{notation.printable(file.path.name)} has a gain of {20 * np.log10(through):.1f} "
        f"dB{rollett}. "
        "Matching one port alone is not an amplifier design: check stability and the other port."
    )
