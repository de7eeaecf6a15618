"""Bouchez, "π-Network Phase Shift Network Design", and other people's worked examples."""

import json

import pytest
from pytest import approx

import pinet_spice
from tests.support.examples import PAPER


def paper(**changes):
    return pinet_spice.design(**PAPER | changes)


def test_tables_2_and_3_voltages_and_currents():
    found = paper().to_dict()["phasors"]
    assert (found["v_out"], found["i_in"]) == approx((100, 2**0.5))
    assert (found["v_in"], found["v2"]) == approx((70.71, 43.98), abs=0.005)
    assert (found["i1"], found["i2"], found["i3"]) == approx((0.801, 1.625, 1.281), abs=0.0005)
    assert (found["alpha_deg"], found["phi_deg"]) == approx((37.97042, 52.02958), abs=5e-6)


@pytest.mark.parametrize(
    ("phase", "names", "values"),
    [
        (-22.5, ["L1", "L2", "C1"], [4.323e-9, 1.325e-9, 0.627e-12]),
        (22.5, ["C1", "C2", "L1"], [0.555e-12, 1.809e-12, 3.823e-9]),
    ],
)
def test_tables_4_and_5_within_the_papers_rounding(phase, names, values):
    elements = paper(phase=phase).elements
    assert [e.name for e in elements] == names
    assert [e.position for e in elements] == ["shunt", "series", "shunt"]
    assert [abs(e.reactance) for e in elements] == approx([88.277, 27.065, 78.064], rel=3e-4)
    assert [e.value for e in elements] == approx(values, rel=8e-4, abs=0)


@pytest.mark.parametrize(
    ("load", "printed", "exact"),
    [(100, 45, 45), (150, 54.75, 54.7356), (200, 60, 60), (75, 35.25, 35.2644), (50, 0, 0)],
)
def test_table_7_the_angle_where_the_topology_changes(load, printed, exact):
    angle = paper(load=load).to_dict()["transition_deg"]
    assert angle == approx(printed, abs=0.015)
    assert angle == approx(exact, abs=5e-5)


@pytest.mark.parametrize(
    ("phase", "reactances"),
    [
        (-22.5, [88.26834, 27.05981, -78.04546]),
        (-45, [50, -100]),
        (-60, [-209.07703, 61.23724, -94.72900]),
        (-120, [-35.87195, 61.23724, -45.24184]),
    ],
)
def test_all_three_topologies_and_their_mirror_images(phase, reactances):
    forward, mirrored = paper(phase=phase), paper(phase=phase, source=100, load=50)
    assert [e.reactance for e in forward.elements] == approx(reactances, abs=5e-6)
    assert [e.reactance for e in mirrored.elements] == approx(reactances[::-1], abs=5e-6)
    assert forward.agrees_with_model and mirrored.agrees_with_model


def test_the_response_at_the_band_edges():
    network = paper().network([2.5e9, 4e9])
    assert network.s_db[:, 0, 0] == approx([-12.813, -13.753], abs=5e-4)
    assert network.s_deg[:, 1, 0] == approx([-4.566, -38.677], abs=5e-4)


def test_published_cases(shared):
    cases = json.loads((shared / "published-cases.json").read_text())
    assert len(cases) >= 6
    for case in cases:
        options = {key: case[key] for key in ("topology", "freq", "q", "phase") if key in case}
        ends = {role: complex(*case[role]) for role in ("source", "load")}
        document = pinet_spice.design(**options, **ends).to_dict()
        assert document["verification"]["status"] == "pass"
        found = [one["elements"] for one in (document, *document["alternatives"])]
        assert len(found) == len(case["solutions"]), case["id"]

        def matches(elements, solution, tolerance=case["rel_tol"]):
            return all(
                e["position"] == position
                and kind in ("X", e["kind"])
                and e["reactance" if kind == "X" else "value"] == approx(value, tolerance, 0)
                for e, (position, kind, value) in zip(elements, solution, strict=True)
            )

        for solution in case["solutions"]:
            assert any(matches(elements, solution) for elements in found), case["id"]
