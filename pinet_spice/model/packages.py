"""Chip sizes and their KiCad footprints."""

from pinet_spice.model.parts import Part

DEFAULT_PACKAGE = "0402"
METRIC_CODES = {
    "01005": "0402",
    "0201": "0603",
    "0402": "1005",
    "0603": "1608",
    "0805": "2012",
    "1206": "3216",
}


def footprint(part: Part, package: str | None) -> str:
    if package not in METRIC_CODES:
        return ""
    library = "Inductor_SMD" if part.kind == "L" else "Capacitor_SMD"
    return f"{library}:{part.kind}_{package}_{METRIC_CODES[package]}Metric"
