"""What a field solver finds of a layout."""

from dataclasses import dataclass

from pinet_spice.model.arrays import Array

REFERENCE_OHMS = 50.0


@dataclass(frozen=True, eq=False)
class FieldSolution:
    """S-parameters against 50 Ω, shaped (freq, ports, ports).

    Ports 1 and 2 are the reference planes, and one follows for each part. Such a port lies across
    the land's gap, and is positive at its first pad. `doubts` says why the solution cannot be
    trusted, and is empty if it can.
    """

    freq: Array
    s: Array
    solver: str
    cells: int
    doubts: tuple[str, ...] = ()
