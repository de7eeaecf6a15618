"""Judge a measured board, and find which of its parts is off."""

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.diagnosis import diagnose
from pinet_spice.analysis.figures import figures_of
from pinet_spice.analysis.goal import standing_of
from pinet_spice.analysis.measurement import completed, interpolated, response_of, without_delays
from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.reader import Touchstone, coarse_step, require_covered
from pinet_spice.model.result import Check, Result, Verification
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.narrowband.closed_form import by_phase
from pinet_spice.synthesis.narrowband.retuning import build
from pinet_spice.workflows.design import assess


def check_measurement(
    file: Touchstone, spec: Spec, design: Result | None, delays: tuple[float, float]
) -> Check:
    if file.ports != 2:
        cause = f"has {notation.count(file.ports, 'port')}. Measure the board as a two-port (.s2p)."
        raise FileError(file.path, None, cause)
    require_covered(file.path, file.freq, spec.freq, spec.freq, "the design frequency")
    require_covered(file.path, file.freq, spec.sweep.low, spec.sweep.high, "the band")
    if not file.s[:, 1, 0].any():
        raise FileError(file.path, None, "S21 is zero throughout. Measure the transmission too.")
    if not (file.s[:, 0, 0].any() or file.s[:, 0, 1].any()):
        raise FileError(file.path, None, "S11 is zero throughout. Measure the reflection too.")
    warnings, notes = list(file.warnings), []
    s = without_delays(file.freq, file.s, delays)
    one_way = not file.s[:, 0, 1].any() or bool(file.s[:, 0, 0].any() and not file.s[:, 1, 1].any())
    if one_way:
        s = completed(s)
        is_reference = spec.load.is_resistor and spec.load.impedance == file.reference[1]
        affected = (
            "the output match is an estimate" if is_reference else "all figures are estimates"
        )
        warnings.append(
            "the file holds placeholders for S12 and S22. They are worked out as for a lossless "
            f"board, so {affected}. Measure both directions to be sure."
        )

    inside = (file.freq >= spec.sweep.low) & (file.freq <= spec.sweep.high)
    freq = np.union1d(file.freq[inside], [spec.sweep.low, spec.sweep.high])
    freq = np.concatenate(([spec.freq], spec.passive(freq)))
    response = response_of(freq, interpolated(freq, file.freq, s), file.reference, spec)
    figures = figures_of(response, spec)
    if coarse := coarse_step(file.freq, s, spec.freq, "board"):
        warnings.append(coarse)

    if design is None and (wanted := spec.limit("phase")):
        ladder = by_phase(False, spec.source.impedance, spec.load.impedance, wanted.reference)
        if ladder is not None:
            design = assess(build(ladder, spec.freq), spec)
            notes.append("Without --design, the board is compared with the ideal π for this spec.")
    diagnosis = None
    if design is not None and design.circuit.parts and inside.any():
        diagnosis = diagnose(design.circuit, file.freq[inside], s[inside], file.reference, one_way)
    return Check(
        file=file.path.name,
        subject="board",
        spec=spec,
        verification=Verification(),
        response=response,
        figures=figures,
        misses=standing_of(response, spec).misses,
        design=design,
        diagnosis=diagnosis,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )
