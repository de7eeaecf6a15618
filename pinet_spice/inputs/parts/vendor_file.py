"""A vendor's two-port file as one part."""

import re

import numpy as np

from pinet_spice.inputs.parts.numbers import label_of_number
from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.reader import Touchstone
from pinet_spice.model.library import PartData
from pinet_spice.model.parts import LOSSLESS
from pinet_spice.notation import printable

_PART_NUMBER = re.compile(r"part\s?(?:number|no\.?|name)\s?[:=]\s*(\S+)", re.I)


def part_data(file: Touchstone) -> PartData:
    """In series, a lone part has S11 + S21 = 1; in shunt, S21 - S11 = 1."""
    if file.ports != 2 or file.reference[0] != file.reference[1]:
        raise FileError(file.path, None, "it is not a two-port with one reference resistance")
    (s11, s12), (s21, s22) = file.s.transpose(1, 2, 0)
    as_series = np.maximum(np.abs(s11 + s21 - 1), np.abs(s22 + s12 - 1))
    as_shunt = np.maximum(np.abs(s21 - s11 - 1), np.abs(s12 - s22 - 1))
    with np.errstate(all="ignore"):
        if np.median(as_series) <= np.median(as_shunt):
            stray, impedance = as_series, ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21)
        else:
            stray, impedance = as_shunt, 2 * s21 / ((1 - s11) * (1 - s22) - s12 * s21)
    sound = np.isfinite(impedance) & (impedance.imag != 0) & (file.freq > 0)
    if not sound.any():
        raise FileError(file.path, None, "its data shows no reactance")
    stated = _PART_NUMBER.search(file.comments)
    number = stated[1] if stated else re.sub(r"(?i)[_-](series|shunt)$", "", file.path.stem)
    freq, impedance = file.freq[sound], impedance[sound] * file.reference[0]
    first = int(np.argmax(np.abs(impedance.imag) > np.abs(impedance.real)))
    lowest = LOSSLESS.part(impedance[first].imag, freq[first])
    turned = np.flatnonzero(impedance[first:].imag * impedance[first].imag <= 0) + first
    return PartData(
        printable(number),
        lowest.kind,
        label_of_number(printable(number)),
        freq,
        impedance,
        stray[sound],
        float(lowest.value),
        float(freq[turned[0]]) if turned.size else None,
    )
