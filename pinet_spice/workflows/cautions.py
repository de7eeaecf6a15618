"""What a user should know about a design before trusting or ordering it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.bandwidth import half_power_width
from pinet_spice.analysis.figures import notches
from pinet_spice.analysis.goal import Goal, spans_beyond_f0
from pinet_spice.analysis.response import impedances
from pinet_spice.analysis.tolerance import MAX_SPREAD, relative_spread
from pinet_spice.model.built import IDEAL_SWITCH
from pinet_spice.model.circuit import BARE
from pinet_spice.model.limits import MOST_BURNT
from pinet_spice.model.packages import DEFAULT_PACKAGE, stated_package
from pinet_spice.model.parts import KINDS, LOSSLESS
from pinet_spice.model.result import Result
from pinet_spice.synthesis.buildable import SMALLEST
from pinet_spice.synthesis.parts.catalogue import Catalogue

HIGH_Q = 20.0
_POOR_FIT = 0.01
_LISTED = 3


def with_cautions(result: Result, is_searched: bool) -> Result:
    """`is_searched`: the circuit is as a search left it, so what the search found may be said."""
    warnings = [*_q_warnings(result), *_value_warnings(result), *_loss_warnings(result)]
    if found := notches(result.circuit, result.spec):
        warnings.append(
            f"an idle arm resonates with its open switches near {notation.si(found[0], 'Hz', 4)}. "
            "The analytic figures include the notch; a coarse sweep may miss it."
        )
    notes = [
        *_ideal_notes(result),
        *(_search_notes(result) if is_searched else ()),
        *_part_notes(result),
    ]
    return replace(result, notes=(*result.notes, *notes), warnings=(*result.warnings, *warnings))


def _q_warnings(result: Result) -> Iterator[str]:
    spec = result.spec
    if spec.holds_band:
        return
    width = half_power_width(result.circuit, spec)
    # A measured termination's Q lies in its slope, which only the width shows.
    qs = {"": max(result.node_q or (0.0,))}
    for role, end in (("source", spec.source), ("load", spec.load)):
        qs[f", which is the {role}'s own"] = end.q
    whose, q = max(qs.items(), key=lambda item: round(item[1], 6))
    if q <= HIGH_Q and width:
        whose, q = ", with its terminations", 2 / width
    if q > HIGH_Q:
        narrow = f" (half the power is gone outside a band of f0/{1 / width:,.0f})" if width else ""
        yield (
            f"this network has a very high Q of {q:.4g}{whose}: it is narrow{narrow}, lossy and "
            "sensitive to tolerances. Check it with --q-inductor and --tolerance, or look for a "
            "gentler ladder with --band-return-loss."
        )


def _loss_warnings(result: Result) -> Iterator[str]:
    spec, circuit = result.spec, result.circuit
    if circuit.bits or not circuit.is_lossy:
        return
    spans = spans_beyond_f0(spec)
    goal = Goal(spec, spec.dense(spans) if spans else np.empty(0))
    burnt = 1 - float(goal.efficiency(goal.evaluate(circuit, impedances(circuit, goal.freq))))
    if burnt > MOST_BURNT:
        yield (
            f"the parts dissipate {'up to ' if spec.holds_band else ''}{burnt:.0%} of the power "
            "that enters, and that loss flatters the match. Use parts of higher Q, or try another "
            "phase or topology."
        )


def _value_warnings(result: Result) -> Iterator[str]:
    parts, tolerances = result.circuit.parts, result.tolerances
    if tiny := [
        part.name for part in parts if not part.model and part.value < 0.999 * SMALLEST[part.kind]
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


def vendor_warnings(result: Result, catalogue: Catalogue | None) -> Iterator[str]:
    if catalogue is None or result.fit_s_error is None:
        return
    sweep = result.spec.sweep
    if result.quality != LOSSLESS:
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


def _ideal_notes(result: Result) -> Iterator[str]:
    if result.circuit.bits:
        ideal = []
        if not any(part.resistance or part.model for part in result.circuit.parts):
            ideal.append("parts")
        if result.circuit.switch == IDEAL_SWITCH:
            ideal.append("switches")
        if ideal:
            yield (
                f"The {' and '.join(ideal)} are ideal, so these figures do not compare with a "
                "chip's data sheet. Real ones take --q-inductor, --q-capacitor, --switch-ron and "
                "--switch-coff."
            )


def _search_notes(result: Result) -> Iterator[str]:
    spec = result.spec
    if spec.holds_band and not result.misses and result.yield_ and result.yield_.fraction < 0.5:
        yield (
            "The fewest elements leave little margin for tolerances. Ask for a tighter goal than "
            "you need, and read the spread against your real limits."
        )
    if not result.misses or result.circuit.bits:
        return
    is_ideal = (result.quality, result.circuit.mounting) == (LOSSLESS, BARE)
    is_for_loss = any(
        one.standing.burns or one.label == "least loss" for one in result.alternatives
    )
    if not (is_ideal or is_for_loss or spec.holds_band or result.series or result.fit_s_error):
        yield (
            "No values were found that make up for this loss, these pads and these vias. "
            "Try another --topology or phase."
        )
    if not spec.holds_band:
        return
    if not is_for_loss:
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
