"""The preferred values of IEC 60063."""

import math
from collections.abc import Iterator

_E24 = [
    10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91,
]  # fmt: skip
_E96 = [round(100 * 10 ** (step / 96)) for step in range(96)]
# As three digits.
E_SERIES = {f"E{24 // step}": [10 * digits for digits in _E24[::step]] for step in (4, 2, 1)}
E_SERIES |= {"E48": _E96[::2], "E96": _E96}


def is_in_series(value: float, series: str) -> bool:
    digits = float(f"{value:.8e}".partition("e")[0]) * 100
    return any(math.isclose(digits, step) for step in E_SERIES[series])


def values_between(low: float, high: float, series: str) -> Iterator[float]:
    for decade in range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1):
        for digits in E_SERIES[series]:
            if low <= (value := float(f"{digits}e{decade - 2}")) <= high:
                yield value
