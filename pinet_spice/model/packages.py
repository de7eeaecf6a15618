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


def stated_package(part: Part) -> str | None:
    return part.label.package if part.label else None


def package_of(part: Part, chosen: str | None) -> str:
    """A part's own size wins: it would not fit any other footprint."""
    return stated_package(part) or chosen or DEFAULT_PACKAGE


def footprint(part: Part, chosen: str | None) -> str:
    package = package_of(part, chosen)
    library = "Inductor_SMD" if part.kind == "L" else "Capacitor_SMD"
    return f"{library}:{part.kind}_{package}_{METRIC_CODES[package]}Metric"
