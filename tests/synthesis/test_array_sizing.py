import numpy as np
import pytest
from pytest import approx

from pinet_spice import InputError, size
from tests.support.examples import C1, F0, L1, L2
from tests.support.reference import chain_s, phase_error


def test_one_spec_gives_the_papers_values():
    assert size(50, 100, -22.5, F0).value == approx([L1, L2, C1], rel=1e-6, abs=0)


@pytest.mark.parametrize("topology", ["pi", "tee"])
def test_arrays_broadcast_and_every_network_matches(topology):
    generator = np.random.default_rng(0)
    load = generator.uniform(1, 500, (150, 1)) + 1j * generator.normal(0, 50, (150, 1))
    phase = generator.uniform(-180, 180, 120)
    sizing = size(40 + 7j, load, phase, F0, topology=topology)
    assert sizing.value.shape == (150, 120, 3) and sizing.exists.all()
    placed = [(at, 1j * sizing.reactance[..., k]) for k, at in enumerate(sizing.positions)]
    s = chain_s(placed, 40 + 7j, load)
    assert np.abs(s[..., 0, 0]).max() < 1e-7 and phase_error(s[..., 1, 0], phase).max() < 1e-5
    omega, x = 2 * np.pi * F0, sizing.reactance
    np.testing.assert_allclose(sizing.value, np.where(x > 0, x / omega, -1 / (omega * x)))


def test_absent_elements_are_zero_and_impossible_networks_nan():
    sizing = size(50, 100, [-45, 180, 0], F0)
    assert sizing.exists.tolist() == [True, False, False]
    assert sizing.reactance[0] == approx([np.inf, 50, -100])
    assert sizing.value[0, 0] == 0 and np.isnan(sizing.value[1:]).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((50, [100, -1], 10, F0), "load holds -1"),
        ((50, 100, np.nan, F0), "phase holds nan"),
        ((50, 100, 10, "3GHz"), "freq must be real numbers"),
        ((50, [1, 2], [1, 2, 3], F0), "do not broadcast"),
    ],
)
def test_bad_arrays_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        size(*arguments)
