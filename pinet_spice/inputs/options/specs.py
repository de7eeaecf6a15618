"""Parsed options put together into a spec: terminations, band and limits."""

import dataclasses
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pinet_spice import notation
from pinet_spice.errors import InputError
from pinet_spice.inputs.options.terminations import checked, file_or_impedance, measured_termination
from pinet_spice.inputs.parts.offer import read_offer
from pinet_spice.inputs.touchstone.reader import Touchstone, read_touchstone, require_covered
from pinet_spice.model.arrays import wrap_degrees
from pinet_spice.model.spec import DEFAULT_RETURN_LOSS_DB, MatchSpec, Spec, Sweep, Termination

DEFAULT_POINTS = 201
DEFAULT_SPAN = 0.2
_USUAL_FREQ = 1e3, 3e11
# A bare number up to this has probably lost its MHz.
_BARE_MEGAHERTZ = 1e5


class Files:
    """Reads each file once, from the folder that relative paths start in."""

    def __init__(self, folder: Path = Path()) -> None:
        self.folder = folder
        self.touchstone = cache(read_touchstone)
        self.library = cache(read_offer)


def build_spec(
    given: Mapping[str, Any],
    files: Files,
    warnings: list[str],
    base: Spec | None = None,
    within: Touchstone | None = None,
) -> Spec:
    """`base` supplies what is not given, and `within` is a file that the band must fit."""
    band = given.get("band")
    freq = given.get("freq") or (base.freq if base else sum(band) / 2 if band else None)
    if freq is None:
        raise InputError("the frequency is missing. Give it as in --freq 3.25GHz.")
    if "load" not in given and base is None:
        raise InputError("the load is missing. Give it as in --load 100 or --load antenna.s1p.")
    source, load = (
        _termination(role, given, freq, files, warnings, base) for role in ("source", "load")
    )

    ranges = [end.measured.freq for end in (source, load) if end.measured]
    if band is None:
        band = freq * (1 - DEFAULT_SPAN), freq * (1 + DEFAULT_SPAN)
        if base is not None and base.sweep.low <= freq <= base.sweep.high:
            band = base.sweep.low, base.sweep.high
        if not (base and base.holds_band):
            ranges += [within.freq] if within else []
            band = max([band[0], *(f[0] for f in ranges)]), min([band[1], *(f[-1] for f in ranges)])
            band = float(min(band[0], freq)), float(max(band[1], freq))
    low, high = band
    if not low <= freq <= high:
        raise InputError(
            f"--freq {notation.hertz(freq)} lies outside --band {notation.band(low, high)}. "
            "Check their units."
        )
    for end in (source, load):
        if end.measured is not None:
            require_covered(end.measured.file, end.measured.freq, low, high, "the band")

    points = given.get("points", base.sweep.points if base else DEFAULT_POINTS)
    sweep = Sweep(low, high, points if high > low * (1 + 1e-9) else 1)
    limits = {
        field: given[option]
        for option, field in (
            ("phase_tolerance", "phase_tolerance_deg"),
            ("return_loss", "return_loss_db"),
            ("band_return_loss", "band_return_loss_db"),
        )
        if option in given
    }
    if "phase" in given:
        limits["phase_deg"] = float(wrap_degrees(given["phase"])) + 0.0
        if abs(given["phase"]) > 360:
            warnings.append(
                f"{given['phase']:g}° is taken as {notation.phase(limits['phase_deg'])}."
            )
    if "band_return_loss" in given:
        if "band" not in given and base is None:
            raise InputError("--band-return-loss needs the band. Give it as in --band 2.5GHz:4GHz.")
        # A band goal below the default for f0 must not be overruled by that default.
        limits.setdefault("return_loss_db", min(given["band_return_loss"], DEFAULT_RETURN_LOSS_DB))
    fields = {"source": source, "load": load, "freq": freq, "sweep": sweep, **limits}
    spec = dataclasses.replace(base, **fields) if base else MatchSpec(**fields)

    if spec.measurements and (dropped := sweep.points - len(spec.frequencies)):
        message = (
            f"the measured data has no positive resistance at {dropped} of the band's "
            f"{sweep.points} points"
        )
        if spec.holds_band or dropped == sweep.points:
            raise InputError(f"{message}. Narrow --band, or check the calibration.")
        warnings.append(f"{message}, which are left out of the plots and the check.")
    return spec


def frequency_doubts(raw: Mapping[str, Any], freq: float) -> list[str]:
    """A warning, if the frequency looks like a slip of its unit."""
    typed = str(raw.get("freq") or raw.get("band") or "stored")
    hint = ""
    if freq < _USUAL_FREQ[0]:
        hint = f" Did you mean {freq:g}GHz or {freq:g}MHz?"
    elif freq < _BARE_MEGAHERTZ and not any(map(str.isalpha, typed)):
        hint = f" Did you mean {freq:g}MHz?"
    elif freq <= _USUAL_FREQ[1]:
        return []
    return [f"{notation.hertz(freq)} is an unusual frequency for such a network.{hint}"]


def _termination(
    role: str,
    given: Mapping[str, Any],
    freq: float,
    files: Files,
    warnings: list[str],
    base: Spec | None,
) -> Termination:
    if role not in given and base is not None:
        stored: Termination = getattr(base, role)
        if stored.measured is not None:
            require_covered(stored.measured.file, stored.measured.freq, freq, freq, "--freq")
        return (
            stored
            if freq == stored.freq
            else Termination(
                checked(complex(stored.at(np.array([freq]))[0])), freq, stored.measured
            )
        )
    try:
        value = file_or_impedance(given.get(role, 50), files.folder)
        if isinstance(value, Path):
            file = files.touchstone(value)
            warnings += file.warnings
            return measured_termination(
                file, given.get(f"{role}_port"), freq, role, warnings.append
            )
        if f"{role}_port" in given:
            raise InputError(f"--{role}-port goes with a Touchstone file only. Leave it out.")
    except InputError as error:
        raise InputError(f"--{role}: {error}") from None
    return Termination(value, freq)
