"""A result in words and tables. The terminal and the report show the same ones."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.figures import phase_errors
from pinet_spice.model.circuit import Part, placed_parts
from pinet_spice.model.packages import package_of
from pinet_spice.model.result import (
    Check,
    Figures,
    MatchFigures,
    Result,
    Verification,
    Yield,
)
from pinet_spice.model.spec import Spec, Termination, Tolerances

_TOPOLOGIES = {"pi": "π-network", "tee": "T-network", "l": "L-network"}


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    remark: str = ""


class Verdict(NamedTuple):
    question: str
    status: str
    word: str
    detail: str


def _answer(question: str, passed: bool, detail: str) -> Verdict:
    status = "pass" if passed else "fail"
    return Verdict(question, status, status.upper(), detail)


@dataclass
class Summary:
    """`appendix` is too long for a terminal, and goes into the report alone."""

    title: str
    goal: str
    verdicts: list[Verdict]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    main: list[Table] = field(default_factory=list)
    further: list[Table] = field(default_factory=list)
    appendix: list[Table] = field(default_factory=list)


class ControlWord(NamedTuple):
    wanted: float
    state: int
    word: str
    at_centre: float
    peak_error: float


def summarise(result: Result) -> Summary:
    spec, check = result.spec, result.verification
    summary = Summary(
        _title(result),
        _goal(spec),
        [_agreement(check), _spec_verdict(result.misses, result.figures, spec)],
        result.notes,
        result.warnings,
    )
    columns = {"Analytic": result.figures, check.simulator or "": check.figures}
    summary.main = [_parts(result), _figures(columns, spec)]
    further = [_alternatives(result), _theory(result), _control_table(result), _stress(result)]
    summary.further = [table for table in further if table.rows]
    if result.yield_ and result.tolerances:
        share = f"{result.yield_.fraction:.1%}"
        summary.verdicts.append(Verdict("Yield", "open", share, "of boards meet the spec"))
        summary.further += _yield_tables(result, result.yield_, result.tolerances)
    if result.left_out:
        summary.appendix = [Table("Parts left out", ["Part", "Why"], [*map(list, result.left_out)])]
    return summary


def summarise_check(check: Check) -> Summary:
    verification, design, spec = check.verification, check.design, check.spec
    verdicts = []
    if verification.error or verification.agrees_with_model is not None:
        verdicts.append(_agreement(verification))
    if check.figures is not None:
        verdicts.append(_spec_verdict(check.misses, check.figures, spec))
    title = f"{notation.printable(check.file)} {_ends(spec)}"
    summary = Summary(title, _goal(spec), verdicts, check.notes, check.warnings)
    columns = {
        "Designed": design.figures if design else None,
        verification.simulator or "Measured": check.figures,
    }
    if any(columns.values()):
        summary.main.append(_figures(columns, spec))
    if diagnosis := check.diagnosis:
        rows = [
            [
                one.part,
                notation.part_value(one.kind, one.designed),
                notation.part_value(one.kind, one.estimated, 4),
                f"{one.estimated / one.designed - 1:+.1%} ± {min(one.uncertainty, 9.99):.1%}",
                "change" if one.is_off else "",
            ]
            for one in diagnosis.estimates
        ]
        title = "Parts on the board" + ("" if diagnosis.reliable else " (not reliable)")
        remark = f"The fit is {diagnosis.residual:.2g} from the measurement (RMS, in S)."
        summary.main.append(
            Table(title, ["Part", "Designed", "Acts as", "Off by", ""], rows, remark)
        )
        summary.notes += diagnosis.advice
    return summary


def status_of(result: Result) -> str:
    check = result.verification
    if check.status == "fail":
        return "ngspice disagrees"
    if result.misses:
        return "misses the spec"
    return "pass" if check.status == "pass" else "not verified"


def tolerance_text(part: Part, tolerances: Tolerances | None) -> str:
    spread = tolerances.spreads.get(part.kind) if tolerances else None
    if spread is None:
        return ""
    if spread.relative:
        return f"±{spread.amount * 100:g}%"
    return "±" + notation.part_value(part.kind, spread.amount)


def control_words(result: Result) -> list[ControlWord]:
    """Phases are against the mean over the states, as the errors are."""
    bits, response = result.spec.bits, result.response
    at_centre = phase_errors(response.centre[:, 1, 0])
    peak = np.abs(phase_errors(response.s[..., 1, 0])).max(axis=1)
    wanted = [0.0 - state * 360 / 2**bits for state in range(2**bits)]
    return [
        ControlWord(
            angle, state, f"{state:0{bits}b}", angle + float(at_centre[state]), float(peak[state])
        )
        for state, angle in enumerate(wanted)
    ]


def _ends(spec: Spec) -> str:
    def named(end: Termination) -> str:
        file = f" ({notation.printable(end.measured.file)})" if end.measured else ""
        return notation.ohms(end.impedance) + file

    if spec.bits:
        return f"for {named(spec.source)}, {notation.band(spec.sweep.low, spec.sweep.high)}"
    return f"from {named(spec.source)} to {named(spec.load)} at {notation.hertz(spec.freq)}"


def _title(result: Result) -> str:
    count = len(result.circuit.parts)
    kind = _TOPOLOGIES.get(result.topology, f"Ladder of {notation.count(count, 'element')}")
    if result.spec.bits:
        kind = f"{result.spec.bits}-bit phase shifter of {count} elements"
    return f"{kind if count else 'A plain wire'} {_ends(result.spec)}"


def _goal(spec: Spec) -> str:
    match = f"return loss at least {spec.return_loss_db:g} dB"
    if spec.bits:
        return f"Spec: RMS phase error at most {spec.max_rms_deg:g}°, {match} over the band."
    goals = [match]
    if spec.phase_deg is not None:
        goals.insert(
            0, f"phase {notation.phase(spec.phase_deg, 4)} ± {spec.phase_tolerance_deg:g}°"
        )
    if spec.band_return_loss_db is not None:
        goals.append(f"at least {spec.band_return_loss_db:g} dB over the band")
    return f"Spec: {', '.join(goals)}."


def _agreement(check: Verification) -> Verdict:
    question = "ngspice agrees with the model"
    if check.agrees_with_model is None or check.response is None:
        return Verdict(
            question,
            "open",
            "not checked",
            "ngspice did not run" if check.error else "not asked for",
        )
    states = len(check.response.s)
    where = f"f0 and {notation.count(len(check.response.freq), 'point')}"
    where += f" in {states} states" if states > 1 else ""
    detail = f"largest S-parameter difference {check.max_s_error:.1e} at {where}"
    return _answer(question, check.agrees_with_model, detail)


def _spec_verdict(misses: tuple[str, ...], figures: Figures, spec: Spec) -> Verdict:
    detail = f"return loss {notation.return_loss(figures.return_loss_db)}"
    if not isinstance(figures, MatchFigures):
        detail = f"RMS phase error {figures.rms_phase_error_deg:.3f}°, {detail}"
    else:
        detail = f"phase {notation.phase(figures.phase_deg)}, {detail}"
        if spec.holds_band:
            detail += f", {notation.return_loss(figures.band_return_loss_db)} over the band"
    return _answer("Meets the spec", not misses, "; ".join(misses) or detail)


def _parts(result: Result) -> Table:
    circuit, freq = result.circuit, result.spec.freq
    if circuit.bits:
        rows = [
            [
                f"{bit.degrees:g}°" if (arm, start) == ("reference", 0) else "",
                "" if start else arm,
                ", ".join(cells[start : start + 3]),
            ]
            for bit in circuit.bits
            for arm, sections in (("reference", bit.reference), ("delay", bit.delay))
            for cells in [
                [
                    f"{position} {notation.part_list([part])}"
                    for position, part in placed_parts(sections)
                ]
            ]
            for start in range(0, len(cells), 3)
        ]
        return Table(
            "Parts, from input to output", ["Bit", "Arm", "Parts"], rows, _fit_remark(result)
        )
    header = ["Part", "Position", "Value", "Reactance", "Tolerance", "Part number", "Size"]
    rows = [
        [
            part.name,
            position,
            notation.part_value(part.kind, part.value),
            f"{part.reactance(freq):+.5g} Ω",
            tolerance_text(part, result.tolerances),
            notation.printable(part.vendor.number) if part.vendor else "",
            package_of(part, result.package) if part.vendor or result.package else "",
        ]
        for position, part in placed_parts(circuit.sections)
    ]
    if not rows:
        return Table("Parts", [], [["None: connect the source straight to the load."]])
    used = [index for index in range(len(header)) if any(row[index] for row in rows)]
    header, *rows = ([row[index] for index in used] for row in (header, *rows))
    return Table("Parts, from source to load", header, rows, _fit_remark(result))


def _fit_remark(result: Result) -> str:
    if result.fit_s_error is None:
        return ""
    worst = max(part.vendor.fit_error for part in result.circuit.parts if part.vendor)
    return (
        "Vendor values are as measured at f0. The fitted circuits follow the vendors' data to "
        f"{worst:.3%}, which moves the network's S-parameters by at most {result.fit_s_error:.1e}."
    )


def _figure_cells(figures: Figures, spec: Spec) -> dict[str, str]:
    if not isinstance(figures, MatchFigures):
        return {
            "RMS phase error": f"{figures.rms_phase_error_deg:.3f}°",
            "Peak phase error": f"{figures.peak_phase_error_deg:.3f}°",
            "RMS amplitude error": notation.loss(figures.rms_amplitude_error_db),
            "Return loss": notation.return_loss(figures.return_loss_db),
            "Insertion loss": notation.loss(figures.insertion_loss_db),
        }
    cells = {"Phase of S21": notation.phase(figures.phase_deg)}
    if spec.source.impedance.imag or spec.load.impedance.imag:
        cells["Phase of Vout/Vin"] = notation.phase(figures.voltage_phase_deg)
    band = notation.band(spec.sweep.low, spec.sweep.high)
    return cells | {
        "Return loss, input": notation.return_loss(figures.return_loss_db),
        "Return loss, output": notation.return_loss(figures.output_return_loss_db),
        "Insertion loss": notation.loss(figures.insertion_loss_db),
        f"Least return loss, {band}": notation.return_loss(figures.band_return_loss_db),
    }


def _figures(columns: dict[str, Figures | None], spec: Spec) -> Table:
    cells = {name: _figure_cells(one, spec) for name, one in columns.items() if one is not None}
    labels = next(iter(cells.values()))
    rows = [[label, *(column[label] for column in cells.values())] for label in labels]
    title = "Worst over the band and the states" if spec.bits else "Performance"
    return Table(title, ["", *cells], rows)


def brief(figures: Figures, spec: Spec) -> dict[str, str]:
    if not isinstance(figures, MatchFigures):
        cells = _figure_cells(figures, spec)
        return {name: cells[name] for name in ("RMS phase error", "Return loss")}
    label, level = "Return loss", figures.return_loss_db
    if spec.holds_band:
        label, level = "Return loss, band", figures.band_return_loss_db
    return {"Phase": notation.phase(figures.phase_deg, 2), label: notation.return_loss(level)}


def _alternatives(result: Result) -> Table:
    spec = result.spec

    def parts(placed: list[tuple[str, Part]]) -> list[str]:
        if spec.bits:
            return []
        texts = (
            f"{position} {notation.printable(p.vendor.number) if p.vendor else notation.part_value(p.kind, p.value, 4)}"
            for position, p in placed
        )
        return [", ".join(texts) or "a wire"]

    rows = [
        [
            one.label,
            *brief(one.figures, spec).values(),
            *parts(list(placed_parts(one.circuit.sections))),
        ]
        for one in result.alternatives
    ]
    header = ["", *brief(result.figures, spec), *([] if spec.bits else ["Parts"])]
    remark = "Choose another with --solution N." if result.topology == "l" else ""
    return Table("Alternatives", header, rows, remark)


def _theory(result: Result) -> Table:
    rows = []
    if p := result.phasors:
        rows += [
            ["Voltages", f"Vin {p.v_in:.5g} V, V2 {p.v2:.5g} V, Vout {p.v_out:.5g} V"],
            [
                "Currents",
                f"Iin {p.i_in:.5g} A, I1 {p.i1:.5g} A, I2 {p.i2:.5g} A, I3 {p.i3:.5g} A, Iout 1 A",
            ],
            ["Angles", f"α {p.alpha_deg:.3f}°, Φ {p.phi_deg:.3f}°"],
        ]
    if q := result.node_q:
        rows.append(["Q", f"Q1 {q[0]:.4g}, Q2 {q[1]:.4g}, sum {sum(q):.4g}"])
    if result.transition_deg is not None:
        rows.append(["Topology", f"changes at ±{result.transition_deg:.4g}°"])
    return Table("The ideal network", [], rows)


def _control_table(result: Result) -> Table:
    if not result.spec.bits:
        return Table("", [], [])
    cells = [[f"{w.wanted:g}°", w.word, f"{w.peak_error:.2f}°"] for w in control_words(result)]
    groups = min(max(len(cells) // 8, 1), 4)
    height = len(cells) // groups
    rows = [[cell for one in cells[index::height] for cell in one] for index in range(height)]
    remark = (
        "Negative is a delay. A 1 selects a bit's delay arm; the error is the peak over the band."
    )
    return Table("Control words", ["Phase", "Word", "Error"] * groups, rows, remark)


def _stress(result: Result) -> Table:
    rows = [
        [
            one.part,
            *map(
                notation.si, (one.peak_voltage, one.peak_current, one.dissipation), "VAW", [4] * 3
            ),
        ]
        for one in result.stress
    ]
    title = f"At f0, with {notation.si(result.power or 0, 'W', 4)} available from the source"
    remark = (
        "" if result.circuit.is_lossy else "Ideal parts dissipate nothing: give their Q or --parts."
    )
    return Table(title, ["Part", "Peak voltage", "Peak current", "Dissipation"], rows, remark)


def _yield_tables(result: Result, found: Yield, tolerances: Tolerances) -> list[Table]:
    spec, phase, match, top = result.spec, found.phase, found.return_loss, found.sensitivities[:1]
    low, high = found.interval
    rows = [
        ["Yield", f"{found.fraction:.2%} (95% confidence: {low:.2%} to {high:.2%})"],
        [
            "RMS phase error" if spec.bits else "Phase",
            f"mean {phase.mean:.3f}°, σ {phase.std:.3f}°, middle 95% {phase.low:.2f}° to {phase.high:.2f}°",
        ],
        [
            "Return loss",
            f"median {match.median:.1f} dB, middle 95% {match.low:.1f} to {match.high:.1f} dB",
        ],
        *(["Matters most", f"{one.part}, {one.degrees_per_percent:+.3f}° per %"] for one in top),
    ]
    shape = "uniform within" if tolerances.distribution == "uniform" else "normal with 3σ at"
    remark = (
        f"{notation.count(tolerances.trials, 'trial')}, seed {tolerances.seed}; each part "
        f"independent and {shape} its tolerance."
    )
    sensitivities = [
        [one.part, f"{one.degrees_per_percent:+.4f}°", f"{one.degrees_at_tolerance:.3f}°"]
        for one in found.sensitivities[:8]
    ]
    corners = []
    for corner in found.corners:
        marks = [{1: "high", -1: "low", 0: "exact"}[sign] for sign in corner.signs]
        parts = ", ".join(
            f"{part.name} {mark}" for part, mark in zip(result.circuit.parts, marks, strict=True)
        )
        if len(marks) > 10:
            parts = ", ".join(f"{count} {mark}" for mark, count in Counter(marks).items())
        corners.append([corner.worst_for, "analytic", *brief(corner.figures, spec).values(), parts])
        if corner.simulated:
            corners.append(["", "ngspice", *brief(corner.simulated, spec).values(), ""])
    tables = [
        Table("Yield", [], rows, remark),
        Table(
            "Sensitivity of the phase", ["Part", "Per percent", "At its tolerance"], sensitivities
        ),
        Table("Worst corners found", ["For", "", *brief(result.figures, spec), "Parts"], corners),
    ]
    return [table for table in tables if table.rows]
