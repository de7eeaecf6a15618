"""A cell's text as its option takes it: with its column's unit and a clear decimal mark."""

import re
from typing import NamedTuple, Self

from pinet_spice.errors import InputError
from pinet_spice.inputs.sheets.column_names import TERMINATIONS, TEXT_OPTIONS, Column
from pinet_spice.inputs.sheets.grid import Doubtful, Row, cell_at, narrowed
from pinet_spice.notation import quoted

_NO_UNIT = re.compile(r"(?:[-+−–—‐‑‒±\d.,:\s()eEjJiI*·'’_\u200b\ufeff]|to)+")
_THOUSANDS = r"(?<![\d.,])[1-9]\d{0,2}%s\d{3}(?![\d.,])"


class DecimalMark(NamedTuple):
    is_comma: bool
    is_sure: bool

    @classmethod
    def of(cls, body: list[Row], columns: list[Column | None], delimiter: str) -> Self:
        numeric = [i for i, one in enumerate(columns) if one and one.option not in TEXT_OPTIONS]
        values = "\n".join(cell_at(cells, index) for _, cells in body for index in numeric)
        commas = bool(re.search(r"\d,\d", re.sub(r"[1-9]\d{0,2}(,\d{3})+(?!\d)", "", values)))
        points = bool(re.search(r"\d\.\d", re.sub(r"[1-9]\d{0,2}(\.\d{3})+(?!\d)", "", values)))
        return cls(not points and (commas or delimiter == ";"), commas)


def cell_value(cell: str, column: Column, mark: DecimalMark) -> str:
    what = f"{column.option} {column.half}".strip()
    is_settled = isinstance(cell, Doubtful) and cell.unless_column_has_unit and column.unit
    if isinstance(cell, Doubtful) and column.option != "name" and not is_settled:
        raise InputError(f"{what}: {cell.cause}")
    cell, is_impedance = str(cell), column.option in (*TERMINATIONS, "present")
    may_be_file = is_impedance or column.option == "load_delay"
    if column.option in TEXT_OPTIONS or (may_be_file and re.search(r"\.[a-zA-Z]\w*$", cell)):
        return cell
    cell = narrowed(cell)
    if column.half and re.fullmatch(r"\([\d., ]+\)\D*", cell):
        raise InputError(
            f"{what}: {quoted(cell)} is ambiguous: the brackets may mean a minus sign. "
            "Write it with its sign and no brackets."
        )
    if mark.is_comma and mark.is_sure and re.search(_THOUSANDS % r"\.", cell):
        raise InputError(
            f"{what}: {quoted(cell)} is ambiguous among decimal commas: the point may mark "
            "thousands. Write it without the point."
        )
    if re.search(r"\d ?[kK]$", cell) and column.unit.lower() in ("mhz", "ghz"):
        raise InputError(
            f"{what}: {quoted(cell)} is ambiguous: k may mean kHz, or thousands of {column.unit}. "
            "Write the whole unit."
        )
    if mark.is_comma:
        cell = re.sub(_THOUSANDS % ",", lambda found: found[0].replace(",", "."), cell)
    if column.unit and _NO_UNIT.fullmatch(cell):
        return f"({cell.strip('()')}) {column.unit}" if is_impedance else f"{cell} {column.unit}"
    return cell
