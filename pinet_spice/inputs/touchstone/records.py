"""The data lines of a Touchstone file as a table, one frequency a row."""

import functools
import itertools
import math
import re

import numpy as np

from pinet_spice.inputs.text import FileError
from pinet_spice.inputs.touchstone.block import plain_block
from pinet_spice.inputs.touchstone.header import Sorted
from pinet_spice.model.arrays import Array
from pinet_spice.notation import quoted

_NOISE_COLUMNS = 5


class Words:
    """The words of the data lines. A plain block of numbers is converted without splitting it."""

    def __init__(self, found: Sorted) -> None:
        self._found, self._block = found, plain_block(found.data)
        if self._block is None:
            self.counts = [len(row) for row in self.rows]
        else:
            self.counts = [self._block.shape[1]] * len(self._block)

    @functools.cached_property
    def rows(self) -> list[list[str]]:
        return _split_words(self._found)

    def values(self) -> Array:
        return _floats(self._found, self.rows) if self._block is None else self._block.ravel()


def _split_words(found: Sorted) -> list[list[str]]:
    """Commas are decimal marks if there is no point, and separators if they part every value."""
    text = "\n".join(found.data)
    if not text.isascii() or ";" in text:
        text = text.replace("−", "-").replace(";", " ")
    if "," in text:
        if "." not in text and not re.search(r",(?!\d)|,[^\s,]*,", text):
            text = text.replace(",", ".")
        else:
            for number, line in zip(found.numbers, text.split("\n"), strict=True):
                if any(len(cell.split()) > 1 for cell in line.split(",")) and "," in line:
                    cause = "commas and points are mixed. Use one decimal mark throughout."
                    raise FileError(found.path, number, cause)
            text = text.replace(",", " ")
    if "d" in text or "D" in text:
        text = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", text)
    return [line.split() for line in text.replace("_", "?").split("\n")]


def records(
    found: Sorted, words: Words, ports: int, width: int, warnings: list[str]
) -> tuple[Array, list[int]]:
    """The table, `width` numbers wide, and the line on which each of its rows starts."""
    path, numbers = found.path, found.numbers
    values, counts = words.values(), words.counts
    if counts.count(width) == len(counts):
        return values.reshape(-1, width), numbers
    if _is_evenly_wrapped(found, values, counts, width):
        starts = [numbers[at // counts[0]] for at in range(0, len(values), width)]
        return values.reshape(-1, width), starts
    stated = found.count("number of frequencies")
    is_line_a_frequency = not found.is_version_2 or stated in (None, len(counts))
    if len(set(counts)) == 1 and is_line_a_frequency:
        if (counts[0], ports) == (9, 1) or (counts[0] == 3 and ports > 1):
            raise FileError(
                path,
                numbers[0],
                f"{counts[0]} columns are the data of a {1 if ports > 1 else 2}-port, but the file "
                f"is marked as a {ports}-port. Correct its name's ending or [Number of Ports]. "
                "Wrapped data needs [Version] 2.0 and [Number of Frequencies].",
            )
        if (
            ports <= 2
            and (stated or not found.is_version_2)
            and counts[0] > width
            and counts[0] % 2
            and counts[0] % width
            and len(counts) > 1
        ):
            warnings.append(f"only the first {width} of its {counts[0]} columns are read")
            return values.reshape(len(counts), -1)[:, :width], numbers
    starts, filled, total = [], 0, 0
    for index, count in enumerate(counts):
        if filled == 0:
            if ports == 2 and _noise_follows(found, values, counts, index, total):
                break
            starts.append(numbers[index])
        filled, total = filled + count, total + count
        if filled > width:
            break
        filled %= width
    if filled:
        is_last = filled < width
        had = filled if is_last or starts[-1] == numbers[index] else filled - counts[index]
        raise FileError(
            path,
            starts[-1],
            f"{had} numbers where a {ports}-port needs {width} for each frequency. "
            + ("The file is cut off; save it again." if is_last else "Correct or remove the line."),
        )
    return values[:total].reshape(-1, width), starts


def _is_evenly_wrapped(found: Sorted, values: Array, counts: list[int], width: int) -> bool:
    """Version 2 may break its lines anywhere, so their length says nothing of the ports."""
    length = counts[0]
    if not found.is_version_2 or len(values) % width:
        return False
    if set(counts[:-1]) - {length} or counts[-1] > length:
        return False
    freq_rises = bool((np.diff(values[::width]) > 0).all())
    if (stated := found.count("number of frequencies")) is not None:
        return stated * width == len(values) and (freq_rises or width % length == 0)
    # With no count to check, lines that each seem to start with a frequency are not joined.
    firsts = values[::length]
    steps = np.diff(firsts)
    return freq_rises and not ((firsts >= 0).all() and ((steps >= 0).all() or (steps <= 0).all()))


def check_last_number(found: Sorted, rows: list[list[str]], warnings: list[str]) -> None:
    """For a file that stops with no line end: its last number may have lost digits."""
    *earlier, last = (row[-1].lower().lstrip("+-") for row in rows if len(row) == len(rows[-1]))
    if len(earlier) < 2:
        return
    lost_exponent = "e" not in last and all("e" in word for word in earlier)
    decimals = {len(word.partition(".")[2]) for word in earlier}
    lost_digits = len(earlier) >= 4 and len(last.partition(".")[2]) < min(decimals)
    if lost_exponent or (lost_digits and len(decimals) == 1 and min(decimals) > 2):
        cause = (
            f"the last number, {quoted(rows[-1][-1])}, looks cut off. Save the file again, or "
            "end the line if it is whole."
        )
        raise FileError(found.path, found.numbers[-1], cause)
    if lost_digits:
        warnings.append("its last number is shorter than the others and may be cut off")


def _noise_follows(found: Sorted, values: Array, counts: list[int], index: int, at: int) -> bool:
    """Version 1 marks noise data only by five columns and a frequency that steps back."""
    if "version" in found.keywords or not index or counts[index] != _NOISE_COLUMNS:
        return False
    if counts[index + 1 : index + 2] not in ([], [_NOISE_COLUMNS]):
        return False
    if any(count != _NOISE_COLUMNS for count in counts[index:]):
        return False
    freq = values[:at:9]
    return bool(len(counts) - index > 1 or freq[0] <= freq[-1] >= values[at])


def _floats(found: Sorted, rows: list[list[str]]) -> Array:
    """Minus infinity passes: it is how a magnitude of zero is written in dB."""
    try:
        values = np.fromiter(map(float, itertools.chain.from_iterable(rows)), float)
        if (values < math.inf).all():
            return values
    except ValueError:
        pass
    number, word = next(
        (number, word)
        for number, row in zip(found.numbers, rows, strict=True)
        for word in row
        if not _is_number(word)
    )
    cause = f"{quoted(word)} is not a finite number. Correct it, or start the line with `!`."
    if number == found.numbers[-1] and word == rows[-1][-1] and word[-1] in "+-.eE":
        cause = f"the file is cut off in the number {quoted(word)}. Save it again."
    raise FileError(found.path, number, cause)


def _is_number(word: str) -> bool:
    try:
        return float(word) < math.inf
    except ValueError:
        return False
