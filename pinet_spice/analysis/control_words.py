"""A shifter's table from wanted phase to control word."""

from typing import NamedTuple

import numpy as np

from pinet_spice.analysis.measures import phase_errors
from pinet_spice.analysis.response import respond
from pinet_spice.model.result import Result


class ControlWord(NamedTuple):
    wanted: float
    state: int
    word: str
    at_centre: float
    peak_error: float


def control_words(result: Result) -> list[ControlWord]:
    """Phases are against the mean over the states, as the errors are."""
    bits, response = len(result.circuit.bits), respond(result.circuit, result.spec)
    at_centre = phase_errors(response.centre[:, 1, 0])
    peak = np.abs(phase_errors(response.s[..., 1, 0])).max(axis=1)
    wanted = [0.0 - state * 360 / 2**bits for state in range(2**bits)]
    return [
        ControlWord(
            angle, state, f"{state:0{bits}b}", angle + float(at_centre[state]), float(peak[state])
        )
        for state, angle in enumerate(wanted)
    ]
