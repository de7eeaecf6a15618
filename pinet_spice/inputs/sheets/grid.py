"""What every kind of spreadsheet is read into: numbered rows of text cells."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, Self

from pinet_spice.inputs.text import FileError

MAX_ROWS = 10_000
MAX_COLUMNS = 200
HEADER_WITHIN = 50
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}

Row = tuple[int, list[str]]
HeaderScore = Callable[[list[str]], float]


class Sheet(NamedTuple):
    """`rows` are the filled rows, and `delimiter` is empty for xlsx.

    `spans` gives, by row number, the columns of each cell that is merged across. Its text stands
    in the first of them.
    """

    rows: list[Row]
    spans: dict[int, list[range]]
    delimiter: str
    warnings: list[str]


class Doubtful(str):
    """A cell that will do as a name or a note, but not as a value."""

    cause: str
    unless_column_has_unit: bool

    @classmethod
    def of(cls, text: str, cause: str, *, unless_column_has_unit: bool = False) -> Self:
        cell = cls(text)
        cell.cause, cell.unless_column_has_unit = cause, unless_column_has_unit
        return cell


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def narrowed(cell: str) -> str:
    """With ASCII for the full-width digits and marks of East Asian keyboards."""
    return cell.translate(_FULL_WIDTH)


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def spread(cells: list[str], spans: Iterable[range]) -> list[str]:
    """With the text of a merged cell in each of its columns."""
    cells = list(cells)
    for span in spans:
        if text := cell_at(cells, span.start):
            cells[span.start : span.stop] = [text] * len(span)
    return cells


def filled(rows: Iterable[Row], path: Path, most: int = MAX_ROWS) -> Iterator[Row]:
    count = 0
    for number, row in rows:
        cells = trimmed([cell if isinstance(cell, Doubtful) else cell.strip() for cell in row])
        if len(cells) > MAX_COLUMNS or (count := count + bool(cells)) > most + HEADER_WITHIN:
            cause = f"is over the limit of {most:,} rows or {MAX_COLUMNS} columns. Split it."
            raise FileError(path, None, cause)
        if cells:
            yield number, cells


def best_header(rows: list[Row], score: HeaderScore) -> tuple[float, int]:
    """The highest score among the first rows, and the place of the first row that has it."""
    scores = [score(cells) for _, cells in rows[:HEADER_WITHIN]] or [0]
    return max(scores), scores.index(max(scores))
