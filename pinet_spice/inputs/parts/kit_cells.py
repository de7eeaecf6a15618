"""A kit's headings, values and tolerances, as people type them."""

import re
from typing import NamedTuple

from pinet_spice.errors import InputError
from pinet_spice.inputs.options import quantities
from pinet_spice.inputs.sheets.grid import narrowed
from pinet_spice.model.parts import Kind, Spread
from pinet_spice.notation import KIND_NAMES, VALUE_UNITS, quoted

BLANKS = ("", "-", "–", "—", "?", "n/a", "na", "unknown")
_KINDS: dict[Kind, str] = {
    "L": r"l|ind|inductors?|inductances?|coils?",
    "C": r"c|caps?|capacitors?|capacitances?",
}
_FIELDS = {
    "value": r"values?|val|nominal( value)?|label",
    "tolerance": r"tolerances?|tol|±|\+/-",
    "q": r"q( factor| typ| min| at f0)?|quality( factor)?",
    "package": r"size|package|pkg|case|footprint",
    "number": r"(part|mfr|order) ?(number|no|nr|#)|part|number|mpn|p/?n",
    "maker": r"maker|manufacturer|vendor|mfr|brand",
    "kind": r"kind|type",
    "quantity": r"quantity|qty|count|stock|in stock|pcs",
    "note": r"notes?|comments?|remarks?|description|location|bin|drawer|#|no|id",
}
_VALUE = re.compile(r"(?i)([.,]?\d[\d.,' ]*(?:e[-+]?\d+)?) ?([fpnum]?)(\d*) ?([hf]?)")
_RANGES = {"L": (1e-12, 1.0), "C": (1e-15, 1.0)}
_PERCENT_LETTERS = {"F": 1, "G": 2, "H": 3, "J": 5, "K": 10, "M": 20}


class Heading(NamedTuple):
    field: str
    unit: str = ""
    kind: Kind | None = None


def heading_of(cell: str) -> Heading | None:
    text = " ".join(re.sub(r"[_.*:\u200b\ufeff]", " ", narrowed(cell[:200])).lower().split())
    found = re.fullmatch(
        r"(?:# (?=\w))?(.*?)(?:,? in |[ ,/(\[]+|(?=%))[(\[]?±?([pnuµμm][hf]|[hf]|%)[)\]]?", text
    )
    name, unit = found.groups() if found else (re.sub(r"^# ?(?=\w)", "", text), "")
    kind = _kind_of_unit(unit)
    for named, pattern in _KINDS.items():
        if re.fullmatch(pattern, name):
            return Heading("value", unit, named)
    field = next((field for field, words in _FIELDS.items() if re.fullmatch(words, name)), None)
    return Heading(field, unit, kind) if field else None


def _kind_of_unit(unit: str) -> Kind | None:
    return None if unit in ("", "%") else "L" if unit[-1] in "hH" else "C"


def is_value(cell: str) -> bool:
    found = len(cell) < 50 and _VALUE.fullmatch(quantities.tidy(cell))
    return bool(found and (found[2] or found[4]))


def value(cell: str, heading: Heading, kind_cell: str | None) -> tuple[Kind, float]:
    found = _VALUE.fullmatch(quantities.tidy(cell))
    if found is None:
        raise InputError(f"{quoted(cell)} is no inductance or capacitance. Write 4.7nH or 1.2pF.")
    digits, prefix, decimals, unit = found.groups()
    if prefix.lower() == "f" and not unit and not decimals:
        prefix, unit = "", "F"
    named = [k for k, words in _KINDS.items() if re.fullmatch(words, (kind_cell or "").lower())]
    kinds = {_kind_of_unit(unit), heading.kind, *named} - {None}
    if len(kinds) != 1:
        both = "is marked both as an inductor and as a capacitor" if kinds else "has no whole unit"
        raise InputError(f"{quoted(cell)} {both}. Write it as in 4.7nH or 1.2pF.")
    [kind] = kinds
    assert kind is not None
    text = f"{digits.strip()}{prefix}{decimals}{VALUE_UNITS[kind]}"
    if not (prefix or unit) and heading.unit:
        text = digits + heading.unit
    amount = (quantities.inductance if kind == "L" else quantities.capacitance)(text)
    is_bare = not (prefix or unit or heading.unit or "e" in digits.lower())
    if is_bare or not _RANGES[kind][0] <= amount <= _RANGES[kind][1]:
        raise InputError(
            f"{quoted(cell)} needs its unit, as in 4.7nH or 1.2pF, or is out of range."
        )
    return kind, amount


def tolerance(cell: str, heading: Heading, kind: Kind) -> Spread:
    text = quantities.tidy(cell)
    if text.upper() in _PERCENT_LETTERS:
        return Spread(_PERCENT_LETTERS[text.upper()] / 100, True)
    if text[-1:].isdigit():
        text += heading.unit
    elif text[-1:] in "pn" and text[-2:-1].isdigit():
        text += VALUE_UNITS[kind]
    if kind not in (found := quantities.tolerances(text)):
        raise InputError(
            f"{quoted(cell)} is no tolerance of {KIND_NAMES[kind]}s. Write 2%, 0.1nH or 0.05pF."
        )
    return found[kind]
