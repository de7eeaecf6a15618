"""What a part number says."""

import re

from pinet_spice.model.parts import Label

_MURATA_SIZES = {
    "02": "01005",
    "03": "0201",
    "15": "0402",
    "18": "0603",
    "21": "0805",
    "31": "1206",
}


def label_of_number(number: str) -> Label:
    """What cannot be told from the number stays None."""
    if murata := re.match(r"(?:G[CJQR]M|LQ[GPW])(\d\d)", number.upper()):
        return Label(package=_MURATA_SIZES.get(murata[1]), number=number)
    coilcraft = re.match(r"(0201|0402|0603|0805|1206)(?:CS|CT|DC|DS|HP|HQ)", number.upper())
    return Label(package=coilcraft[1] if coilcraft else None, number=number)
