"""The check can fail, and its two questions stay apart."""

import json
import re

import numpy as np
import pytest
from pytest import approx

import pinet_spice
from pinet_spice.spice import pool
from pinet_spice.workflows import proof
from tests.support.examples import F0, PAPER, PAPER_FLAGS, PAPER_LADDER, SPEC_FLAGS, write_antenna
from tests.support.reference import ladder_s, return_loss

FAULTS = {
    "one value off in its sixth digit": lambda text: text.replace("1.32513", "1.32514"),
    "swapped ports": lambda text: text.replace("network in out", "network out in"),
    "a one-way gain that only S12 and S22 show": lambda text: text.replace(
        ".ends", "G1 in ref out ref 1e-6\n.ends"
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_exported_text_fails_the_check(run, monkeypatch, fault):
    exported = proof.library
    monkeypatch.setattr(proof, "library", lambda *given: FAULTS[fault](exported(*given)))
    ran = run("design", *PAPER_FLAGS, "--json", "--out", "out")
    assert ran.status == 1 and ran.json["verification"]["status"] == "fail"
    assert ran.json["verification"]["max_s_error"] > 1e-9 and ran.json["meets_spec"]


def test_ngspice_is_given_the_very_text_that_is_written(run, monkeypatch, tmp_path):
    sent, send = [], pool._Worker.send
    monkeypatch.setattr(pool._Worker, "send", lambda *a: (sent.append(a[1].deck), send(*a)))
    run("design", *PAPER_FLAGS, "--name", "mine", "--out", "out")
    assert (tmp_path / "out/network.lib").read_text() in sent[0]


def test_the_papers_misprinted_x3_misses_the_spec_though_ngspice_agrees(run, tmp_path):
    document = pinet_spice.design(**PAPER).to_dict()
    # Equation 23 as printed: X3 = Vout / Iout = 100 Ω.
    document["elements"][2]["value"] = 1 / (2 * np.pi * F0 * 100)
    (tmp_path / "design.json").write_text(json.dumps(document))
    ran = run("verify", "design.json", "--json")
    assert ran.status == 1 and "has been edited" in ran.err
    assert (round(ran.json["phase_deg"], 1), round(ran.json["return_loss_db"])) == (-14.5, 17)
    s = ladder_s([*PAPER_LADDER[:2], ("shunt", "C", 1 / (2 * np.pi * F0 * 100))], F0)
    assert ran.json["return_loss_db"] == approx(return_loss(s[0, 0]), abs=1e-4)
    check = ran.json["verification"]
    assert (check["status"], check["agrees_with_model"]) == ("fail", True)


@pytest.mark.parametrize(
    ("old", "new"), [(r"1\.325\d*", "1.5"), ("network in out", "network out in")]
)
def test_verify_fails_an_edited_netlist(run, tmp_path, old, new):
    run("design", *PAPER_FLAGS, "--out", ".")
    assert run("verify", "network.lib", *SPEC_FLAGS).status == 0
    netlist = tmp_path / "network.lib"
    netlist.write_text(re.sub(old, new, netlist.read_text()))
    assert run("verify", "network.lib", *SPEC_FLAGS).status == 1
    ran = run("verify", "network.lib", "--design", "design.json")
    assert ran.status == 1 and "agrees with the model: FAIL" in ran.out
    assert "is not this design's netlist" in run("verify", "design.json").err


def test_a_measured_load_takes_one_deck(tmp_path, monkeypatch):
    sent, send = [], pool._Worker.send
    monkeypatch.setattr(pool._Worker, "send", lambda *a: (sent.append(a[1]), send(*a)))
    design = pinet_spice.design(load=write_antenna(tmp_path / "a.s1p"), freq=2.5e9, points=2001)
    assert design.agrees_with_model and len(sent) == 1


@pytest.mark.parametrize("points", [2, 3, 4])
def test_f0_and_both_edges_are_simulated_whatever_the_sweep(points):
    found = pinet_spice.design(**PAPER, points=points).to_dict()["verification"]
    assert found["phase_deg"] == approx(-22.5)
    assert found["band_return_loss_db"] == approx(12.813, abs=5e-4)
