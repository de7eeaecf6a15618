"""A CSV, TSV or xlsx file as numbered rows of text cells."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pinet_spice.inputs.text import MEGABYTE, FileError, decode, read_bytes
from pinet_spice.notation import quoted

MAX_BYTES = 10 * MEGABYTE
MAX_UNPACKED_BYTES = 50 * MEGABYTE
MAX_ROWS = 10_000
MAX_COLUMNS = 200
HEADER_WITHIN = 50

Row = tuple[int, list[str]]


class Sheet(NamedTuple):
    """`rows` are the header and the filled rows below it. `delimiter` is empty for xlsx."""

    rows: list[Row]
    delimiter: str
    warnings: list[str]


def read_sheet(path: Path, encoding: str | None, header_score: Callable[[list[str]], int]) -> Sheet:
    """The header is the first row with the most cells that `header_score` knows."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(path, None, "is an old or protected Excel file. Save it as xlsx or CSV.")
    sheet = (_workbook if data.startswith(b"PK\x03\x04") else _text)(
        data, path, encoding, header_score
    )
    if not sheet.rows:
        cause = (
            f"has no header in its first {HEADER_WITHIN} rows. Add one, as in name,load,phase,freq."
        )
        raise FileError(path, None, cause)
    if len(sheet.rows) == 1:
        raise FileError(path, sheet.rows[0][0], "there is no row below the header. Add a spec.")
    return sheet


def _filled(rows: Iterable[list[str]], path: Path) -> Iterator[Row]:
    count = 0
    for number, row in enumerate(rows, 1):
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS or (count := count + bool(cells)) > MAX_ROWS + HEADER_WITHIN:
            cause = f"is over the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS} columns. Split it."
            raise FileError(path, None, cause)
        if cells:
            yield number, cells


def _header(rows: list[Row], score: Callable[[list[str]], int]) -> tuple[int, int]:
    """Its score and its place."""
    scores = [score(cells) for _, cells in rows[:HEADER_WITHIN]] or [0]
    return max(scores), scores.index(max(scores))


def _text(
    data: bytes, path: Path, encoding: str | None, score: Callable[[list[str]], int]
) -> Sheet:
    text, guessed = decode(data, path, encoding)
    notes = []
    if guessed:
        notes.append(
            "the file is not UTF-8 and was read as Windows-1252. If names look wrong, "
            "give --encoding."
        )

    def reader(delimiter: str, strict: bool) -> Any:
        source = io.StringIO(text, newline="")
        return csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)

    def top(delimiter: str) -> tuple[int, int]:
        lines = filter(any, reader(delimiter, False))
        return _header(
            [(0, row[:MAX_COLUMNS]) for row in itertools.islice(lines, HEADER_WITHIN)], score
        )

    parser = None
    try:
        delimiter = max(",;\t|", key=lambda one: top(one)[0])
        parser = reader(delimiter, False)
        rows = list(_filled(parser, path))
    except csv.Error as error:
        line = parser.line_num if parser else None
        raise FileError(path, line, f"it is not valid CSV ({error}). Check its quotes.") from None
    for number, cells in rows:
        # An unclosed quote swallows the rows below it.
        if (
            any(
                re.search(rf"[\r\n].*{re.escape(delimiter)}.*{re.escape(delimiter)}", c)
                for c in cells[-1:]
            )
            and text.count('"') % 2
        ):
            raise FileError(path, number, "a quote is opened and never closed. Close or remove it.")
    best, place = _header(rows, score)
    return Sheet(rows[place:] if best else [], delimiter, notes)


def _workbook(data: bytes, path: Path, _: str | None, score: Callable[[list[str]], int]) -> Sheet:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                cause = (
                    f"unpacks to over {MAX_UNPACKED_BYTES // MEGABYTE} MB. Save the specs alone."
                )
                raise FileError(path, None, cause)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            books = [
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
                for values in (True, False)
            ]
            sheets = {}
            for values, formulas in zip(*(book.worksheets for book in books), strict=True):
                cells = _filled(_cells(values, formulas), path)
                rows = list(itertools.islice(cells, HEADER_WITHIN))
                best, place = _header(rows, score)
                if best and values.sheet_state == "visible":
                    sheets[values.title] = best, rows[place:] + list(cells)
    except FileError:
        raise
    # A damaged workbook fails with whatever its zip, XML or style layer raises.
    except Exception:
        raise FileError(
            path, None, "is not a readable xlsx file. Save it as xlsx or CSV."
        ) from None
    if not sheets:
        return Sheet([], "", [])
    title = max(sheets, key=lambda name: min(sheets[name][0], 2))
    others = ", ".join(quoted(name) for name in sheets if name != title)
    notes = [f"only the sheet {quoted(title)} is read, not {others}."] if others else []
    return Sheet(sheets[title][1], "", notes)


def _cells(values: Any, formulas: Any) -> Iterator[list[str]]:
    # Some programs state a wrong size, at which reading would stop.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for row, formula_row in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [_shown(cell, formula) for cell, formula in zip(row, formula_row, strict=True)]


def _shown(cell: Any, formula: Any) -> str:
    """The value, with the percent sign or unit that the cell's format displays."""
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return str(formula.value) if formula.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    style = cell.number_format.split(";")[0]
    unit = "".join(a + b for a, b in re.findall(r'"([^"]*)"|\\(.)', style)).strip()
    if "%" in style and "%" not in unit:
        return f"{value * 100:.12g}%"
    return f"{value!r} {unit}" if unit and not re.search(r",(?![#0])", style) else repr(value)
