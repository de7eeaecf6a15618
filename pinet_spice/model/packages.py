"""Chip sizes and their KiCad footprints."""

DEFAULT_PACKAGE = "0402"
METRIC_CODES = {
    "01005": "0402",
    "0201": "0603",
    "0402": "1005",
    "0603": "1608",
    "0805": "2012",
    "1206": "3216",
}
CONNECTOR_FOOTPRINT = "pinet-spice:SMA_EdgeLaunch"
_LIBRARIES = {"L": "Inductor", "C": "Capacitor", "R": "Resistor"}


def footprint(kind: str, package: str | None) -> str:
    if package not in METRIC_CODES:
        return ""
    return f"{_LIBRARIES[kind]}_SMD:{kind}_{package}_{METRIC_CODES[package]}Metric"
