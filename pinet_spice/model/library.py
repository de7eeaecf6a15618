"""The parts that a user offers: vendors' data, and the values in a kit."""

from dataclasses import dataclass

from pinet_spice.model.arrays import Array
from pinet_spice.model.parts import Kind, Label


@dataclass(frozen=True, eq=False)
class PartData:
    """One part's impedance over frequency.

    `name` is unique in its library: the number to order, or else what its file calls it. `stray` is
    how much of its S-parameters a lone impedance leaves out, and `resonance` its first
    self-resonance, if the data reaches it. `remark` is for whoever gets the part in a design.
    """

    name: str
    kind: Kind
    label: Label
    freq: Array
    impedance: Array
    stray: Array
    low_frequency_value: float
    resonance: float | None = None
    remark: str = ""


@dataclass(frozen=True)
class KitPart:
    """A value in a drawer. Its label has at least the nominal value; `q` is that at f0."""

    kind: Kind
    label: Label
    q: float | None = None


@dataclass(frozen=True)
class Library:
    """`unreadable` has (file, reason) for each file that gave no part."""

    parts: tuple[PartData, ...] = ()
    unreadable: tuple[tuple[str, str], ...] = ()
    kit: tuple[KitPart, ...] = ()
    has_typical: bool = False
    warnings: tuple[str, ...] = ()
