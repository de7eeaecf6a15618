"""From a request to a result: size, choose parts, assess and prove."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.bode_fano import bode_fano_limit_db
from pinet_spice.analysis.figures import figures_of, judge, misses, notches, share_of_limit
from pinet_spice.analysis.response import respond, scattering
from pinet_spice.analysis.stress import stresses
from pinet_spice.analysis.tolerance import estimate_yield
from pinet_spice.errors import InputError
from pinet_spice.inputs.design_file import StoredDesign
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.result import Alternative, Result
from pinet_spice.model.spec import Request, Spec
from pinet_spice.synthesis.buildable import reactance_ranges
from pinet_spice.synthesis.catalogue import Catalogue, catalogue_for
from pinet_spice.synthesis.narrowband import Sized, size_narrowband
from pinet_spice.synthesis.selection import choose_parts
from pinet_spice.synthesis.shifter import best_shifters
from pinet_spice.synthesis.wideband import DEFAULT_MAX_ELEMENTS, best_ladders
from pinet_spice.workflows.cautions import with_cautions
from pinet_spice.workflows.proof import prove

# Real parts can lose the margin. So many sizes that meet the goal on paper are tried with them.
_SIZES_TRIED = 3
# Where the goal is out of reach, a larger design must be this much better to be preferred.
_WORTH_MORE = 0.98


def assess(circuit: Circuit, spec: Spec) -> Result:
    response = respond(circuit, spec)
    figures = judge(circuit, spec) if spec.holds_band else figures_of(response, spec)
    return Result(
        spec=spec, circuit=circuit, response=response, figures=figures, misses=misses(figures, spec)
    )


def run_design(request: Request) -> Result:
    result = make_design(request)
    return prove([result])[0] if request.verify else result


def make_design(request: Request) -> Result:
    """All but the proof, which a batch runs for many designs at once."""
    catalogue = catalogue_for(request)
    if request.topology is None:
        sized = _search(request, catalogue)
    else:
        sized = size_narrowband(request)
        if catalogue is not None:
            sized.circuit, runners_up = choose_parts(sized.circuit, sized.spec, catalogue)
            sized.alternatives[:0] = runners_up
            # What was said of the ideal parts does not hold for the chosen ones.
            sized.notes.clear()
    circuit, spec = sized.circuit, sized.spec
    result = replace(
        assess(circuit, spec),
        name=request.name,
        topology=sized.topology,
        alternatives=tuple(sized.alternatives),
        phasors=sized.phasors,
        node_q=sized.node_q,
        transition_deg=sized.transition_deg,
        series=request.series,
        fit_s_error=_fit_error(circuit, spec, catalogue),
        left_out=tuple(catalogue.left_out) if catalogue else (),
        bode_fano_db=bode_fano_limit_db(spec) if spec.band_return_loss_db else None,
        tolerances=request.tolerances,
        power=request.power,
        package=request.package,
        notes=tuple(sized.notes),
        warnings=request.warnings + tuple(sized.warnings),
    )
    return with_cautions(_with_studies(result), request, catalogue, notches(circuit, spec))


def reopen(stored: StoredDesign) -> Result:
    """A stored design in full, with every figure of its circuits worked out again."""
    fields, others = stored.background
    alternatives = tuple(Alternative(label, c, judge(c, stored.spec)) for label, c in others)
    result = assess(stored.circuit, stored.spec)
    return _with_studies(replace(result, alternatives=alternatives, **fields))


def _with_studies(result: Result) -> Result:
    circuit, spec, tolerances = result.circuit, result.spec, result.tolerances
    return replace(
        result,
        yield_=estimate_yield(circuit, spec, tolerances) if tolerances else None,
        stress=stresses(circuit, spec, result.power) if result.power else (),
    )


def _search(request: Request, catalogue: Catalogue | None) -> Sized:
    """The smallest wideband ladder or shifter that meets the goal as built; else the best."""
    spec = request.spec
    ranges = catalogue.ranges() if catalogue and catalogue.data else reactance_ranges(spec)
    limit = request.max_elements or DEFAULT_MAX_ELEMENTS
    candidates: Iterator[Circuit]
    if spec.bits:
        candidates = best_shifters(spec, request.parasitics, ranges)
    else:
        candidates = best_ladders(spec, request.parasitics, ranges, limit)

    def judged(circuit: Circuit) -> Alternative:
        label = notation.count(len(circuit.parts), "element")
        return Alternative(label, circuit, judge(circuit, spec))

    def best(options: list[Alternative]) -> int:
        shares = [share_of_limit(one.figures, spec) for one in options]
        bar = 1.0 if min(shares) <= 1 else min(shares) / _WORTH_MORE
        return next(index for index, share in enumerate(shares) if share <= bar)

    def as_built(circuit: Circuit) -> list[Alternative]:
        """The chosen parts first, then their runners-up."""
        chosen, others = choose_parts(circuit, spec, catalogue) if catalogue else (circuit, [])
        return [judged(chosen), *others]

    tried: list[Alternative] = []
    built: list[list[Alternative]] = []
    for circuit in candidates:
        tried.append(judged(circuit))
        if not misses(tried[-1].figures, spec):
            built.append(as_built(circuit))
            if not misses(built[-1][0].figures, spec) or len(built) == _SIZES_TRIED:
                break
    if not tried:
        raise InputError(
            f"no ladder of up to {notation.count(limit, 'element')} with buildable values gives "
            "this phase.\nRaise --max-elements, or offer a wider range of parts."
        )
    built = built or [as_built(tried[best(tried)].circuit)]
    chosen, *runners_up = built[best([options[0] for options in built])]
    if catalogue is not None:
        tried = [replace(one, label=f"{one.label}, exact values") for one in tried]
    others = [one for one in tried if one.circuit is not chosen.circuit]
    return Sized(spec, chosen.circuit, "shifter" if spec.bits else "ladder", runners_up + others)


def _fit_error(circuit: Circuit, spec: Spec, catalogue: Catalogue | None) -> float | None:
    """The network of fitted circuits against that of the vendors' data, where there is data."""
    if catalogue is None or not any(part.vendor for part in circuit.parts):
        return None
    low, high = catalogue.data_range(circuit)
    freq = np.append(
        spec.frequencies[(spec.frequencies >= low) & (spec.frequencies <= high)], spec.freq
    )
    ports = freq, spec.source.at(freq), spec.load.at(freq)
    measured = [catalogue.true_impedance(part, freq) for part in circuit.parts]
    return float(np.abs(scattering(circuit, *ports, measured) - scattering(circuit, *ports)).max())
