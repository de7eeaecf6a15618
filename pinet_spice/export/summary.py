"""A result in words, verdicts and tables. The terminal and the report show the same ones."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pinet_spice import notation
from pinet_spice.export import tables
from pinet_spice.export.tables import Table
from pinet_spice.export.yield_tables import yield_tables
from pinet_spice.model.result import Check, Figures, MatchFigures, Result, Verification
from pinet_spice.model.spec import Spec, Termination

_TOPOLOGIES = {"pi": "π-network", "tee": "T-network", "l": "L-network"}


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
    summary.main = [tables.parts_list(result), tables.performance(columns, spec)]
    further = [
        tables.alternatives(result),
        tables.theory(result),
        tables.control(result),
        tables.stress(result),
    ]
    summary.further = [table for table in further if table.rows]
    if result.yield_ and result.tolerances:
        share = f"{result.yield_.fraction:.1%}"
        summary.verdicts.append(Verdict("Yield", "open", share, "of boards meet the spec"))
        summary.further += yield_tables(result, result.yield_, result.tolerances)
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
        summary.main.append(tables.performance(columns, spec))
    if diagnosis := check.diagnosis:
        summary.main.append(tables.board_parts(diagnosis))
        summary.notes += diagnosis.advice
    return summary


def status_of(result: Result) -> str:
    check = result.verification
    if check.status == "fail":
        return "ngspice disagrees"
    if result.misses:
        return "misses the spec"
    return "pass" if check.status == "pass" else "not verified"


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
