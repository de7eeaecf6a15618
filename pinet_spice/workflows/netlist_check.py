"""Simulate anyone's netlist, and judge it against a spec."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pinet_spice.analysis.figures import figures_of
from pinet_spice.analysis.goal import standing_of
from pinet_spice.errors import NetlistRejected
from pinet_spice.inputs.netlist import WRAPPER, read_netlist
from pinet_spice.inputs.text import FileError
from pinet_spice.model.result import Check, Result, Verification
from pinet_spice.model.spec import DENSE_POINTS, Spec
from pinet_spice.spice.bench import Bench, simulate
from pinet_spice.spice.comparison import compare
from pinet_spice.workflows.proof import worst_frequencies


def simulated_check(
    path: Path, subject: Any, spec: Spec, verification: Verification, **more: Any
) -> Check:
    figures = verification.figures
    return Check(
        file=path.name,
        subject=subject,
        spec=spec,
        verification=verification,
        response=verification.response,
        figures=figures,
        misses=standing_of(verification.response, spec).misses if verification.response else (),
        **more,
    )


def check_netlist(path: Path, spec: Spec, design: Result | None, subckt: str | None) -> Check:
    netlist = read_netlist(path, subckt, has_states=bool(design and design.circuit.bits))
    # With no model to say where the band's worst point is, the sweep itself must be dense.
    swept = spec
    if spec.holds_band and design is None:
        swept = replace(
            spec, sweep=replace(spec.sweep, points=max(spec.sweep.points, DENSE_POINTS))
        )
    extra = worst_frequencies(design.circuit, spec) if design else ()
    bench = Bench(
        lambda: netlist.library, swept, design.circuit.states if design else 1, extra, WRAPPER
    )
    [(_, simulation)] = simulate([bench])
    if isinstance(simulation.error, NetlistRejected):
        raise FileError(path, None, f"{simulation.error}\nCorrect the netlist, and try again.")
    if design is not None:
        verification = compare(simulation, design.circuit, spec)
    elif simulation.error:
        verification = Verification(error=str(simulation.error))
    else:
        response = simulation.response
        verification = Verification(
            simulator=simulation.simulator, response=response, figures=figures_of(response, spec)
        )
    said = [f"ngspice says: {line}" for line in simulation.messages if "warning" in line.lower()]
    warnings = (*netlist.warnings, *dict.fromkeys(said))
    return simulated_check(path, "netlist", spec, verification, design=design, warnings=warnings)
