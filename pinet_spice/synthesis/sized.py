"""What a search hands back."""

from dataclasses import dataclass, field, replace

from pinet_spice import notation
from pinet_spice.analysis.figures import judge
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.result import Judged, Phasors
from pinet_spice.model.spec import Spec

# Where the goal is out of reach, a larger design must be this much better to be preferred.
WORTH_MORE = 0.98


@dataclass
class Sized:
    """`spec` gains the network's own phase where the request asks to hold it. `burners` were
    turned down because they burn the signal."""

    spec: Spec
    circuit: Circuit
    topology: str
    alternatives: list[Judged] = field(default_factory=list)
    phasors: Phasors | None = None
    node_q: tuple[float, float] | None = None
    transition_deg: float | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_searched: bool = True
    burners: list[Judged] = field(default_factory=list)


def by_size(circuit: Circuit, spec: Spec) -> Judged:
    return judge(circuit, spec, notation.count(len(circuit.parts), "element"))


def first_good(options: list[Judged]) -> int:
    """The first that passes, or else the first that is about as good as any."""
    shares = [one.standing.share for one in options]
    bar = 1.0 if min(shares) <= 1 else min(shares) / WORTH_MORE
    return next(index for index, share in enumerate(shares) if share <= bar)


def as_exact(alternatives: list[Judged]) -> list[Judged]:
    return [replace(one, label=f"{one.label}, exact values") for one in alternatives]
