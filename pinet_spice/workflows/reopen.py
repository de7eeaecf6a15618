"""A stored design in full, with no claim that its circuit does not bear out."""

from dataclasses import replace

from pinet_spice.analysis.figures import judge
from pinet_spice.design_file.read import StoredDesign
from pinet_spice.model.circuit import Circuit, placed_parts
from pinet_spice.model.parts import LOSSLESS
from pinet_spice.model.result import Result
from pinet_spice.synthesis.parts.catalogue import is_in_series
from pinet_spice.workflows.cautions import with_cautions
from pinet_spice.workflows.design import assess, with_studies

_SHAPES = {
    ("shunt", "series", "shunt"): "pi",
    ("series", "shunt", "series"): "tee",
    ("series", "shunt"): "l",
    ("shunt", "series"): "l",
}


def reopen(stored: StoredDesign) -> Result:
    fields, others = stored.background
    result = assess(stored.circuit, stored.spec)
    if not stored.edits.warnings:
        alternatives = tuple(judge(circuit, stored.spec, label) for label, circuit in others)
        return with_studies(replace(result, alternatives=alternatives, **fields))
    series = fields["series"]
    unnamed = (part for part in stored.circuit.parts if not part.model)
    result = replace(
        result,
        **{name: fields[name] for name in ("name", "package", "tolerances", "power")},
        topology=topology_of(stored.circuit),
        quality=fields["quality"] if stored.edits.keeps_quality else LOSSLESS,
        series=series if series and all(is_in_series(p.value, series) for p in unnamed) else None,
        warnings=stored.edits.warnings,
    )
    return with_cautions(with_studies(result), is_searched=False)


def topology_of(circuit: Circuit) -> str:
    shape = tuple(position for position, _ in placed_parts(circuit.sections))
    return "shifter" if circuit.bits else _SHAPES.get(shape, "ladder")
