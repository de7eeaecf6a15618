import numpy as np
import pytest
from scipy.optimize import nnls

from pinet_spice.analysis.least_squares import non_negative


@pytest.mark.parametrize("seed", range(20))
def test_non_negative_least_squares_is_as_good_as_scipys(seed):
    generator = np.random.default_rng(seed)
    corners = np.geomspace(0.1, 10, 25)
    matrix = (
        1 / (1 + np.linspace(0.5, 2, 40)[:, None] * corners)
        if seed % 2
        else generator.normal(size=(40, 25))
    )
    target = matrix @ generator.normal(0.3, 1, 25) + generator.normal(0, 1e-3, 40)
    x = non_negative(matrix, target)
    assert x.min() >= 0
    assert np.linalg.norm(matrix @ x - target) == pytest.approx(nnls(matrix, target)[1], rel=1e-6)
