import numpy as np
import pytest
from pytest import approx

import pinet_spice
from pinet_spice import InputError
from tests.support.examples import F0, PAPER, PAPER_LADDER, SPEC_FLAGS, write_touchstone
from tests.support.reference import ladder_of, ladder_s, return_loss

FREQ = np.linspace(2e9, 4.5e9, 251)


@pytest.fixture
def designed(tmp_path):
    pinet_spice.design(**PAPER).write(tmp_path / "out")
    return tmp_path / "out/design.json"


def with_error(index, factor):
    return [(*e[:2], e[2] * factor ** (k == index)) for k, e in enumerate(PAPER_LADDER)]


def measure(tmp_path, ladder, noise=0.0, delays=(0, 0), one_way=False):
    s = ladder_s(ladder, FREQ, 50, 50)
    turns = np.exp(-2j * np.pi * np.outer(FREQ, delays))
    s = s * turns[:, :, None] * turns[:, None, :]
    s = s + np.random.default_rng(3).normal(0, noise, (*s.shape[:2], 4)).view(complex)
    s[:, :, 1] *= not one_way
    return write_touchstone(tmp_path / "board.s2p", FREQ, s)


@pytest.mark.parametrize(("source", "load"), [(50, 100), (20 + 15j, 80 - 40j)])
def test_a_50_ohm_measurement_is_renormalised_to_the_terminations(tmp_path, source, load):
    ladder = with_error(1, 1.2)
    found = pinet_spice.verify(
        measure(tmp_path, ladder), source=source, load=load, freq=F0
    ).to_dict()
    s = ladder_s(ladder, F0, source, load)
    assert found["phase_deg"] == approx(np.angle(s[1, 0], deg=True))
    assert found["return_loss_db"] == approx(return_loss(s[0, 0]))
    assert found["output_return_loss_db"] == approx(return_loss(s[1, 1]))


@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("factor", [0.9, 1.1])
@pytest.mark.parametrize("index", [0, 1, 2])
def test_one_part_ten_percent_off_is_found_in_noise(tmp_path, designed, index, factor, one_way):
    board = measure(tmp_path, with_error(index, factor), noise=0.003, one_way=one_way)
    check = pinet_spice.verify(board, design=designed)
    diagnosis = check.to_dict()["diagnosis"]
    assert diagnosis["reliable"] and not check.meets_spec
    estimates = diagnosis["estimates"]
    assert [one["is_off"] for one in estimates] == [k == index for k in range(3)]
    truth = [value for *_, value in with_error(index, factor)]
    assert [one["estimated"] for one in estimates] == approx(truth, rel=0.01, abs=0)
    assert diagnosis["advice"][0].startswith(f"Change {['L1', 'L2', 'C1'][index]}: it acts as")
    assert any("placeholders for S12 and S22" in text for text in check.warnings) == one_way


def test_a_good_board_passes_and_no_part_is_blamed(run, tmp_path):
    ran = run(
        "verify", measure(tmp_path, PAPER_LADDER, noise=0.001), *SPEC_FLAGS, "--out", "report"
    )
    assert ran.status == 0 and "No part is clearly" in ran.out
    page = (tmp_path / "report/report.html").read_text()
    assert "measured" in page and "designed" in page


def test_the_fixtures_delay_is_taken_off_or_else_suspected(tmp_path, designed):
    board = measure(tmp_path, PAPER_LADDER, noise=0.001, delays=(20e-12, 35e-12))
    corrected = pinet_spice.verify(board, design=designed, fixture_delay="20ps,35ps")
    assert corrected.meets_spec and corrected.phase_deg == approx(-22.5, abs=0.2)
    diagnosis = pinet_spice.verify(board, design=designed).to_dict()["diagnosis"]
    assert not diagnosis["reliable"] and not any(one["is_off"] for one in diagnosis["estimates"])
    assert "20.0 ps and 35.0 ps" in diagnosis["advice"][0]


def test_another_circuit_is_a_poor_fit(tmp_path, designed):
    other = ladder_of(pinet_spice.design(**PAPER | {"phase": 100}))
    diagnosis = pinet_spice.verify(measure(tmp_path, other), design=designed).to_dict()["diagnosis"]
    assert not diagnosis["reliable"] and "The fit is poor" in diagnosis["advice"][0]


def test_a_board_is_never_extrapolated(tmp_path):
    with pytest.raises(InputError, match=r"covers 2 GHz to 4\.5 GHz"):
        pinet_spice.verify(measure(tmp_path, PAPER_LADDER), load=100, freq="5GHz")


def test_a_real_one_way_measurement_is_recognised(shared):
    board = shared / "touchstone/nanovna_style_filter_board.s2p"
    assert "placeholders" in pinet_spice.verify(board, load=50, freq="435MHz").warnings[0]
