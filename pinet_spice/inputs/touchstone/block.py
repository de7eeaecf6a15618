"""Convert a rectangular block of plain numbers at once, to the bit as `float` would.

It knows no rule of Touchstone and refuses nothing: any other text is left to the reader's words.
"""

import warnings

import numpy as np

from pinet_spice.model.arrays import Array

_PLAIN = b"0123456789.eE+- \t"
_LINE_END = " nan "
# For x86's 80-bit numbers numpy calls the C library, which is twice as quick as Python's parser.
_WIDE = np.longdouble if np.finfo(np.longdouble).nmant == 63 else np.float64
_LEAST_NORMAL_EXPONENT = 16383 - 1022


def plain_block(lines: list[str]) -> Array | None:
    """One row a line, or None unless all lines hold the same count of finite numbers."""
    text = _LINE_END.join([*lines, ""]).encode(errors="replace")
    if text.translate(None, _PLAIN) != b"nan" * len(lines):
        return None
    try:
        with warnings.catch_warnings():
            # Before version 2.3, numpy only warns of a word that is no number.
            warnings.simplefilter("error", DeprecationWarning)
            wide = np.fromstring(text, _WIDE, sep=" ").reshape(len(lines), -1)
    except (ValueError, DeprecationWarning):
        return None
    with np.errstate(all="ignore"):
        block = wide[:, :-1].astype(float)
    # The count of line ends is right, so with none in here, each is in the last column.
    if not np.isfinite(block).all():
        return None
    for row in _rounded_twice(wide):
        block[row] = [float(word) for word in lines[row].split()]
    return block


def _rounded_twice(wide: Array) -> set[int]:
    """The rows in which rounding to 64 bits and then to 53 may differ from rounding once.

    That takes a number that lands halfway between two floats, or one too small to have 53 bits.
    """
    if wide.dtype == np.float64:
        return set()
    words = wide.view(np.uint16).reshape(wide.size, -1)
    dropped_bits, exponent = words[:, 0] & 0x7FF, words[:, 4] & 0x7FFF
    is_doubtful = (dropped_bits == 0x400) | ((exponent > 0) & (exponent < _LEAST_NORMAL_EXPONENT))
    return set((np.flatnonzero(is_doubtful) // wide.shape[1]).tolist())
