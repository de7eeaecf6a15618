import itertools

import numpy as np
import pytest
from pytest import approx

import pinet_spice
from tests.support.examples import PAPER
from tests.support.reference import arm_links, impedance, node_voltages


def test_peak_values_at_100_watts_are_the_papers_table_3_times_root_two():
    parts = pinet_spice.design(**PAPER, power="50dBm").to_dict()["power"]["parts"]
    assert [p["peak_voltage"] / 2**0.5 for p in parts] == approx([70.71, 43.98, 100], abs=0.005)
    assert [p["peak_current"] / 2**0.5 for p in parts] == approx([0.801, 1.625, 1.281], abs=5e-4)
    assert [p["dissipation"] for p in parts] == [0, 0, 0]


def test_the_parts_dissipate_what_the_load_does_not_get():
    document = pinet_spice.design(
        **PAPER, power="2W", q_inductor=30, q_capacitor=100, pad_capacitance="50fF"
    ).to_dict()
    lost = 2 * (1 - 10 ** (-document["insertion_loss_db"] / 10))
    assert sum(p["dissipation"] for p in document["power"]["parts"]) == approx(lost)


def worst_by_nodes(elements, freq, load, links_of):
    """Each part's largest peak current at 1 W, from the node voltages of every state."""
    worst = dict.fromkeys((e["name"] for e in elements), 0.0)
    for links, last, named in links_of:
        volts = node_voltages([*links, (1, 0, 50), (last, 0, load)], 1, (8 * 50) ** 0.5 / 50)
        for name, (start, end, z) in named.items():
            worst[name] = max(worst[name], np.abs((volts[start] - volts[end]) / z).max())
    return worst


def assert_stress(document, currents):
    for part, element in zip(document["power"]["parts"], document["elements"], strict=True):
        assert part["peak_current"] == approx(currents[part["part"]], rel=1e-4)
        assert part["dissipation"] == approx(part["peak_current"] ** 2 * element["resistance"] / 2)


def test_stress_is_the_worst_over_a_band_that_is_held():
    document = pinet_spice.design(
        **PAPER, band_return_loss=19, power="1W", q_inductor=30, q_capacitor=100
    ).to_dict()
    elements, freq = document["elements"], np.linspace(2.5e9, 4e9, 801)
    links = arm_links(elements, freq, 1, 2)
    named = {e["name"]: link for e, link in zip(elements, links, strict=True)}
    assert_stress(document, worst_by_nodes(elements, freq, 100, [(links, 2, named)]))


@pytest.mark.parametrize("coff", [0, 20e-15])
def test_a_shifters_stress_is_the_worst_over_its_states_and_band(coff):
    document = pinet_spice.shifter(
        bits=2,
        band="2.5:4GHz",
        max_rms=1,
        power="1W",
        q_inductor=30,
        q_capacitor=100,
        switch_ron=1,
        switch_coff=coff,
    ).to_dict()
    assert any(e["position"] == "bridge" for e in document["elements"]) or coff
    freq, states = np.linspace(2.5e9, 4e9, 801), []
    for word in itertools.product(("reference", "delay"), repeat=2):
        links, named = [], {}
        for index, (bit, selected) in enumerate(zip(document["bits"], word, strict=True)):
            for arm in ("reference", "delay") if coff else (selected,):
                gap, ends = (
                    1 if arm == selected else impedance("C", coff, freq),
                    (object(), object()),
                )
                parts = arm_links(bit[arm]["elements"], freq, *ends)
                links += [(index + 1, ends[0], gap), (ends[1], index + 2, gap), *parts]
                named |= {
                    e["name"]: one for e, one in zip(bit[arm]["elements"], parts, strict=True)
                }
        states.append((links, 3, named))
    assert_stress(document, worst_by_nodes(document["elements"], freq, 50, states))
