"""How a spec is to be met: with which network, from which parts, and assessed how."""

from dataclasses import dataclass
from typing import Literal

from pinet_spice.model.built import IDEAL_SWITCH, Switch
from pinet_spice.model.circuit import BARE, Mounting
from pinet_spice.model.library import Library
from pinet_spice.model.parts import LOSSLESS, Kind, Quality, Spread
from pinet_spice.model.spec import Spec


@dataclass(frozen=True)
class Tolerances:
    spreads: dict[Kind, Spread]
    trials: int
    seed: int
    distribution: Literal["uniform", "normal"]


@dataclass(frozen=True, kw_only=True)
class Request:
    """A spec, and how to meet it. `topology` None leaves the choice to a search."""

    spec: Spec
    name: str = ""
    topology: str | None = None
    q: float | None = None
    highpass: bool = False
    solution: int | None = None
    tune_out: bool = False
    hold_own_phase: bool = False
    max_elements: int | None = None
    quality: Quality = LOSSLESS
    mounting: Mounting = BARE
    switch: Switch = IDEAL_SWITCH
    series: str | None = None
    library: Library | None = None
    tolerances: Tolerances | None = None
    power: float | None = None
    package: str | None = None
    verify: bool = True
    warnings: tuple[str, ...] = ()
