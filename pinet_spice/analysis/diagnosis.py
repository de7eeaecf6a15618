"""The parts that a measured network really has."""

import math
from dataclasses import replace

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.measurement import without_delays
from pinet_spice.analysis.response import part_impedance, scattering
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.result import Diagnosis, Estimate

# RMS distance in S, beyond the noise, past which the model does not describe the board.
POOR_FIT = 0.01
# A smaller deviation is within the tolerance of ordinary parts.
_NOTEWORTHY = 0.02
# A part is not worth a verdict if the data fixes it no better than this.
_UNDETERMINED = 0.1
_MAX_POINTS = 400


def diagnose(circuit: Circuit, freq: Array, s: Array, reference: Array, one_way: bool) -> Diagnosis:
    """Fit each part's value, and a loss for inductors and for capacitors, to the measurement.

    A second fit also frees a delay at each port. If that explains much more, the first fit's
    values have absorbed the fixture and cannot be trusted.
    """
    from scipy.optimize import least_squares

    stride = math.ceil(len(freq) / _MAX_POINTS)
    freq, s = freq[::stride], s[::stride]
    parts, centre = circuit.parts, float(np.median(freq))
    count = len(parts)
    source, load = (np.full(freq.shape, ohms, dtype=complex) for ohms in reference)

    def errors(x: Array) -> Array:
        """x: log factors on the values, two losses as 1/Q, and optionally two delays in radians."""
        z = [
            part_impedance(part, freq, math.exp(x[index]))
            + abs(part.reactance(centre)) * x[count + (part.kind == "C")]
            for index, part in enumerate(parts)
        ]
        model = scattering(circuit, freq, source, load, z)[0]
        if len(x) > count + 2:
            first, second = -x[-2:] / (2 * math.pi * centre)
            model = without_delays(freq, model, (first, second))
        return (model - s)[:, :, : 1 if one_way else 2].reshape(len(freq), -1)

    def fit(start: Array) -> tuple[Array, float, Array]:
        reach = np.array([3.0] * count + [0.3, 0.3] + [10.0] * (len(start) - count - 2))
        found = least_squares(
            lambda x: errors(x).ravel().view(float), start, bounds=(-reach, reach)
        )
        return found.x, math.sqrt(2 * found.cost / (found.fun.size / 2)), found.jac

    x, residual, slopes = fit(np.zeros(count + 2))
    delayed = min(
        (
            fit(np.concatenate((np.zeros(count + 2), [guess, guess])))
            for guess in (0.0, 0.7, 1.5, 3.0)
        ),
        key=lambda found: round(found[1], 6),
    )
    spare = slopes.shape[0] - slopes.shape[1]
    variance = residual**2 * slopes.shape[0] / 2 / max(spare, 1)
    covariance = np.linalg.inv(slopes.T @ slopes + 1e-9 * np.eye(len(x))) * max(variance, 1e-8)
    estimates = tuple(
        Estimate(
            part.name, part.kind, part.value, part.value * math.exp(shift), spread,
            is_off=spread < _UNDETERMINED and abs(shift) > max(_NOTEWORTHY, 3 * spread),
        )
        for part, shift, spread in zip(
            parts, x.tolist(), np.sqrt(np.abs(np.diag(covariance))).tolist(), strict=False
        )
    )  # fmt: skip

    # Noise changes from point to point, and a wrong model does not.
    steps = np.diff(errors(x), n=2, axis=0)
    noise = math.sqrt(np.mean(np.abs(steps) ** 2) / 6) if len(freq) > 10 else 0.0
    misfit = math.sqrt(max(residual**2 - noise**2, 0.0))
    moved = np.abs(delayed[0][:count] - x[:count]).max(initial=0.0)
    # The F statistic for the two extra unknowns.
    gain = (residual**2 - delayed[1] ** 2) / max(delayed[1] ** 2, 1e-12) * (spare - 2) / 2
    doubts = []
    if spare < 4:
        doubts.append("The file has too few points in the band to tell the parts apart.")
    elif gain > 20 and moved > _NOTEWORTHY / 2 and delayed[1] < math.hypot(noise, POOR_FIT):
        more = " and ".join(f"{d / (2 * math.pi * centre) * 1e12:.1f} ps" for d in delayed[0][-2:])
        doubts.append(
            f"The fit is poor as it stands, and much better with a further delay of {more} at "
            "ports 1 and 2. Allow for the fixture with --fixture-delay before changing any part."
        )
    elif misfit > POOR_FIT:
        doubts.append(
            f"The fit is poor: this circuit misses the measurement by {misfit:.3f} in S, whatever "
            "its values. Check the port order, --fixture-delay, the calibration, and whether the "
            "design allows for the pads and vias. No part can be blamed from this fit."
        )
    if doubts:
        unblamed = tuple(replace(one, is_off=False) for one in estimates)
        return Diagnosis(unblamed, residual, False, tuple(doubts))
    return Diagnosis(estimates, residual, True, _advice(estimates))


def _advice(estimates: tuple[Estimate, ...]) -> tuple[str, ...]:
    advice = []
    for one in estimates:
        designed, estimated, corrected = (
            notation.part_value(one.kind, value, 4)
            for value in (one.designed, one.estimated, one.designed**2 / one.estimated)
        )
        if one.uncertainty >= _UNDETERMINED:
            advice.append(f"This measurement says little about {one.part}.")
        elif one.is_off:
            advice.append(
                f"Change {one.part}: it acts as {estimated} "
                f"({one.estimated / one.designed - 1:+.1%}) and should act as {designed}. If the "
                f"right part is fitted, the layout adds the rest: fit {corrected} instead."
            )
    return tuple(advice) or (
        f"No part is clearly more than {_NOTEWORTHY:.0%} off its design value.",
    )
