"""Several bands, a loss and a rejection are limits like any other."""

from dataclasses import dataclass

import numpy as np

from pinet_spice.analysis.figures import judge
from pinet_spice.model.limits import Limit
from pinet_spice.model.spec import Spec, Sweep, Termination
from pinet_spice.synthesis.buildable import Supply, reactance_ranges
from pinet_spice.synthesis.ladders.polishing import best_ladders
from tests.support.reference import ladder_s, return_loss

BANDS = (0.9e9, 1.0e9), (1.15e9, 1.2e9)


@dataclass(frozen=True, kw_only=True)
class TwoBandsAndAHarmonic(Spec):
    @property
    def limits(self):
        return Limit("insertion_loss", 0.2, BANDS), Limit("rejection", 25, ((3e9, 3e9),))


def test_a_search_meets_them_and_the_verdict_names_each_miss():
    ends = {"source": Termination(50, 1e9), "load": Termination(100, 1e9)}
    spec = TwoBandsAndAHarmonic(**ends, freq=1e9, sweep=Sweep(0.9e9, 1.2e9, 11))
    found = [
        judge(best, spec) for best, *_ in best_ladders(spec, Supply(reactance_ranges(spec)), 4)
    ]
    assert found[0].standing.misses == (
        "insertion loss over the band is 0.512 dB, 0.312 dB over 0.2 dB",
        "attenuation at 3 GHz is 0.51 dB, 24.5 dB short of 25 dB",
    )
    last = found[-1]
    ladder = [(type(s).__name__.lower(), s.part.kind, s.part.value) for s in last.circuit.sections]
    loss = return_loss(ladder_s(ladder, np.linspace(*np.transpose(BANDS), 201))[..., 1, 0]).max()
    assert loss < 0.2 and return_loss(ladder_s(ladder, 3e9)[1, 0]) > 25
    assert not last.standing.misses
