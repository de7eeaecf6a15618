"""What a user should know about a design before trusting or ordering it."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pinet_spice import notation
from pinet_spice.analysis.tolerance import MAX_SPREAD, relative_spread
from pinet_spice.model.circuit import IDEAL
from pinet_spice.model.packages import DEFAULT_PACKAGE, stated_package
from pinet_spice.model.result import MatchFigures, Result
from pinet_spice.model.spec import Request
from pinet_spice.synthesis.buildable import SMALLEST
from pinet_spice.synthesis.catalogue import KINDS, Catalogue

_POOR_FIT = 0.01
_LISTED = 3
_MOSTLY_LOST = 0.5


def with_cautions(
    result: Result, request: Request, catalogue: Catalogue | None, notches: list[float]
) -> Result:
    warnings = [*_value_warnings(result), *_vendor_warnings(result, request, catalogue)]
    if isinstance(figures := result.figures, MatchFigures):
        burnt = 1 - 10 ** (-figures.return_loss_db / 10) - 10 ** (-figures.insertion_loss_db / 10)
        if burnt > _MOSTLY_LOST:
            warnings.append(
                f"the parts dissipate {burnt:.0%} of the power, and that loss flatters the match. "
                "Use parts of higher Q, or try another phase or topology."
            )
    if notches:
        warnings.append(
            "an idle arm resonates with its open switches near "
            f"{notation.si(notches[0], 'Hz', 4)}. "
            "The analytic figures include the notch; a coarse sweep may miss it."
        )
    notes = [*_search_notes(result), *_part_notes(result)]
    return replace(result, notes=(*result.notes, *notes), warnings=(*result.warnings, *warnings))


def _value_warnings(result: Result) -> Iterator[str]:
    parts, tolerances = result.circuit.parts, result.tolerances
    if tiny := [
        part.name for part in parts if not part.vendor and part.value < 0.999 * SMALLEST[part.kind]
    ]:
        yield f"no chip part is as small as {', '.join(tiny)}: they start at 0.1 nH and 0.05 pF."
    if tolerances is None:
        return
    for kind in KINDS:
        if kind not in tolerances.spreads and any(part.kind == kind for part in parts):
            yield f"--tolerance has none for {notation.KIND_NAMES[kind]}s, so they count as exact."
    if capped := [part.name for part in parts if relative_spread(part, tolerances) >= MAX_SPREAD]:
        yield (
            f"the tolerance of {', '.join(capped)} is as large as the value; "
            f"±{MAX_SPREAD:.0%} is used."
        )


def _vendor_warnings(
    result: Result, request: Request, catalogue: Catalogue | None
) -> Iterator[str]:
    if catalogue is None or result.fit_s_error is None:
        return
    board, sweep = request.parasitics, result.spec.sweep
    if min(board.q_inductor, board.q_capacitor) < math.inf:
        yield "vendor parts keep their measured loss; the Q given does not apply to them."
    low, high = catalogue.data_range(result.circuit)
    if sweep.low < low or sweep.high > high:
        yield (
            f"the chosen parts have data only from {notation.band(low, high)}. Beyond that, the "
            "band shows their fitted circuits, not measurements."
        )
    if result.fit_s_error > _POOR_FIT:
        yield (
            f"the fitted circuits miss the vendors' data by {result.fit_s_error:.2g} in S, so the "
            "curves away from f0 are rough. Narrow --band."
        )


def _search_notes(result: Result) -> Iterator[str]:
    spec, board = result.spec, result.circuit.parasitics
    if spec.bits:
        ideal = []
        if not any(part.resistance or part.vendor for part in result.circuit.parts):
            ideal.append("parts")
        if (board.switch_ron, board.switch_coff) == (IDEAL.switch_ron, IDEAL.switch_coff):
            ideal.append("switches")
        if ideal:
            yield (
                f"The {' and '.join(ideal)} are ideal, so these figures do not compare with a "
                "chip's data sheet. Real ones take --q-inductor, --q-capacitor, --switch-ron and "
                "--switch-coff."
            )
    if spec.holds_band and not result.misses and result.yield_ and result.yield_.fraction < 0.5:
        yield (
            "The fewest elements leave little margin for tolerances. Ask for a tighter goal than "
            "you need, and read the spread against your real limits."
        )
    is_retuned = board != IDEAL and not (spec.holds_band or result.series or result.fit_s_error)
    if result.misses and is_retuned:
        yield (
            "No values were found that make up for this loss, these pads and these vias. "
            "Try another --topology or phase."
        )
    if not (result.misses and spec.band_return_loss_db):
        return
    yield (
        "This is the best ladder found. Try a higher --max-elements, "
        "a narrower band or another phase."
    )
    if result.bode_fano_db is not None:
        about = "about " if spec.measurements else ""
        yield (
            f"Bode–Fano limit: no lossless network of any size holds more than {about}"
            f"{result.bode_fano_db:.1f} dB over this band with these terminations."
        )


def _part_notes(result: Result) -> Iterator[str]:
    if result.left_out:
        listed = "; ".join(f"{part}: {why.rstrip('.')}" for part, why in result.left_out[:_LISTED])
        more = len(result.left_out) - _LISTED
        rest = f"; and {more:,} more (the report lists all)" if more > 0 else ""
        yield f"Left out {notation.count(len(result.left_out), 'part')}. {listed}{rest}."
    default = result.package or DEFAULT_PACKAGE
    sizes = {part.name: stated_package(part) for part in result.circuit.parts}
    if other := [name for name, size in sizes.items() if size not in (None, default)]:
        named = ", ".join(other) if len(other) <= _LISTED else notation.count(len(other), "part")
        yield (
            f"The footprint of {named} is not {default}, but the size that the part number states."
        )
