import numpy as np
import pytest
from pytest import approx

import pinet_spice
from pinet_spice import InputError
from tests.support.examples import antenna_impedance, write_antenna, write_load, write_touchstone
from tests.support.reference import ladder_of, ladder_s, return_loss


def test_the_measured_antenna_passes_in_ngspice(run, shared):
    antenna = shared / "touchstone/keysight_p9371a_antenna.s1p"
    ran = run("design", "--load", antenna, "--freq", "1.35GHz", "--phase", "-60", "--json")
    assert ran.status == 0 and ran.json["verification"]["status"] == "pass"
    assert ran.json["spec"]["load"] == [approx(3.3178, abs=5e-5), approx(-12.892, abs=5e-4)]


@pytest.mark.parametrize("role", ["source", "load"])
def test_the_measured_impedance_is_used_at_every_frequency(tmp_path, role):
    options = {"source": 50, "load": 50, role: write_antenna(tmp_path / "a.s1p")}
    design = pinet_spice.design(**options, phase=-60, freq=2.4025e9, band="2:3GHz", points=21)
    document, freq = design.to_dict(), np.linspace(2e9, 3e9, 21)
    assert complex(*document["spec"][role]) == approx(antenna_impedance(2.4025e9), rel=1e-4)
    ends = {"source": 50, "load": 50, role: antenna_impedance(freq)}
    s = ladder_s(ladder_of(design), freq, **ends)
    assert design.network().s == approx(s, abs=1e-9) and design.agrees_with_model
    assert document["verification"]["band_return_loss_db"] == approx(return_loss(s[:, 0, 0]).min())


def test_data_is_never_extrapolated(tmp_path):
    load = write_antenna(tmp_path / "a.s1p")
    for options in ({"freq": "3.1GHz"}, {"band": "2.5:3.5GHz"}):
        with pytest.raises(InputError, match="covers 2 GHz to 3 GHz"):
            pinet_spice.design(load=load, **options)
    assert pinet_spice.design(load=load, freq="2.9GHz").to_dict()["spec"]["band"] == [2.32e9, 3e9]


def test_a_file_of_one_point_gives_a_sweep_of_one(tmp_path):
    load = write_load(tmp_path / "a.s1p", [1e9], np.array([20 + 5j]))
    design = pinet_spice.design(load=load, freq=1e9, phase=-70)
    assert design.agrees_with_model and design.network().f.tolist() == [1e9]
    design.write(tmp_path / "out")
    assert pinet_spice.verify(tmp_path / "out/design.json").agrees_with_model


def test_data_without_positive_resistance_is_named(tmp_path):
    load = write_touchstone(tmp_path / "a.s1p", [1e9, 1.1e9, 1.2e9], [1.05j, 1.01j, 0.95j])
    with pytest.raises(InputError, match=r"no positive resistance \(\|S11\| = 1.0100\)"):
        pinet_spice.design(load=load, freq=1.1e9)
    design = pinet_spice.design(load=load, freq=1.2e9)
    assert design.agrees_with_model and "left out of the plots" in design.warnings[0]


def test_a_port_of_a_multi_port_file_is_chosen(tmp_path):
    load = write_touchstone(tmp_path / "a.s2p", [1e9, 2e9], [[[0.2, 0], [0.1, -0.6]]] * 2)
    with pytest.raises(InputError, match="Choose one of them with --load-port"):
        pinet_spice.design(load=load, freq=1.5e9)
    for port, ohms in ((1, 75), (2, 12.5)):
        design = pinet_spice.design(load=load, load_port=port, freq=1.5e9)
        assert design.to_dict()["spec"]["load"] == approx([ohms, 0])


def test_interpolation_between_distant_points_warns(tmp_path):
    load = write_touchstone(tmp_path / "a.s1p", [1e9, 2e9], [0.5, 0.5j])
    assert "differ widely" in pinet_spice.design(load=load, freq=1.5e9).warnings[0]
