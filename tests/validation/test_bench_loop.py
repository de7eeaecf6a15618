"""Two rounds of `retune` on 100 random boards. `pytest -s` prints the figures of docs/retune.md."""

import numpy as np
import pytest

from tests.support.bench import survey, write_chips


@pytest.mark.parametrize("is_antenna", [False, True], ids=["two-port", "one-port"])
def test_nine_boards_in_ten_pass_after_two_rounds_and_the_uncertainty_is_honest(
    tmp_path, is_antenna
):
    found = survey(range(100), is_antenna, write_chips(tmp_path / "parts"), tmp_path)
    print(f"\n{found}")
    assert found.passed >= 0.9 * found.possible and found.possible >= 80
    assert min(found.phase_covered, found.match_covered) >= 0.9
    assert np.isclose(found.stated_chance, found.true_chance, atol=0.12)
