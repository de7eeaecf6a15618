"""Prove results in ngspice: the exported text of each, and of its worst corners."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pinet_spice.analysis.figures import judged_frequencies, phase_errors
from pinet_spice.analysis.response import respond
from pinet_spice.export.netlists import library
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.result import Result, Verification
from pinet_spice.model.spec import Spec
from pinet_spice.spice.bench import Bench, simulate
from pinet_spice.spice.comparison import compare


def worst_frequencies(circuit: Circuit, spec: Spec) -> tuple[float, ...]:
    """Where the band figures peak, if between the sweep's points: ngspice must see those too."""
    if not spec.holds_band:
        return ()
    response = respond(circuit, spec, judged_frequencies(circuit, spec))
    curves = [np.abs(response.s[..., port, port]).max(axis=0) for port in (0, 1)]
    if spec.bits:
        curves.append(phase_errors(response.s[..., 1, 0]).std(axis=0))
    peaks = response.freq[[curve.argmax() for curve in curves]]
    return tuple(np.setdiff1d(peaks, spec.frequencies).tolist())


def _circuits(result: Result) -> list[Circuit]:
    return [result.circuit, *(c.circuit for c in (result.yield_.corners if result.yield_ else ()))]


def prove(results: Sequence[Result]) -> list[Result]:
    """Each result with its verification. A simulator's failure is recorded there, not raised."""
    cases = [(circuit, r.spec, r.name) for r in results for circuit in _circuits(r)]
    benches = [
        Bench(partial(library, one, spec, name), spec, one.states, worst_frequencies(one, spec))
        for one, spec, name in cases
    ]
    checks = {index: compare(found, *cases[index][:2]) for index, found in simulate(benches)}
    in_order = (checks[index] for index in range(len(cases)))
    return [_proved(result, in_order) for result in results]


def _proved(result: Result, checks: Iterator[Verification]) -> Result:
    nominal, *corners = (next(checks) for _ in _circuits(result))
    if not (result.yield_ and corners):
        return replace(result, verification=nominal)
    worst: Verification = max(
        nominal, *corners, key=lambda one: (bool(one.error), one.max_s_error or 0)
    )
    simulated = tuple(
        replace(corner, simulated=check.figures)
        for corner, check in zip(result.yield_.corners, corners, strict=True)
    )
    return replace(
        result,
        verification=replace(worst, response=nominal.response, figures=nominal.figures),
        yield_=replace(result.yield_, corners=simulated),
    )
