"""A network as people and the table of alternatives spell it: `shunt 4.7nH, series 1.2 pF`."""

import re

from pinet_spice.errors import InputError
from pinet_spice.inputs.options import quantities
from pinet_spice.model.parts import Kind, Label, Part
from pinet_spice.model.request import Place
from pinet_spice.notation import quoted

MAX_PLACES = 40
_EXAMPLE = "shunt 4.7nH, series 1.2nH, shunt 0.7pF"
_POSITION = r"series|shunt|parallel"
_EMPTY = r"empty|open|none|nothing|dn[pfi]|n[cf]|-"
_LINK = r"link|short|jumper|wire|0(\.0+)? ?(r0?|ω|ohms?)?( link)?"
_RANGES = {"L": (1e-15, 1e3), "C": (1e-21, 1e3)}


def network(value: object) -> tuple[Place, ...]:
    text = ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    text = " ".join(text.split()).strip(" ,;")
    if re.fullmatch(r"(a )?(plain )?wire", text, re.I):
        return ()
    pieces = re.split(rf"(?i)[,;]? (?=(?:{_POSITION})\b)|[,;](?=(?:{_POSITION})\b)", text[:10_000])
    if len(pieces) > MAX_PLACES or len(text) > 10_000:
        raise InputError(f"it is over the limit of {MAX_PLACES} parts. Use `verify` on a netlist.")
    return tuple(map(_place, pieces))


def _place(piece: str) -> Place:
    found = re.fullmatch(rf"(?i)({_POSITION})\b[ :=]*(.+?)[ ,;]*", piece)
    if found is None:
        raise InputError(f"{quoted(piece)} needs a position and a part. Write it as in {_EXAMPLE}.")
    in_shunt, text = found[1].lower() != "series", found[2]
    is_empty, is_link = (re.fullmatch(pattern, text.lower()) for pattern in (_EMPTY, _LINK))
    if is_link if in_shunt else is_empty:
        raise InputError(
            f"{quoted(piece)} would cut the signal off. A place with no part is `shunt empty` or "
            "`series link`."
        )
    return Place(in_shunt, None) if is_empty or is_link else Place(in_shunt, text, _value(text))


def _value(text: str) -> Part | None:
    """None for what may be a part's number."""
    found = re.fullmatch(
        r"(?i)(?:[LC]\d* ?[ =] ?)?([-+.,\d][-+.,\de ]*[fpnuµμm]?\d* ?)([hf])", text
    )
    if found is None or re.fullmatch(r"[\d.,]+ ?f", text):
        return None
    kind: Kind = "L" if found[2].lower() == "h" else "C"
    value = (quantities.inductance if kind == "L" else quantities.capacitance)(found[1] + found[2])
    if not _RANGES[kind][0] <= value <= _RANGES[kind][1]:
        raise InputError(f"{quoted(text)} is no value that a part can have. Check sign and unit.")
    return Part("", kind, value, label=Label(nominal=value, origin="value"))
