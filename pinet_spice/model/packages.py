"""Chip sizes and their KiCad footprints."""

import re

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
_MURATA_SIZES = {
    "02": "01005",
    "03": "0201",
    "15": "0402",
    "18": "0603",
    "21": "0805",
    "31": "1206",
}


def stated_package(part: Part) -> str | None:
    """The size that a Murata or Coilcraft part number spells out."""
    number = part.vendor.number.upper() if part.vendor else ""
    if murata := re.match(r"(?:G[CJQR]M|LQ[GPW])(\d\d)", number):
        return _MURATA_SIZES.get(murata[1])
    coilcraft = re.match(r"(0201|0402|0603|0805|1206)(?:CS|CT|DC|DS|HP|HQ)", number)
    return coilcraft[1] if coilcraft else None


def package_of(part: Part, chosen: str | None) -> str:
    """A part's own size wins: it would not fit any other footprint."""
    return stated_package(part) or chosen or DEFAULT_PACKAGE


def footprint(part: Part, chosen: str | None) -> str:
    package = package_of(part, chosen)
    library = "Inductor_SMD" if part.kind == "L" else "Capacitor_SMD"
    return f"{library}:{part.kind}_{package}_{METRIC_CODES[package]}Metric"
