"""Parts for lands that no longer change."""

from pinet_spice.analysis.figures import judge
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.request import Request
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.buildable import retuned
from pinet_spice.synthesis.for_yield import highest_yield
from pinet_spice.synthesis.parts.catalogue import Catalogue
from pinet_spice.synthesis.parts.selection import choose_parts


def chosen_again(
    circuit: Circuit, spec: Spec, request: Request, catalogue: Catalogue | None
) -> Circuit:
    if not circuit.parts:
        return circuit
    options = [circuit]
    if catalogue is None:
        options += [retuned(circuit, spec, power) for power in (2, 12)]
    else:
        best, others = choose_parts(circuit, spec, catalogue)
        options += [best, *(one.circuit for one in others)]
    if request.tolerances and request.tolerances.min_yield:
        return highest_yield(options, spec, request.tolerances)
    return min(options, key=lambda one: judge(one, spec).standing.share)
