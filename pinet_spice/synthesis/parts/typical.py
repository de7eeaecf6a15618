"""Typical chips, in the form of a vendor's data."""

import math
from functools import lru_cache

import numpy as np

from pinet_spice.model import chips
from pinet_spice.model.library import PartData
from pinet_spice.model.parts import KINDS, Label
from pinet_spice.notation import part_value

_POINTS_PER_OCTAVE = 48
# Nearer to resonance than this, makers differ by more than the parts' tolerance many times over.
_TRUSTED_SHARE_OF_RESONANCE = 0.6


@lru_cache(maxsize=8)
def typical_parts(package: str, low: float, high: float, top: float) -> tuple[PartData, ...]:
    """With data from `low` to `high`, for use up to `top`."""
    freq = np.geomspace(low, high, min(2000, math.ceil(_POINTS_PER_OCTAVE * math.log2(high / low))))
    return tuple(
        PartData(
            name=part_value(kind, value),
            kind=kind,
            label=Label(value, spread, package, origin="typical"),
            freq=freq,
            impedance=chips.impedance(kind, value, package, freq),
            stray=np.zeros_like(freq),
            low_frequency_value=chips.mounted_value(kind, value, package),
            resonance=resonance,
        )
        for kind in KINDS
        for value, spread in chips.on_sale(kind, package)
        if top < _TRUSTED_SHARE_OF_RESONANCE * (resonance := chips.resonance(kind, value, package))
    )
