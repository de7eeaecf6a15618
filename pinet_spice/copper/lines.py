"""A millimetre of track of a given width, at one frequency."""

import math
import warnings
from functools import lru_cache
from typing import NamedTuple

from pinet_spice.copper.cross_section import capacitance
from pinet_spice.model.layout import Stackup

LIGHT = 299_792_458.0
MU_0 = 4e-7 * math.pi
COPPER_OHM_M = 1.72e-8
_ER_HOLDS_AT = 1e9
# A coplanar line's fence of vias adds capacitance, which fades with its distance over the height.
_FENCE_SHARE, _FENCE_SETBACK = 0.15, 0.3


class PerMillimetre(NamedTuple):
    impedance: float
    delay: float
    resistance: float
    conductance: float

    @property
    def effective_er(self) -> float:
        return (self.delay * 1e3 * LIGHT) ** 2


def permittivity(stackup: Stackup, freq: float) -> float:
    """A lossy laminate's er falls with frequency (Djordjević et al., 2001)."""
    return stackup.er * (1 - 2 / math.pi * stackup.tand * math.log(max(freq, 1e4) / _ER_HOLDS_AT))


@lru_cache(maxsize=1024)
def track(stackup: Stackup, width: float, slot: float | None, freq: float) -> PerMillimetre:
    """Microstrip, or with a `slot` a coplanar line whose grounds start that far from its middle."""
    er = permittivity(stackup, freq)
    if slot is None:
        impedance, effective, ohms = _microstrip(stackup, width, freq)
    else:
        to_fence = slot - width / 2 + _FENCE_SETBACK
        er *= 1 + _FENCE_SHARE * math.exp(-math.pi * to_fence / stackup.height)
        impedance, effective, ohms = _coplanar(stackup, width, slot, er, freq)
    delay = math.sqrt(effective) / LIGHT
    in_board = er * (effective - 1) / (effective * (er - 1))
    siemens = 2 * math.pi * freq * delay / impedance * in_board * stackup.tand
    direct = COPPER_OHM_M / (width * stackup.thickness * 1e-6)
    return PerMillimetre(impedance, delay / 1e3, math.hypot(ohms, direct) / 1e3, siemens / 1e3)


def _microstrip(stackup: Stackup, width: float, freq: float) -> tuple[float, float, float]:
    """Impedance, effective permittivity and the skin's ohms a metre."""
    import skrf

    with warnings.catch_warnings():
        # It warns where the skin is deeper than the copper, for which `track` has a term.
        warnings.simplefilter("ignore")
        line = skrf.media.MLine(
            skrf.Frequency.from_f([freq], unit="Hz"),
            w=width / 1e3,
            h=stackup.height / 1e3,
            t=stackup.thickness / 1e3,
            ep_r=stackup.er,
            tand=max(stackup.tand, 1e-9),
            rho=COPPER_OHM_M,
            f_epr_tand=_ER_HOLDS_AT,
        )
        impedance = float(line.z0[0].real)
    return (
        impedance,
        float(line.ep_reff_f[0].real),
        2 * impedance * float(line.alpha_conductor[0].real),
    )


def _coplanar(
    stackup: Stackup, width: float, slot: float, er: float, freq: float
) -> tuple[float, float, float]:
    """The loss is by Wheeler's rule: from the inductance gained when the metal recedes."""
    shape = width, slot, stackup.height, stackup.thickness
    recess = stackup.thickness / 50
    filled, air, receded = (
        capacitance(*shape, er),
        capacitance(*shape, 1),
        capacitance(*shape, 1, recess),
    )
    gained = (1 / receded - 1 / air) / LIGHT**2 / (recess / 1e3)
    skin = math.sqrt(math.pi * freq * MU_0 * COPPER_OHM_M)
    return 1 / (LIGHT * math.sqrt(filled * air)), filled / air, skin * gained / MU_0


@lru_cache(maxsize=64)
def fifty_ohm_width(stackup: Stackup, gap: float | None, freq: float) -> float:
    """To a hundredth of a millimetre. With a `gap`, that of a coplanar line."""
    width = min(2 * stackup.height, 5 * gap if gap else math.inf)
    for _ in range(12):
        ohms = track(stackup, width, gap and width / 2 + gap, freq).impedance
        if abs(ohms - 50) < 0.1:
            break
        width *= (ohms / 50) ** (2.5 if gap else 1.6)
    return max(round(width, 2), 0.01)


def via_inductance(height: float, drill: float) -> float:
    """Of a via from the top to the plane below (Goldfarb and Pucel, 1991)."""
    radius = drill / 2
    slant = math.hypot(radius, height)
    return (
        MU_0
        / (2 * math.pi)
        * (height * math.log((height + slant) / radius) + 1.5 * (radius - slant))
        / 1e3
    )
