"""From a measurement of a built board to the next parts for the same lands."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.bench.diagnosis import estimates_of, fault_of
from pinet_spice.analysis.bench.explanation import Explanation, explain
from pinet_spice.analysis.bench.measured_fit import MeasuredFit
from pinet_spice.errors import InputError
from pinet_spice.inputs.options.table import RETUNE_OPTIONS, parse_options
from pinet_spice.inputs.text import FileError
from pinet_spice.model.bench_record import History, changes
from pinet_spice.model.packages import DEFAULT_PACKAGE
from pinet_spice.model.result import Result
from pinet_spice.synthesis.parts.catalogue import catalogue_for
from pinet_spice.synthesis.rework.advice import advised, behind_the_parts
from pinet_spice.workflows.built_board import BuiltBoard, built_board
from pinet_spice.workflows.cautions import with_cautions
from pinet_spice.workflows.design import assess, with_studies
from pinet_spice.workflows.proof import prove
from pinet_spice.workflows.rounds import too_narrow, with_round

MAX_ROUNDS = 12
# A real board has copper. Only strong evidence makes the fit do without.
_AGAINST_NO_COPPER = 10.0
# Parts this far from their labels are another design's.
_WRONG_PART, _WRONG_PARTS = 0.5, 0.2
# The most by which the parts may magnify an error of a one-port's measurement.
_MOST_MAGNIFIED = 25.0
_SURE_ENOUGH = 0.5


def run_retune(path: Path, raw: Mapping[str, Any]) -> Result:
    result = make_retune(path, raw)
    return result if parse_options(raw, RETUNE_OPTIONS).get("no_verify") else prove([result])[0]


def make_retune(path: Path, raw: Mapping[str, Any]) -> Result:
    """All but the proof."""
    board = built_board(path, raw)
    request, spec, file = board.request, board.request.spec, board.file
    if narrow := too_narrow(file, spec):
        raise _no_advice(path, narrow)
    history = with_round(board.history, file, board.is_one_way, board.parts, spec, request.library)
    history = replace(history, rounds=history.rounds[-MAX_ROUNDS:])
    found = explain(history, spec.freq, request.package or DEFAULT_PACKAGE, _AGAINST_NO_COPPER)
    if cause := _obstacle(found, board):
        raise _no_advice(path, cause)
    if file.ports == 1:
        spec = replace(spec, load=behind_the_parts(found.fit, file.freq, file.s, spec))
    catalogue = catalogue_for(replace(request, spec=spec))
    assert catalogue is not None
    circuit, retuning = advised(found.fit, spec, catalogue, board.names)
    result = replace(
        assess(circuit, spec),
        name=request.name,
        topology=circuit.topology,
        retuning=retuning,
        quality=request.quality,
        series=request.series,
        left_out=tuple(catalogue.left_out),
        power=request.power,
        package=request.package,
        notes=(*board.notes, *_notes(found, board, retuning.chance)),
        warnings=(*request.warnings, *file.warnings, *_warnings(retuning.history)),
    )
    return with_cautions(with_studies(result), is_searched=False)


def _no_advice(path: Path, cause: str) -> InputError:
    return FileError(path, None, f"no parts are advised. {cause}")


def _obstacle(found: Explanation, board: BuiltBoard) -> str | None:
    fit = found.fit
    # Where the layout is unknown, so is where it ends: its leads count as its own.
    has_leads = found.cause == "fixture" and fit.history.lands.layout is None
    if not has_leads and (fault := fault_of(found, board.names)):
        return fault
    off = {
        one.part: abs(np.log(one.estimated / one.designed))
        for one in estimates_of(found)
        if one.is_off
    }
    if (
        max(off.values(), default=0) > _WRONG_PART
        or sum(x > _WRONG_PARTS for x in off.values()) > 1
    ):
        return (
            f"The data needs quite other values for {', '.join(off)}, so it may be of another "
            "design. Name the parts that the board has with --network."
        )
    if fit.rounds[-1].is_one_port and _hides_the_load(fit):
        return f"These parts hide the load: little of it reaches the port. {_CLEAR_VIEW}"
    return None


_CLEAR_VIEW = (
    "Fit a 0 Ω link in each series place, leave the shunt places empty, and measure again."
)


def _hides_the_load(fit: MeasuredFit) -> bool:
    load, magnified = fit.load_reflection(fit.best, fit.lands_at(fit.best))
    at = np.searchsorted(fit.rounds[-1].freq, fit.f0)
    return bool(magnified[at] > _MOST_MAGNIFIED or abs(load[at]) > 0.995)


def _notes(found: Explanation, board: BuiltBoard, chance: float) -> Iterator[str]:
    fit = found.fit
    for one in estimates_of(found):
        if one.is_off:
            yield (
                f"The old {one.part} acts {one.estimated / one.designed - 1:+.0%} off its value. "
                f"Check that it is the right part."
            )
    if found.cause == "fixture":
        first, second = (notation.si(delay, "s", 2) for delay in found.delays)
        yield (
            f"About {first} of line before the first part and {second} after the last count "
            f"towards "
            "the phase. If they are a fixture, take them off with --thru or --fixture-delay."
        )
    if not fit.rounds[-1].is_one_port:
        return
    yield (
        "The load is worked out from behind the fitted parts. A one-port shows neither phase nor "
        "loss, so those rest on the model."
    )
    if len(fit.rounds) == 1 and chance < 0.9:
        is_bare = not any(board.parts)
        other = (
            ""
            if is_bare or chance > _SURE_ENOUGH
            else f" Or first see the load alone: {_CLEAR_VIEW[0].lower()}{_CLEAR_VIEW[1:]}"
        )
        yield (
            "One measurement cannot tell the copper from the load. A second one, with the parts "
            f"listed here, can.{other}"
        )


def _warnings(history: History) -> Iterator[str]:
    old, new = (
        [history.pieces[piece] for piece in filling if piece is not None]
        for filling in (history.rounds[-1].filling, history.advised)
    )
    changed = [part for *_, part in changes(history) if part]
    if not all(part.label and part.label.tolerance for part in changed):
        yield "the new parts' tolerances are unknown, and are taken as 2%, 0.1 nH or 0.05 pF."
    if any(part.model is None for part in old) and any(part.model for part in new):
        yield (
            "the old parts are bare values, so their own parasitics were taken for the copper's. "
            "For a closer result, give them by label or number with --network."
        )
