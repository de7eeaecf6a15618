"""After a hand edit, no claim about the earlier design survives."""

import json

import pytest

import pinet_spice
from tests.support.examples import PAPER, ROOT


@pytest.fixture
def reopen(tmp_path):
    def opened(document):
        (tmp_path / "design.json").write_text(json.dumps(document))
        return pinet_spice.load_design(tmp_path).to_dict()

    return opened


def stored(**options):
    return pinet_spice.design(**PAPER | options, no_verify=True).to_dict()


@pytest.mark.parametrize("has_fingerprint", [True, False])
def test_claims_about_the_earlier_values_go(reopen, has_fingerprint):
    document = stored(phase=-0.5, series="E12")
    assert {"q", "phasors", "series"} <= document.keys() and "very high Q" in document["warnings"][
        0
    ]
    if not has_fingerprint:
        del document["fingerprint"]
    document["elements"] = [{"name": "L1", "kind": "L", "position": "series", "value": 1.234e-9}]
    found = reopen(document)
    assert not {"q", "phasors", "series", "transition_deg"} & found.keys()
    assert (found["topology"], found["alternatives"], found["meets_spec"]) == ("ladder", [], False)
    [warning] = found["warnings"]
    assert "has been edited" in warning


def test_an_edit_of_the_spec_counts_though_it_moves_no_figure(reopen):
    document = stored()
    document["spec"]["phase_deg"] = -22.0
    assert "phasors" not in reopen(document)


def test_cautions_are_worked_out_for_the_new_values(reopen):
    document = stored()
    document["elements"][1] |= {"value": 1e-12, "reactance": None}
    assert "no chip part is as small as L2" in reopen(document)["warnings"][1]


def test_an_edit_that_is_not_read_is_pointed_out(reopen):
    document = stored(q_inductor=40)
    document["elements"][0]["reactance"] = 70
    document["parasitics"]["q_inductor"] = 80
    found = reopen(document)
    assert "`reactance` of L1 is not used" in found["warnings"][1]
    assert "`resistance` of L1, L2" in found["warnings"][2] and found["parasitics"] == {}


def test_a_new_name_or_other_spelling_is_no_edit(reopen):
    document = stored(series="E12")
    document["spec"] |= {"load": [100, 0], "freq": 3250000000}
    found = reopen(dict(sorted(document.items())) | {"name": "mine"})
    assert found["warnings"] == [] and found["alternatives"] == document["alternatives"]


def test_a_released_file_is_not_taken_for_an_edited_one():
    for path in (ROOT / "tests/data/format-1").iterdir():
        assert not any("edited" in text for text in pinet_spice.load_design(path).warnings)
