import numpy as np
import pytest
import skrf
from pytest import approx
from scipy.special import ellipk

from pinet_spice.copper.cross_section import EPSILON_0, capacitance
from pinet_spice.copper.lines import track
from pinet_spice.model.layout import Stackup

MEASURED_BOARD = Stackup("", 1.55, 4.421, 0.0167, 0.05, 2, 1.65)


@pytest.mark.parametrize(
    ("width", "slot", "measured", "within"),
    [(3.0, None, (3.331, 3.337, 3.383), 0.004), (1.7, 1.35, (2.829, 2.808, 2.805), 0.01)],
)
def test_the_effective_permittivity_is_that_of_measured_lines(width, slot, measured, within):
    """From the lines on FR-4 in scikit-rf's examples."""
    found = [track(MEASURED_BOARD, width, slot, freq).effective_er for freq in (1e9, 3e9, 5e9)]
    assert found == approx(measured, rel=within)


def test_a_thin_coplanar_line_on_a_deep_board_has_wens_capacitance():
    m = (0.5 / 0.8) ** 2
    exact = 2 * EPSILON_0 * (4.4 + 1) * ellipk(m) / ellipk(1 - m)
    assert capacitance(1.0, 0.8, 30.0, 1e-4, 4.4) == approx(exact, rel=0.01)


def test_with_its_grounds_far_away_a_coplanar_line_is_microstrip():
    board = Stackup("", 0.21, 4.4, 0.02, 0.035, 4, 1.6)
    far, microstrip = (np.array(track(board, 0.38, slot, 1e9)) for slot in (3.0, None))
    assert far[:2] == approx(microstrip[:2], rel=0.005)


@pytest.mark.parametrize(("name", "width", "slot"), [("MSL", 3.0, None), ("CPWG", 1.7, 1.35)])
def test_the_loss_is_that_of_measured_lines(shared, name, width, slot):
    short, long = (
        skrf.Network(str(shared / f"lines/{name}{mm}.s2p"))["2-4ghz"] for mm in (100, 200)
    )
    ohms, _, resistance, conductance = track(MEASURED_BOARD, width, slot, 3e9)
    decibels = 100 * 8.686 * (resistance / ohms + conductance * ohms) / 2
    assert decibels == approx((short.s_db - long.s_db)[:, 1, 0].mean(), rel=0.1)
