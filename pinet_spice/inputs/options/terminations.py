"""A source or load: a typed impedance, or a port of a Touchstone file."""

import cmath
import os
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pinet_spice import notation
from pinet_spice.errors import InputError
from pinet_spice.inputs.options import quantities
from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.reader import Touchstone, coarse_step, require_covered
from pinet_spice.model.spec import Measured, Termination

MIN_OHMS, MAX_OHMS = 1e-6, 1e9


def file_or_impedance(value: object, folder: Path) -> Path | complex:
    if isinstance(value, os.PathLike):
        return folder / os.path.expanduser(value)
    try:
        return checked(quantities.impedance(value))
    except InputError:
        path = folder / os.path.expanduser(str(value).strip())
        if isinstance(value, str) and (
            os.path.isfile(path) or re.search(r"\.[a-z]\w+$", value, re.I)
        ):
            return path
        raise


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
    file: Touchstone, port: int | None, freq: float, role: str, warn: Callable[[str], None]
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
    return Termination(impedance, freq, data)
