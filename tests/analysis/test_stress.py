import numpy as np
from pytest import approx

import pinet_spice
from tests.support.examples import F0, PAPER
from tests.support.reference import shifter_s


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


def test_each_arm_of_a_shifter_is_stressed_in_its_own_state():
    document = pinet_spice.shifter(bits=1, band="2.5:4GHz", power="1W", q_inductor=30).to_dict()
    s = shifter_s(document, np.array([F0]))[:, 0]
    lost = 1 - (np.abs(s[:, :, 0]) ** 2).sum(axis=1)
    assert sum(p["dissipation"] for p in document["power"]["parts"]) == approx(lost.sum())
