"""Row numbers inside a message."""

import itertools


def rows_are(numbers: list[int]) -> str:
    """`row 3 is`, or `rows 3, 5–9 are`."""
    runs: list[str] = []
    for _, pairs in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in pairs)
        runs += [f"{first}–{rest[-1]}"] if len(rest) > 1 else map(str, (first, *rest))
    return f"row {runs[0]} is" if len(numbers) == 1 else f"rows {', '.join(runs)} are"
