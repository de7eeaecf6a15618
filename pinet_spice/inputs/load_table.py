"""A termination from the table that an analyser or a simulator exports."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pinet_spice.errors import InputError
from pinet_spice.inputs.options import quantities
from pinet_spice.inputs.sheets.grid import Doubtful, Row, best_header, cell_at, narrowed
from pinet_spice.inputs.sheets.reader import read_sheet
from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.reader import Touchstone, read_touchstone
from pinet_spice.model.arrays import Array
from pinet_spice.model.field import REFERENCE_OHMS
from pinet_spice.notation import printable, quoted

MAX_ROWS = 200_000
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_EXAMPLE = "Name the columns as in freq_hz,re_s11,im_s11; freq_mhz,s11_db,s11_deg; or freq_ghz,r,x."
_ROLES = {
    "freq": "f|freq|frequency|stimulus",
    "loss": "rl|returnloss|return",
    "db": "db|logmag",
    "angle": "ang|angle|phase|ph|deg|degrees?|arg|rad|radians?|°",
    "mag": "mag|magnitude|abs|lin|linear|linmag|mod",
    "re": "re|real|r|rs|resistance",
    "im": "im|imag|imaginary|i|x|xs|jx|reactance",
}
# Columns that look like a load's, but hold something else.
_OTHERS = {
    "an admittance": r"y|yin|admittance|conductance|susceptance|siemens|ms|mhos?",
    "in parallel form": r"par|parallel|shunt",
    "normalised": r"norm\w*",
    "a transmission": r"transmission|insertion|gain|thru|through",
    "in a unit that is not read": r"percent|db\w+|m(eg)?ohms?|mu|mrad",
}
_OF_S = {"s", "gamma", "rho", "reflection"}
_OF_Z = {"z", "zin", "ohm", "ohms", "kohm", "kohms", "impedance"}
_KNOWN = "|".join([*_ROLES.values(), *_HERTZ, *_OF_S, *_OF_Z, "loss|log|in|part|trc|trace|port|ch"])
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PAIRS = (("re", "im"), ("db", "angle"), ("loss", "angle"), ("mag", "angle"))


class _Column(NamedTuple):
    """`of` is s, z, or empty if the heading does not say. `unit` is a factor, or 0 if unstated.

    `other` says what it holds in place of a load, and `unknown` are the words that were not read.
    """

    role: str
    of: str
    unit: float
    other: str
    unknown: tuple[str, ...]


def read_termination_file(path: Path) -> Touchstone:
    return read_load_table(path) if path.suffix.lower() in _SUFFIXES else read_touchstone(path)


def _column(cell: str) -> _Column | None:
    text = (
        narrowed(cell[:100])
        .lower()
        .replace("ω", " ohm ")
        .replace("γ", " s11 ")
        .replace("°", " deg ")
        .replace("%", " percent ")
    )
    text = re.sub(r"(?<![a-z])(k|m|meg|db) +(?=ohm)", r"\1", text)
    text = re.sub(r"/ ?[zr][0o]\b", " normalised ", text)
    ports = re.search(r"(?<![a-z])[sz] ?[(\[_]? ?(\d)[, _]? ?(\d)", text)
    if (ports and ports[1] != ports[2]) or re.search(r"(?<![a-z])(y ?[(\[]?\d|rp|xp)", text):
        return None
    words = re.findall(r"[a-z]+", re.sub(r"\|(\w+)\|", r"mag \1", text))
    if (role := _named_by(_ROLES, words)) is None:
        return None
    is_s = bool(_OF_S & {*words}) or role in ("loss", "db")
    is_z = bool(_OF_Z & {*words})
    is_z |= not is_s and bool({"r", "rs", "x", "xs", "jx", "resistance", "reactance"} & {*words})
    unit = next((_HERTZ[word] for word in words if word in _HERTZ), 0.0)
    if role == "angle":
        unit = (
            1.0
            if any(w.startswith("rad") for w in words)
            else np.pi / 180 * any(w.startswith("deg") for w in words)
        )
    elif ohms := re.search(r"(k?)ohm", text):
        unit = 1e3 if ohms[1] else 1.0
    of = ("z" if is_z else "s" * is_s) + (ports[1] if ports and ports[1] != "1" else "")
    unknown = tuple(word for word in words if not re.fullmatch(_KNOWN, word))
    return _Column(role, of, unit, _named_by(_OTHERS, words) or "", unknown)


def _named_by(table: dict[str, str], words: list[str]) -> str | None:
    found = (name for name, names in table.items() if any(re.fullmatch(names, w) for w in words))
    return next(found, None)


def _score(cells: list[str]) -> float:
    roles = {one.role for one in map(_column, cells) if one}
    return len(roles) + 3 * ("freq" in roles) if len(roles) > 1 else 0


def read_load_table(path: Path) -> Touchstone:
    sheet = read_sheet(path, None, _score, MAX_ROWS)
    score, at = best_header(sheet.rows, _score)
    if score < 5:
        raise FileError(path, None, f"has no header that says what its columns hold. {_EXAMPLE}")
    (line, names), notes = sheet.rows[at], list(sheet.warnings)
    columns = {index: one for index, one in enumerate(map(_column, names)) if one}
    freq_at = [index for index, one in columns.items() if one.role == "freq"]
    first, second = _pair(path, line, names, columns)
    table, lines = _numbers(path, len(names), sheet.rows[at + 1 :], [freq_at[0], first, second])
    freq = table[:, 0] * (columns[freq_at[0]].unit or 1.0)
    if not columns[freq_at[0]].unit and freq.max() < 1e5:
        raise FileError(
            path,
            line,
            f"{quoted(names[freq_at[0]])} has no unit, and its values are too low for hertz. Add "
            f"it, as in freq_mhz.",
        )
    order = np.argsort(freq, kind="stable")
    if freq.min() < 0 or (twice := np.flatnonzero(np.diff(freq[order]) == 0)).size:
        where = lines[freq.argmin() if freq.min() < 0 else order[twice[0] + 1]]
        raise FileError(
            path, where, "this frequency is negative or stands twice. Export one sweep alone."
        )
    stated = re.search(
        r"(?i)\b(?:z0|zo|ref\w*(?: impedance)?) ?[=:,; ]+(\d+\.?\d*)",
        " ".join(cell for _, cells in sheet.rows[:at] for cell in cells),
    )
    ohms = float(stated[1]) if stated and float(stated[1]) > 0 else REFERENCE_OHMS
    try:
        s = _reflection(columns[first], columns[second], table[:, 1], table[:, 2], ohms)
    except InputError as error:
        raise FileError(
            path, line, f"{quoted(names[first])} and {quoted(names[second])} are ambiguous: {error}"
        ) from None
    if unknown := [word for at in (freq_at[0], first, second) for word in columns[at].unknown]:
        is_z = (columns[first].of or columns[second].of).startswith("z")
        taken = "an impedance in series form" if is_z else f"a reflection against {ohms:g} Ω"
        notes.append(
            f"{quoted(' '.join(dict.fromkeys(unknown)))} in the header is not understood. "
            f"{quoted(names[first])} and {quoted(names[second])} are taken as {taken}."
        )
    warnings = tuple(f"{printable(path.name)}: {note}" for note in notes)
    return Touchstone(path, freq[order], s[order, None, None], np.array([ohms]), "", warnings)


def _pair(path: Path, line: int, names: list[str], columns: dict[int, _Column]) -> tuple[int, int]:
    others = {index: one.other for index, one in columns.items() if one.other}
    columns = {index: one for index, one in columns.items() if not one.other}
    if len({one.of[1:] for one in columns.values() if one.role != "freq"}) > 1:
        raise FileError(path, line, "it holds the reflections of several ports. Export one alone.")
    for roles in _PAIRS:
        found = [
            (a, b)
            for a, first in columns.items()
            for b, second in columns.items()
            if (first.role, second.role) == roles
            and (first.of == second.of or not (first.of and second.of))
        ]
        if len({columns[a].of or columns[b].of for a, b in found}) < len(found):
            listed = ", ".join(
                quoted(names[k]) for k in sorted({k for pair in found for k in pair})
            )
            raise FileError(path, line, f"it holds several traces: {listed}. Export one alone.")
        if found:
            return found[0]
    for index, other in others.items():
        raise FileError(
            path, line, f"{quoted(names[index])} is {other}. Export S11, or R and X. {_EXAMPLE}"
        )
    raise FileError(
        path,
        line,
        f"it has no pair of columns that give a reflection or an impedance: a magnitude needs its "
        f"angle. {_EXAMPLE}",
    )


def _numbers(path: Path, width: int, body: list[Row], used: list[int]) -> tuple[Array, list[int]]:
    rows = [
        (n, cells)
        for n, cells in body
        if not re.fullmatch(r"(?s)!.*|#(?![A-Z][A-Z/0]+[!?]?$).*|END|```", cells[0])
    ]
    if not rows:
        raise FileError(path, None, "has no data below its header. Export it again.")
    texts = [[cell_at(cells, k) for k in used] for _, cells in rows]
    has_commas = any("," in cell and not _GROUPED.fullmatch(cell) for row in texts for cell in row)
    table = np.empty((len(rows), len(used)))
    for index, ((line, cells), row) in enumerate(zip(rows, texts, strict=True)):
        if len(cells) > width:
            raise FileError(
                path,
                line,
                "it has more cells than the header, perhaps from decimal commas. Part the "
                "columns with semicolons.",
            )
        for k, cell in enumerate(row):
            try:
                if isinstance(cell, Doubtful):
                    raise InputError(cell.cause)
                table[index, k] = _number(cell, has_commas)
            except InputError as error:
                raise FileError(path, line, str(error)) from None
    return table, [line for line, _ in rows]


def _number(cell: str, has_commas: bool) -> float:
    if has_commas and _GROUPED.fullmatch(cell):
        if "." in cell:
            raise InputError(
                f"{quoted(cell)} is ambiguous among decimal commas: the point may mark thousands. "
                "Write it without the point."
            )
        cell = cell.replace(",", ".")
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", cell, re.ASCII):
        return float(cell)
    return quantities.plain(cell)


def _reflection(first: _Column, second: _Column, a: Array, b: Array, ohms: float) -> Array:
    of = (first.of or second.of)[:1]
    if first.role == "re":
        if {first.unit, second.unit} == {0.0, 1e3}:
            raise InputError("one is in kΩ, and the other has no unit. Give both a unit.")
        values: Array = a * (first.unit or 1.0) + 1j * b * (second.unit or 1.0)
    else:
        if not second.unit and np.abs(b).max() <= 2 * np.pi:
            raise InputError(
                "the angle may be in degrees or radians. Add deg or rad to its heading."
            )
        if first.role == "mag" and a.min() < 0:
            raise InputError(
                "a magnitude is negative. If it is in decibels, add dB to its heading."
            )
        if first.role == "loss" and np.median(a) > 0:
            a = -a
        size = a * (first.unit or 1.0) if first.role == "mag" else 10 ** (np.minimum(a, 100) / 20)
        values = size * np.exp(1j * b * (second.unit or np.pi / 180))
    if of == "z":
        return (values - ohms) / np.where(values == -ohms, 1e-9, values + ohms)
    if np.median(np.abs(values)) > 1.1:
        raise InputError(
            "they are too large for a reflection. For an impedance, add Z or ohm to the headings."
        )
    return values
