"""A spreadsheet's rows as the options of `design`."""

import difflib
import re
from pathlib import Path
from typing import NamedTuple

from pinet_spice.errors import InputError
from pinet_spice.inputs.options.table import DESIGN_OPTIONS
from pinet_spice.inputs.spreadsheet import MAX_ROWS, Row, read_sheet
from pinet_spice.inputs.text import FileError
from pinet_spice.notation import quoted

_ALIASES = {
    "frequency": "freq",
    "f0": "freq",
    "phase_shift": "phase",
    "source_impedance": "source",
    "load_impedance": "load",
    "zs": "source",
    "zl": "load",
}
_TEXT_COLUMNS = ("name", "parts", "package")
_UNIT = r"[kmg]?hz|[km]?(?:ohms?|ω)|°|º|deg(?:rees)?|rad|dbm?|[fpn]f|[pnu]h|m?w|%"
_NO_UNIT = re.compile(r"[-+−–±\d.,:\s()eEjJiI*]+")
_SUM = re.compile(r"((grand |sub)?totals?|sum|summe|average|mean):?", re.I)
_THOUSANDS = r"(?<![\d.,])[1-9]\d{0,2}%s\d{3}(?![\d.,])"


class Column(NamedTuple):
    option: str
    unit: str


class SpecTable(NamedTuple):
    """`rows` holds each row's options, or the reason why it has none, by its number."""

    rows: dict[int, dict[str, str] | InputError]
    columns: list[str]
    warnings: list[str]


def read_spec_table(path: Path, encoding: str | None = None) -> SpecTable:
    sheet = read_sheet(path, encoding, lambda cells: sum(_column(c) is not None for c in cells))
    (line, header), *body = sheet.rows
    if len(body) > MAX_ROWS:
        raise FileError(path, None, f"is over the limit of {MAX_ROWS:,} rows. Split it.")
    columns = [_column(cell) for cell in header]
    known = [column.option for column in columns if column]
    if repeated := [option for option in known if known.count(option) > 1]:
        raise FileError(path, line, f"two columns give {repeated[0]}. Keep one.")
    warnings = list(sheet.warnings)
    for index, (cell, column) in enumerate(zip(header, columns, strict=True)):
        if column is None and (
            cell
            or any(cells[index : index + 1] != [""] and len(cells) > index for _, cells in body)
        ):
            warnings.append(_unknown(cell, index, known, path, line))

    if len(body) > 1 and (with_units := _with_units(columns, body[0][1])):
        columns, body = with_units, body[1:]
    if _SUM.fullmatch(label := body[-1][1][0]):
        warnings.append(f"row {body[-1][0]} is named {quoted(label)}. If it is a sum, remove it.")

    numeric = [
        i for i, column in enumerate(columns) if column and column.option not in _TEXT_COLUMNS
    ]
    values = "\n".join(cells[i] for _, cells in body for i in numeric if i < len(cells))
    sure_commas = bool(re.search(r"\d,\d", re.sub(r"[1-9]\d{0,2}(,\d{3})+(?!\d)", "", values)))
    sure_points = bool(re.search(r"\d\.\d", re.sub(r"[1-9]\d{0,2}(\.\d{3})+(?!\d)", "", values)))
    decimal_commas = not sure_points and (sure_commas or sheet.delimiter == ";")
    rows: dict[int, dict[str, str] | InputError] = {}
    for row in body:
        if row[1] == header:
            continue
        try:
            rows[row[0]] = _options(row, columns, decimal_commas, sure_commas)
        except InputError as error:
            rows[row[0]] = error
    return SpecTable(rows, known, warnings)


def _column(cell: str) -> Column | None:
    """`Freq (GHz)`, `freq [GHz]`, `freq/GHz`, `freq_ghz` and `--freq` are all `freq`."""
    cell = " ".join(cell[:100].split())
    bracketed = re.fullmatch(r"(.*?) ?[(\[] ?(.*?) ?[)\]]", cell)
    trailing = re.fullmatch(rf"(.*?)(?: in |[ _/,]+)({_UNIT})", cell, re.I)
    for name, unit in ((cell, ""), *(found.groups() for found in (bracketed, trailing) if found)):
        option = re.sub(r"[ _-]+", "_", name.lower().strip(" -#:*"))
        option = _ALIASES.get(option, option)
        if option in DESIGN_OPTIONS:
            return Column(option, unit.strip("-"))
    return None


def _with_units(columns: list[Column | None], cells: list[str]) -> list[Column | None] | None:
    """The columns with their units, if these cells are a row of units below the header."""
    units = [cell.strip("()[] -–") for cell in cells] + [""] * len(columns)
    given = [unit for column, unit in zip(columns, units, strict=False) if column and unit]
    if not (given and all(re.fullmatch(_UNIT, unit, re.I) for unit in given)):
        return None
    return [
        column and Column(column.option, unit or column.unit)
        for column, unit in zip(columns, units, strict=False)
    ]


def _unknown(cell: str, index: int, known: list[str], path: Path, line: int) -> str:
    """A misspelt option would change every design, so it stops the run."""
    stem = re.split(r"[(\[]", cell.lower())[0].strip()
    # Slips rarely hit the first letter, and "owner" is no misspelt "power".
    absent = [o for o in DESIGN_OPTIONS if o not in (*known, "name") and o[0] == stem[:1]]
    if close := difflib.get_close_matches(stem, absent, n=1, cutoff=0.8):
        cause = f"the column {quoted(cell)} is unknown. Name it {close[0]}, or remove it."
        raise FileError(path, line, cause)
    name = quoted(cell) if cell else f"{index + 1}, which has no name,"
    return f"the column {name} is no option of `design` and is not used."


def _options(
    row: Row, columns: list[Column | None], decimal_commas: bool, sure_commas: bool
) -> dict[str, str]:
    _, cells = row
    if len(cells) > len(columns):
        raise InputError(
            f"it has {len(cells)} cells, but the header has {len(columns)}. Put quotes around a "
            "value with a comma, or name the extra column."
        )
    options = {}
    for column, cell in zip(columns, cells, strict=False):
        if column is None or not cell:
            continue
        is_file = column.option in ("source", "load") and re.search(r"\.[a-zA-Z]\w*$", cell)
        if column.option not in _TEXT_COLUMNS and not is_file:
            if decimal_commas and sure_commas and re.search(_THOUSANDS % r"\.", cell):
                raise InputError(
                    f"{column.option}: {quoted(cell)} is ambiguous among decimal commas: the point "
                    "may mark thousands. Write it without the point."
                )
            if decimal_commas:
                cell = re.sub(_THOUSANDS % ",", lambda found: found[0].replace(",", "."), cell)
            if column.unit and _NO_UNIT.fullmatch(cell):
                is_impedance = column.option in ("source", "load")
                cell = (
                    f"({cell.strip('()')}) {column.unit}"
                    if is_impedance
                    else f"{cell} {column.unit}"
                )
        options[column.option] = cell
    return options
