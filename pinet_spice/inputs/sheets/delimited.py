"""A CSV or TSV file as a sheet."""

import csv
import io
import itertools
import re
from pathlib import Path
from typing import Any

from pinet_spice.inputs.sheets.grid import (
    HEADER_WITHIN,
    MAX_COLUMNS,
    HeaderScore,
    Sheet,
    best_header,
    filled,
)
from pinet_spice.inputs.text import FileError, decode


def read_delimited(
    data: bytes, path: Path, encoding: str | None, score: HeaderScore, most_rows: int
) -> Sheet:
    """The delimiter is the one that gives the best header."""
    text, guessed = decode(data, path, encoding)
    notes = []
    if guessed:
        notes.append(
            "the file is not UTF-8 and was read as Windows-1252. If names look wrong, "
            "give --encoding."
        )

    def reader(delimiter: str) -> Any:
        source = io.StringIO(text, newline="")
        return csv.reader(source, delimiter=delimiter, skipinitialspace=True)

    def top(delimiter: str) -> tuple[float, int]:
        lines = filter(any, reader(delimiter))
        return best_header(
            [(0, row[:MAX_COLUMNS]) for row in itertools.islice(lines, HEADER_WITHIN)], score
        )

    parser = None
    try:
        delimiter = max(",;\t|", key=lambda one: top(one)[0])
        parser = reader(delimiter)
        rows = list(filled(enumerate(parser, 1), path, most_rows))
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
    return Sheet(rows, {}, delimiter, notes)
